import { CAT021 } from './cat021.ts';
import { CAT034, CAT048 } from './cat048.ts';
import { CAT062 } from './cat062.ts';
import { DataRecord, type ItemOffsets, type Uap, walkFspec } from './uap.ts';

const UAPS: Partial<Record<number, Uap>> = { 21: CAT021, 34: CAT034, 48: CAT048, 62: CAT062 };
/** An error message says what each of these common but unsupported categories holds. */
export const OTHER_CATEGORIES: Partial<Record<number, string>> = {
  ...{ 1: 'radar plots', 10: 'surface movements', 11: 'surface tracks', 20: 'multilateration' },
  ...{ 4: 'safety net alerts', 8: 'weather', 30: 'ARTAS tracks', 32: 'flight plans', 240: 'radar video' },
};
/** Service messages describe a system's own state. They travel beside the target reports, and are ignored. */
const SERVICE_CATEGORIES = [2, 19, 23, 25, 63, 65, 247];
/** Blocks other than CAT021 and CAT062 must be shorter than this, so that plain text is never mistaken for one. */
const MAX_SHORT_BLOCK_BYTES = 0x900;
const FINAL_END = 0xa5;

/** A framing wraps data blocks in a header and a trailer of these sizes. The header starts with the frame's length. */
const FINAL = { header: 8, trailer: 4 };
const ORADIS = { header: 6, trailer: 0 };

export interface AsterixBlock {
  category: number;
  /** The records are undefined if the category is unsupported, or if they do not fill the block exactly. */
  records: DataRecord[] | undefined;
}

export const isSupported = (category: number) => category in UAPS;
const lengthAt = (bytes: Uint8Array, at: number) => bytes[at] * 256 + bytes[at + 1];

/** A data block starts with its category and its length. Bytes that cannot be such a start give 0. */
function blockLength(bytes: Uint8Array, at: number): number {
  const [category, length] = [bytes[at], lengthAt(bytes, at + 1)];
  const known = isSupported(category) || category in OTHER_CATEGORIES || SERVICE_CATEGORIES.includes(category);
  return known && length > 4 && (length < MAX_SHORT_BLOCK_BYTES || category === 21 || category === 62) ? length : 0;
}

function parseBlock(bytes: Uint8Array): AsterixBlock {
  const [category] = bytes;
  const uap = UAPS[category];
  const records: DataRecord[] = [];
  let at = 3;
  while (uap && at < bytes.length) {
    const items: ItemOffsets = {};
    at = walkFspec(uap, bytes, at, items);
    // Every valid record has item 010, the data source identifier.
    if (!('010' in items)) at = NaN;
    records.push(new DataRecord(bytes, items));
  }
  return { category, records: at === bytes.length ? records : undefined };
}

/** A frame's body is valid only if whole data blocks fill it exactly. */
function parseBlocks(bytes: Uint8Array): AsterixBlock[] | undefined {
  const blocks: AsterixBlock[] = [];
  for (let at = 0; at < bytes.length;) {
    const length = blockLength(bytes, at);
    if (length === 0 || at + length > bytes.length) return undefined;
    blocks.push(parseBlock(bytes.subarray(at, (at += length))));
  }
  return blocks;
}

/** A frame is one raw data block, or several within FINAL or ORADIS framing. */
interface AsterixFrame {
  blocks: AsterixBlock[];
  end: number;
}

/** A frame is 'incomplete' while more bytes are needed to tell whether it is one. */
export function parseFrame(bytes: Uint8Array, at: number): AsterixFrame | 'incomplete' | undefined {
  if (bytes.length - at < 5) return 'incomplete';
  const bare = blockLength(bytes, at);
  const block = bare > 0 && at + bare <= bytes.length ? parseBlock(bytes.subarray(at, at + bare)) : undefined;
  if (block?.records) return { blocks: [block], end: at + bare };

  // A frame's length can look like a category, so the framings are tried before a block that has no valid records.
  const end = at + lengthAt(bytes, at);
  for (const { header, trailer } of [FINAL, ORADIS]) {
    const first = blockLength(bytes, at + header);
    if (first === 0 || at + header + first + trailer > end) continue;
    if (end > bytes.length) {
      if (bare === 0) return 'incomplete';
      continue;
    }
    const ended = bytes.subarray(end - trailer, end).every((byte) => byte === FINAL_END);
    const blocks = ended && parseBlocks(bytes.subarray(at + header, end - trailer));
    if (blocks) return { blocks, end };
  }
  if (block) return { blocks: [block], end: at + bare };
  return bare > 0 || bytes.length - at < FINAL.header + 3 ? 'incomplete' : undefined;
}

export function parseFrames(bytes: Uint8Array, at: number, maxFrames = Infinity): AsterixFrame[] {
  const frames: AsterixFrame[] = [];
  for (let frame; frames.length < maxFrames && typeof (frame = parseFrame(bytes, at)) === 'object'; at = frame.end)
    frames.push(frame);
  return frames;
}

/** Random bytes hardly ever make a block whose records all have item 040, or a radar's site, and three other items. */
export const isPlausible = ({ blocks }: AsterixFrame) =>
  blocks.some(({ records }) =>
    records?.every(
      ({ items }) => ('040' in items || ('000' in items && '120' in items)) && Object.keys(items).length > 3,
    ),
  );
