import { CAT021 } from './cat021.ts';
import { CAT062 } from './cat062.ts';
import { Fields, measure, type Items, type Profile } from './layout.ts';

const PROFILES: Partial<Record<number, Profile>> = { 21: CAT021, 62: CAT062 };
/** An error message says what each of these common but unsupported categories holds. */
export const NOT_READ: Partial<Record<number, string>> = {
  ...{ 1: 'radar plots', 48: 'radar plots', 10: 'surface movements', 11: 'surface tracks', 20: 'multilateration' },
  ...{ 4: 'safety net alerts', 8: 'weather', 30: 'ARTAS tracks', 32: 'flight plans', 240: 'radar video' },
};
/** Service messages describe a system's own state. They travel beside the target reports, and are ignored. */
const SERVICE = [2, 19, 23, 25, 34, 63, 65, 247];
/** Blocks of other categories are rarely this long, while two bytes of text read as a length always seem longer. */
const LONGEST_FOREIGN = 0x900;
const FINAL_END = 0xa5;

/** A framing wraps data blocks in a header and a trailer of so many bytes. The header starts with the frame's length. */
const FINAL = { before: 8, after: 4 };
const ORADIS = { before: 6, after: 0 };

export interface Block {
  category: number;
  /** The records are undefined if the category is unsupported, or if they do not fill the block exactly. */
  records: Fields[] | undefined;
}

export const isRead = (category: number) => category in PROFILES;
const lengthAt = (bytes: Uint8Array, at: number) => bytes[at] * 256 + bytes[at + 1];

/** The result is 0 if no data block can start at this offset. */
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
    // Every valid record has item 010, the data source identifier.
    if (!('010' in items)) at = NaN;
    records.push(new Fields(bytes, items));
  }
  return { category, records: at === bytes.length ? records : undefined };
}

/** The result is undefined unless whole data blocks fill the bytes exactly. */
function blocksFilling(bytes: Uint8Array): Block[] | undefined {
  const blocks: Block[] = [];
  for (let at = 0; at < bytes.length;) {
    const length = blockLength(bytes, at);
    if (length === 0 || at + length > bytes.length) return undefined;
    blocks.push(blockOf(bytes.subarray(at, (at += length))));
  }
  return blocks;
}

/** A frame is one raw data block, or several within FINAL or ORADIS framing. */
export interface Unit {
  blocks: Block[];
  end: number;
}

/** The result is 'incomplete' if more bytes are needed to tell whether a frame starts at this offset. */
export function unitAt(bytes: Uint8Array, at: number): Unit | 'more' | undefined {
  if (bytes.length - at < 5) return 'more';
  const bare = blockLength(bytes, at);
  const block = bare > 0 && at + bare <= bytes.length ? blockOf(bytes.subarray(at, at + bare)) : undefined;
  if (block?.records) return { blocks: [block], end: at + bare };

  // A frame's length can look like a category, so the framings are tried before a block that has no valid records.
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

export function unitsFrom(bytes: Uint8Array, at: number, most = Infinity): Unit[] {
  const units: Unit[] = [];
  for (let unit; units.length < most && typeof (unit = unitAt(bytes, at)) === 'object'; at = unit.end) units.push(unit);
  return units;
}

/** Random bytes hardly ever make a block whose records all have item 040 and at least three other items. */
export const isSure = ({ blocks }: Unit) =>
  blocks.some(({ records }) => records?.every(({ items }) => '040' in items && Object.keys(items).length > 3));
