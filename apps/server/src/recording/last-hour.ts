import { DEFAULT_EXPIRY, type Expiry, MAX_SILENCE_S, type Report } from '@datablock/core';
import {
  encodeBlock,
  hasReportsIn,
  type HistoryPart,
  isWorthJoining,
  joinBlocks,
  LastReports,
  lazyBlocksOf,
  MAX_IN_BLOCK,
  newBlockKey,
  packBlock,
  type PackedBlock,
  partOfBlock,
  reportsOf,
  type StoredBlock,
  unpackBlock,
} from '@datablock/history';
import { Subject } from 'rxjs';
import { unzstd } from './zstd.ts';

export const HOUR_S = 3600;
/** When the compressed blocks exceed this size, the oldest are evicted before their hour is over. */
const MAX_BYTES = 128 * 2 ** 20;
const BLOCK_OVERHEAD_BYTES = 1500;
/**
 * Reports are cut into a block once so many wait, or after so many seconds, and so die young. If a reader asks for them
 * sooner, they are cut once there are enough for a block that packs well.
 */
const CUT = { reports: 4096, seconds: 1, early: 2048 };
/** Small blocks are joined once they fill a block, or after this many seconds. */
const JOIN_S = 120;
/** Newly arrived blocks are remembered this long, and up to this many, for viewers who play just behind live. */
const ARRIVALS = { seconds: 10, blocks: 1000 };
/** An evicted block is downsampled to a fix in this many seconds before its last reports are picked. */
const EVICTED_SPACING_S = 20;
/** Once there are so many last reports, readers get them packed afresh only after so many seconds. */
const MANY_LAST = { targets: 1000, seconds: 30 };

interface Options {
  now: () => number;
  zstd: (bytes: Uint8Array) => Uint8Array;
  maxBytes?: number;
  expiry?: Expiry;
}

interface HeldBlock extends HistoryPart {
  compressed: Uint8Array;
  count: number;
  packedAt: number;
  /** Some of its reports may be the last of a parked target. */
  hasLasting: boolean;
}

/** The last hour's reports are held in memory as compressed blocks. A recorder gets the same blocks. */
export class LastHour {
  /** Every report comes in one of these blocks, together with the rest of its batch and that batch's bus position. */
  readonly blocks$ = new Subject<PackedBlock>();
  /** No report later than this time has been evicted or missed. */
  completeAfter: number;
  bytes = 0;
  /** A parked target outlasts the hour, so its last reports are kept when their block is evicted, or come too late. */
  readonly #lastReports: LastReports;
  #lastBlocks = { blocks: [] as StoredBlock[], at: -Infinity, isStale: false };
  readonly #options: Required<Options>;
  /** The blocks are in the order of their arrival. So many of the last are small ones, which wait to be joined. */
  readonly #blocks: HeldBlock[] = [];
  #loose = { blocks: 0, reports: 0 };
  /** These reports wait for the next cut. So many of them were packed meanwhile, as `previews` for readers. */
  #pending = nothingPending();
  readonly #arrivals: { part: HistoryPart; at: number }[] = [];
  #mark = 0;

  constructor({ maxBytes = MAX_BYTES, expiry = DEFAULT_EXPIRY, ...options }: Options) {
    this.#options = { maxBytes, expiry, ...options };
    this.#lastReports = new LastReports(expiry);
    this.completeAfter = options.now();
  }

  /** The parts hold every report that has been added and not evicted. */
  get parts(): HistoryPart[] {
    this.#packPending();
    this.#evict();
    return [...this.#blocks, ...this.#pending.previews];
  }

  get lastBlocks(): StoredBlock[] {
    const [{ at, isStale }, now] = [this.#lastBlocks, this.#options.now()];
    if (isStale && (this.#lastReports.size < MANY_LAST.targets || Math.abs(now - at) >= MANY_LAST.seconds))
      this.#lastBlocks = { blocks: lazyBlocksOf(this.#lastReports.reports), at: now, isStale: false };
    return this.#lastBlocks.blocks;
  }

  add(reports: readonly Report[], position?: string): void {
    const [now, pending] = [this.#options.now(), this.#pending];
    if (pending.reports.length === 0) pending.since = now;
    for (const report of reports) pending.reports.push(report);
    pending.position = position ?? pending.position;
    this.#keepLast(reports.filter(({ time }) => time < now - MAX_SILENCE_S));
    if (pending.reports.length >= CUT.reports || Math.abs(now - pending.since) >= CUT.seconds) this.cut();
  }

  cut(): void {
    const { reports, position, previewed } = this.#pending;
    if (reports.length === 0) return;
    if (previewed > 0) this.#preview();
    this.#pending = nothingPending();
    const block = packBlock(reports, { position });
    this.blocks$.next(block);
    if (block.summary.end < this.#options.now() - HOUR_S) return;
    const held = this.#compress(
      block,
      reports.some((report) => this.#lastReports.wants(report)),
    );
    if (previewed === 0) this.noteArrival(held);
    this.#joinIfDue(held);
    this.#hold(held);
    this.#loose.blocks++;
    this.#loose.reports += held.count;
    this.#evict();
  }

  /** Viewers who play just behind live may already have read past the time of a report that arrives late. */
  noteArrival(part: HistoryPart): void {
    const [arrivals, at] = [this.#arrivals, this.#options.now()];
    while (arrivals.length >= ARRIVALS.blocks || (arrivals.at(0)?.at ?? at) < at - ARRIVALS.seconds) arrivals.shift();
    arrivals.push({ part, at });
    this.#mark++;
  }

  /** Returns the parts with reports in a span that have arrived since `mark`, and the mark for the next call. */
  arrivals(after: number, until: number, mark = Infinity): { parts: HistoryPart[]; mark: number } {
    this.#packPending();
    const arrived = this.#arrivals.slice(Math.max(this.#arrivals.length - (this.#mark - mark), 0));
    const parts = arrived.map(({ part }) => part).filter(({ summary }) => hasReportsIn(summary, after, until));
    return { parts, mark: this.#mark };
  }

  /** However often readers ask, no report is packed more than twice, and a recording gets no more small blocks. */
  #packPending(): void {
    const { reports, since } = this.#pending;
    if (reports.length >= CUT.early || Math.abs(this.#options.now() - since) >= CUT.seconds) this.cut();
    else this.#preview();
  }

  #preview(): void {
    const pending = this.#pending;
    if (pending.previewed === pending.reports.length) return;
    const preview = this.#compress(packBlock(pending.reports.slice(pending.previewed)), false);
    pending.previews.push(preview);
    pending.previewed = pending.reports.length;
    this.noteArrival(preview);
  }

  #compress({ bytes, summary, count }: PackedBlock, hasLasting: boolean): HeldBlock {
    const compressed = this.#options.zstd(bytes);
    const part = partOfBlock(summary, { key: newBlockKey(), encoding: 'zstd', load: () => compressed });
    return { ...part, compressed, count, hasLasting, packedAt: this.#options.now() };
  }

  #keepLast(reports: Report[]): void {
    this.#lastReports.add(reports);
    this.#lastBlocks.isStale ||= reports.length > 0;
  }

  #hold(block: HeldBlock): void {
    this.#blocks.push(block);
    this.bytes += sizeOf(block);
  }

  /** A block with many reports of each target is a third of the size, and a seek can downsample it. */
  #joinIfDue(next: HeldBlock): void {
    const { blocks, reports } = this.#loose;
    if (blocks === 0) return;
    const seconds = next.packedAt - this.#blocks[this.#blocks.length - blocks].packedAt;
    if (reports + next.count <= MAX_IN_BLOCK && seconds < JOIN_S) return;
    this.#loose = { blocks: 0, reports: 0 };
    if (blocks === 1 || !isWorthJoining(reports, seconds)) return;
    const loose = this.#blocks.splice(-blocks);
    for (const block of loose) this.bytes -= sizeOf(block);
    const joined = encodeBlock(joinBlocks(loose.map(unpack)));
    const hasLasting = loose.some(({ hasLasting }) => hasLasting);
    this.#hold({ ...this.#compress(joined, hasLasting), packedAt: loose[blocks - 1].packedAt });
  }

  #evict(): void {
    const { now, maxBytes } = this.#options;
    while (this.#blocks.length > 0 && (this.bytes > maxBytes || this.#blocks[0].packedAt < now() - HOUR_S)) {
      const [block] = this.#blocks.splice(0, 1);
      if (this.#loose.blocks > this.#blocks.length)
        this.#loose = { blocks: this.#blocks.length, reports: this.#loose.reports - block.count };
      // Traffic that fills the memory within minutes is too heavy to be searched for parked targets.
      if (block.hasLasting && block.packedAt < now() - MAX_SILENCE_S)
        this.#keepLast(reportsOf(unpack(block), { spacing: EVICTED_SPACING_S }));
      this.bytes -= sizeOf(block);
      this.completeAfter = Math.max(this.completeAfter, block.packedAt);
    }
  }
}

const nothingPending = () => ({
  reports: [] as Report[],
  position: undefined as string | undefined,
  since: 0,
  previewed: 0,
  previews: [] as HistoryPart[],
});

const sizeOf = ({ compressed, summary: { periods, fixes } }: HeldBlock) =>
  compressed.length + periods.byteLength + fixes.byteLength + BLOCK_OVERHEAD_BYTES;
const unpack = ({ compressed }: HeldBlock) => unpackBlock(unzstd(compressed));
