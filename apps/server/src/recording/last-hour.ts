import { decompress } from '@bokuweb/zstd-wasm';
import { DEFAULT_EXPIRY, type Expiry, MAX_SILENCE_S, type Report } from '@datablock/core';
import {
  BlockCutter,
  type HistoryPart,
  LastReports,
  packBlock,
  readBlock,
  reportsOf,
  type ReportSummary,
  type SortedRun,
  sortedRunsOf,
  summarizeReports,
  unpackBlock,
} from '@datablock/history';

export const HOUR_S = 3600;
/** When the compressed blocks exceed this size, the oldest are evicted before their hour is over. */
const MAX_BYTES = 128 * 2 ** 20;
const BLOCK_OVERHEAD_BYTES = 1000;
/** Reports are packed after this long at most, and sooner in a burst, so that no packing stalls the event loop. */
const MAX_UNPACKED_S = 300;
const BURST = { reports: 8192, seconds: 2 };
/** An evicted block is downsampled to a fix in this many seconds before its last reports are picked. */
const EVICTED_SPACING_S = 20;

interface Options {
  now: () => number;
  zstd: (bytes: Uint8Array) => Uint8Array;
  maxBytes?: number;
  expiry?: Expiry;
}

/** The last hour's reports are held in memory as compressed blocks. */
export class LastHour {
  /** No report later than this time has been evicted or missed. */
  completeAfter: number;
  bytes = 0;
  /** A parked target outlasts the hour, so its last reports are kept when their block is evicted, or come too late. */
  readonly lastReports: LastReports;
  readonly #options: Required<Options>;
  readonly #cutter = new BlockCutter();
  readonly #blocks: (HistoryPart & { bytes: number; packedAt: number; lasting?: Uint8Array })[] = [];
  #blockStartedAt = 0;

  constructor({ maxBytes = MAX_BYTES, expiry = DEFAULT_EXPIRY, ...options }: Options) {
    this.#options = { maxBytes, expiry, ...options };
    this.lastReports = new LastReports(expiry);
    this.completeAfter = options.now();
  }

  get summaries(): ReportSummary[] {
    this.#evict();
    return [...this.#blocks.map(({ summary }) => summary), summarizeReports(this.#cutter.reports)];
  }

  add(reports: readonly Report[]): void {
    const now = this.#options.now();
    this.lastReports.add(reports.filter(({ time }) => time < now - MAX_SILENCE_S));
    for (const report of reports) {
      if (report.time < now - HOUR_S) continue;
      const count = this.#cutter.reports.length;
      if (count === 0) this.#blockStartedAt = now;
      const waited = now - this.#blockStartedAt;
      const isDue = waited > MAX_UNPACKED_S || (count >= BURST.reports && waited < BURST.seconds);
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
    const size = packed.length + BLOCK_OVERHEAD_BYTES;
    const lasting = reports.some((report) => this.lastReports.wants(report)) ? packed : undefined;
    this.#blocks.push({ ...historyPartOf(packed, summary), bytes: size, packedAt: now, lasting });
    this.bytes += size;
    this.#evict();
  }

  #evict(): void {
    const { now, maxBytes } = this.#options;
    while (this.#blocks.length > 0 && (this.bytes > maxBytes || this.#blocks[0].packedAt < now() - HOUR_S)) {
      const [{ bytes, packedAt, lasting }] = this.#blocks.splice(0, 1);
      if (lasting)
        this.lastReports.add(reportsOf(unpackBlock(decompress(lasting)), -Infinity, Infinity, EVICTED_SPACING_S));
      this.bytes -= bytes;
      this.completeAfter = Math.max(this.completeAfter, packedAt);
    }
  }
}

const historyPartOf = (packed: Uint8Array, summary: ReportSummary): HistoryPart => ({
  summary,
  read: (...span) => readBlock(summary, () => unpackBlock(decompress(packed)), ...span),
});
