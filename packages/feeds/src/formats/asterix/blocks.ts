import { CAT021 } from './cat021.ts';
import { CAT062 } from './cat062.ts';
import { Fields, measure, type Items, type Profile } from './layout.ts';

const PROFILES: Partial<Record<number, Profile>> = { 21: CAT021, 62: CAT062 };
/** What the other common categories hold. */
export const NOT_READ: Partial<Record<number, string>> = {
  ...{ 1: 'radar plots', 48: 'radar plots', 10: 'surface movements', 11: 'surface tracks', 20: 'multilateration' },
  ...{ 4: 'safety net alerts', 8: 'weather', 30: 'ARTAS tracks', 32: 'flight plans', 240: 'radar video' },
};
/** Categories that tell of a system's own state. They travel beside the others. */
const SERVICE = [2, 19, 23, 25, 34, 63, 65, 247];
/** Bytes in a block that is not read. Longer ones are rare, and text never seems to give so small a length. */
const LONGEST_FOREIGN = 0x900;
const FINAL_END = 0xa5;

/** Bytes before and after the blocks of a frame, whose first two give its whole length. */
const FINAL = { before: 8, after: 4 };
const ORADIS = { before: 6, after: 0 };

export interface Block {
  category: number;
  /** Undefined if the category is not read, or if the records do not fill the block exactly. */
  records: Fields[] | undefined;
}

export const isRead = (category: number) => category in PROFILES;
const lengthAt = (bytes: Uint8Array, at: number) => bytes[at] * 256 + bytes[at + 1];

/** The length of the block that seems to start here, or 0. */
function blockLength(bytes: Uint8Array, at: number): number {
  const [category, length] = [bytes[at], lengthAt(bytes, at + 1)];
  const foreign = category in NOT_READ || SERVICE.includes(category);
  return length > 4 && (isRead(category) || (foreign && length < LONGEST_FOREIGN)) ? length : 0;
}

function blockOf(bytes: Uint8Array): Block {
  const [category] = bytes;
  const profile = PROFILES[category];
  const records: Fields[] = [];
  let at = 3;
  while (profile && at < bytes.length) {
    const items: Items = {};
    at = measure(profile, bytes, at, items);
    // Every record names its source.
    if (!('010' in items)) at = NaN;
    records.push(new Fields(bytes, items));
  }
  return { category, records: at === bytes.length ? records : undefined };
}

/** The blocks that fill these bytes exactly, if some do. */
function blocksFilling(bytes: Uint8Array): Block[] | undefined {
  const blocks: Block[] = [];
  for (let at = 0; at < bytes.length;) {
    const length = blockLength(bytes, at);
    if (length === 0 || at + length > bytes.length) return undefined;
    blocks.push(blockOf(bytes.subarray(at, (at += length))));
  }
  return blocks;
}

/** A bare block, or a frame of blocks. */
export interface Unit {
  blocks: Block[];
  end: number;
}

/** The unit that starts here; 'more' if that takes more bytes to tell. */
export function unitAt(bytes: Uint8Array, at: number): Unit | 'more' | undefined {
  if (bytes.length - at < 5) return 'more';
  const bare = blockLength(bytes, at);
  const block = bare > 0 && at + bare <= bytes.length ? blockOf(bytes.subarray(at, at + bare)) : undefined;
  if (block?.records) return { blocks: [block], end: at + bare };

  // A frame's length can look like a category, so a frame is tried before a block that proves nothing.
  const end = at + lengthAt(bytes, at);
  for (const { before, after } of [FINAL, ORADIS]) {
    const first = blockLength(bytes, at + before);
    if (first === 0 || at + before + first + after > end) continue;
    if (end > bytes.length) {
      if (bare === 0) return 'more';
      continue;
    }
    const ended = bytes.subarray(end - after, end).every((byte) => byte === FINAL_END);
    const blocks = ended && blocksFilling(bytes.subarray(at + before, end - after));
    if (blocks) return { blocks, end };
  }
  if (block) return { blocks: [block], end: at + bare };
  return bare > 0 || bytes.length - at < FINAL.before + 3 ? 'more' : undefined;
}

/** The units that follow one another from `at`, up to `most`. */
export function unitsFrom(bytes: Uint8Array, at: number, most = Infinity): Unit[] {
  const units: Unit[] = [];
  for (let unit; units.length < most && typeof (unit = unitAt(bytes, at)) === 'object'; at = unit.end) units.push(unit);
  return units;
}

/** Whether a unit is too well formed to be there by chance. */
export const isSure = ({ blocks }: Unit) =>
  blocks.some(({ records }) => records?.every(({ items }) => '040' in items && Object.keys(items).length > 3));
