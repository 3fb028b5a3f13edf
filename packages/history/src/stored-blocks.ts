/** Stored blocks may overlap in time, so reading them is a k-way merge. It runs in whichever thread wants the reports. */
import { RECORDED_FIELDS, type Report } from '@datablock/core';
import { LRUCache } from 'lru-cache';
import { type Block, MAX_IN_BLOCK, unpackBlock } from './recording/block.ts';
import { unpackChunk, type Unzstd, unzstdInJs } from './recording/chunks.ts';
import { joinBlocks } from './recording/join.ts';
import { batchesOf, type Selection } from './recording/rows.ts';

/** Playback rereads a block at each step, so 300,000 reports (25 MB) stay unpacked. A block's overhead counts as 50. */
const unpacked = new LRUCache<string, Block>({ maxSize: 300_000, sizeCalculation: ({ masks }) => masks.length + 50 });
/** Blocks of fewer reports than this, such as a recorder writes twice a second, are joined before they are downsampled. */
const SMALL_BLOCK = 4000;
const TOLERANCES = new Map(
  Object.entries(RECORDED_FIELDS).map(([field, spec]) => [field, 'decimals' in spec ? 1 / 10 ** spec.decimals : 0]),
);

/** A stored block is a packed block in memory or on a disk, with what a reader must know before it loads the bytes. */
export interface StoredBlock {
  /** No other block that this thread reads has the same key. */
  key: string;
  /** No report in the block is earlier than this. */
  start: number;
  /** The bytes are a packed block, as it is or compressed, or else a segment's chunk that holds one. */
  encoding: 'plain' | 'zstd' | 'chunk';
  /** Blocks that are no copy may hold the same reports as one that is. Each such report is read once. */
  isCopy?: boolean;
  /** A small file's reports are never downsampled. */
  keepsDetail?: boolean;
  /** Loading must be over before the next block is asked for. A block that cannot be loaded gives undefined. */
  load(): Promise<Uint8Array | undefined> | Uint8Array;
  onDamaged?: () => void;
}

/** The blocks come in the order of their `start`. */
export type StoredBlocks = AsyncIterable<StoredBlock> | Iterable<StoredBlock>;

let keys = 0;
export const newBlockKey = () => String(++keys);

/** Yields the blocks' reports in a span, in time order. Only blocks that overlap in time are unpacked at once. */
export async function* readBlocks(
  blocks: StoredBlocks,
  { unzstd = unzstdInJs, ...selection }: Selection & { unzstd?: Unzstd } = {},
): AsyncGenerator<Report[]> {
  let open: Cursor[] = [];
  let small = { blocks: [] as { block: Block; isCopy: boolean }[], reports: 0, start: Infinity };

  function openBlock(block: Block, isCopy: boolean, spacing: number | undefined) {
    const cursor = new Cursor(batchesOf(block, { ...selection, spacing }), isCopy);
    if (!cursor.isEmpty) open.push(cursor);
  }
  function openSmall() {
    for (const isCopy of [false, true]) {
      const alike = small.blocks.filter((held) => held.isCopy === isCopy).map(({ block }) => block);
      if (alike.length > 0) openBlock(joinBlocks(alike), isCopy, selection.spacing);
    }
    small = { blocks: [], reports: 0, start: Infinity };
  }
  function* takeBefore(start: number) {
    while (open.length > 0) {
      const completeUntil = open.reduce((time, { lastTime }) => Math.min(time, lastTime), Infinity);
      if (completeUntil >= start) return;
      yield takeMerged(open, completeUntil);
      open = open.filter((cursor) => !cursor.isEmpty);
    }
  }

  for await (const stored of blocks) {
    yield* takeBefore(Math.min(stored.start, small.start));
    const block = await unpackStored(stored, unzstd);
    if (!block) continue;
    const { isCopy = false, keepsDetail, start } = stored;
    const spacing = keepsDetail ? 0 : selection.spacing;
    if (spacing && block.masks.length < SMALL_BLOCK) {
      small.blocks.push({ block, isCopy });
      small.start = Math.min(small.start, start);
      if ((small.reports += block.masks.length + 50) >= MAX_IN_BLOCK) openSmall();
    } else {
      openSmall();
      openBlock(block, isCopy, spacing);
    }
    // The caller may want to pause or stop, even if the block gives no report yet.
    yield [];
  }
  openSmall();
  yield* takeBefore(Infinity);
}

async function unpackStored(stored: StoredBlock, unzstd: Unzstd): Promise<Block | undefined> {
  const { key, encoding } = stored;
  const cached = unpacked.get(key);
  if (cached) return cached;
  const bytes = await stored.load();
  if (!bytes) return undefined;
  const block =
    encoding === 'chunk' ? unpackChunk(bytes, unzstd) : unpackBlock(encoding === 'zstd' ? unzstd(bytes) : bytes);
  if (block) unpacked.set(key, block);
  else stored.onDamaged?.();
  return block;
}

function takeMerged(cursors: Cursor[], until: number): Report[] {
  const slices = cursors
    .map((cursor) => ({ isCopy: cursor.isCopy, reports: cursor.takeUntil(until) }))
    .filter(({ reports }) => reports.length > 0);
  if (slices.length === 1) return slices[0].reports;
  const merged = ([] as Report[]).concat(...slices.map(({ reports }) => reports)).sort((a, b) => a.time - b.time);
  return slices.some(({ isCopy }) => isCopy !== slices[0].isCopy) ? withoutDuplicates(merged) : merged;
}

class Cursor {
  readonly isCopy: boolean;
  readonly #batches: Iterator<Report[], void>;
  #batch: Report[];
  #at = 0;

  constructor(batches: Iterator<Report[], void>, isCopy: boolean) {
    this.#batches = batches;
    this.#batch = batches.next().value ?? [];
    this.isCopy = isCopy;
  }

  get isEmpty(): boolean {
    return this.#at === this.#batch.length;
  }

  get lastTime(): number {
    return this.#batch[this.#batch.length - 1].time;
  }

  takeUntil(time: number): Report[] {
    const from = this.#at;
    while (!this.isEmpty && this.#batch[this.#at].time <= time) this.#at++;
    const taken = this.#batch.slice(from, this.#at);
    if (this.isEmpty) [this.#batch, this.#at] = [this.#batches.next().value ?? [], 0];
    return taken;
  }
}

/** A report and its copy have the same time, to the millisecond. */
function withoutDuplicates(reports: Report[]): Report[] {
  const seen = new Map<string, Report[]>();
  let instant = NaN;
  return reports.filter((report) => {
    const ms = Math.round(report.time * 1000);
    if (ms !== instant) seen.clear();
    instant = ms;
    const others = seen.get(report.id) ?? [];
    seen.set(report.id, [...others, report]);
    return !others.some((other) => isAlike(other, report));
  });
}

/** Two reports are alike if they differ only by packing, which rounds each number to the decimals of its field. */
function isAlike(a: Report, b: Report): boolean {
  return Object.keys({ ...a, ...b }).every((field) => {
    const [x, y] = [a[field as keyof Report], b[field as keyof Report]];
    if (typeof x === 'object') return JSON.stringify(x) === JSON.stringify(y);
    if (typeof x !== 'number' || typeof y !== 'number') return (x || false) === (y || false);
    return x === y || Math.abs(x - y) <= (TOLERANCES.get(field) ?? 0);
  });
}
