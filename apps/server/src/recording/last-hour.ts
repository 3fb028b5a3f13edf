import { decompress } from '@bokuweb/zstd-wasm';
import type { Report } from '@datablock/core';
import {
  BlockCutter,
  type HistoryPart,
  packBlock,
  readBlock,
  type ReportSummary,
  type SortedRun,
  sortedRunsOf,
  summarizeReports,
  unpackBlock,
} from '@datablock/history';

export const HOUR_S = 3600;
/** What the packed reports may take. Beyond it the oldest go, though the hour is not over. */
const MAX_BYTES = 128 * 2 ** 20;
/** What a block costs beyond its bytes. */
const BLOCK_BYTES = 1000;
/** Reports wait no longer than this to be packed; and in a flood, only until there are this many, to pack in short turns. */
const LONGEST_WAIT_S = 300;
const FLOOD = { reports: 8192, seconds: 2 };

interface Options {
  now: () => number;
  zstd: (bytes: Uint8Array) => Uint8Array;
  mostBytes?: number;
}

/** The reports of the last hour, packed in memory. */
export class LastHour {
  /** It has every report later than this that has arrived. */
  completeAfter: number;
  bytes = 0;
  readonly #options: Required<Options>;
  readonly #cutter = new BlockCutter();
  readonly #blocks: (HistoryPart & { bytes: number; packedAt: number })[] = [];
  #begunAt = 0;

  constructor({ mostBytes = MAX_BYTES, ...options }: Options) {
    this.#options = { mostBytes, ...options };
    this.completeAfter = options.now();
  }

  get summaries(): ReportSummary[] {
    this.#dropOld();
    return [...this.#blocks.map(({ summary }) => summary), summarizeReports(this.#cutter.reports)];
  }

  add(reports: readonly Report[]): void {
    const now = this.#options.now();
    for (const report of reports) {
      if (report.time < now - HOUR_S) continue;
      const count = this.#cutter.reports.length;
      if (count === 0) this.#begunAt = now;
      const waited = now - this.#begunAt;
      const isDue = waited > LONGEST_WAIT_S || (count >= FLOOD.reports && waited < FLOOD.seconds);
      const full = this.#cutter.add(report) ?? (isDue && this.#cutter.take());
      if (full) this.#pack(full, now);
    }
  }

  runs(after: number, until: number, spacing?: number): SortedRun[] {
    const unpacked = this.#cutter.reports.filter(({ time }) => time > after && time <= until);
    unpacked.sort((a, b) => a.time - b.time);
    const newest = { start: unpacked.at(0)?.time ?? Infinity, batches: () => [unpacked] };
    return [...sortedRunsOf(this.#blocks, after, until, spacing), newest];
  }

  #pack(reports: Report[], now: number): void {
    const { bytes, summary } = packBlock(reports);
    const packed = this.#options.zstd(bytes);
    this.#blocks.push({ ...pieceOf(packed, summary), bytes: packed.length + BLOCK_BYTES, packedAt: now });
    this.bytes += packed.length + BLOCK_BYTES;
    this.#dropOld();
  }

  #dropOld(): void {
    const { now, mostBytes } = this.#options;
    while (this.#blocks.length > 0 && (this.bytes > mostBytes || this.#blocks[0].packedAt < now() - HOUR_S)) {
      const [{ bytes, packedAt }] = this.#blocks.splice(0, 1);
      this.bytes -= bytes;
      this.completeAfter = Math.max(this.completeAfter, packedAt);
    }
  }
}

const pieceOf = (packed: Uint8Array, summary: ReportSummary): HistoryPart => ({
  summary,
  read: (...span) => readBlock(summary, () => unpackBlock(decompress(packed)), ...span),
});
