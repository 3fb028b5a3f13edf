import type { Report } from '@datablock/core';
import {
  type ChunkEntry,
  type HistoryPart,
  mergeRuns,
  mergeSummaries,
  PARTLY_DAMAGED,
  readBlock,
  readChunk,
  readIndex,
  reportsOf,
  type ReportSummary,
  SegmentScan,
  summarize,
} from '@datablock/history';
import { LRUCache } from 'lru-cache';
import { causeOf, errnoOf } from '../errors.ts';
import { openSegmentFile, type SegmentHandle } from './segment-file.ts';

const MAX_CACHED_CHUNKS = 20_000;
/** The chunk indexes of the finished segments that were read most recently. */
const indexes = new LRUCache<ReportSummary, ChunkEntry[]>({
  maxSize: MAX_CACHED_CHUNKS,
  // An index that is larger than the whole cache must still be kept while it is read.
  sizeCalculation: ({ length }) => Math.min(length + 1, MAX_CACHED_CHUNKS),
});

/** One file of a recording, which may still grow, or be replaced by the same reports packed closer. */
export class RecordedSegment implements HistoryPart {
  readonly path: string;
  summary = mergeSummaries([]);
  /** The last place on the bus that it holds. */
  position: string | undefined;
  readonly #warn: (text: string) => void;
  #seen = { identity: '', byteLength: -1 };
  /** Only if it has no index. */
  #scanned: { scan: SegmentScan; chunks: ChunkEntry[] } | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  /** `warn` may be told the same thing more than once. */
  constructor(path: string, warn: (text: string) => void) {
    this.path = path;
    this.#warn = (text) => warn(`${path}: ${text}`);
  }

  get isFinished(): boolean {
    return this.#scanned?.scan.isFinished ?? true;
  }

  warnIfIncomplete({ mayGrow = false } = {}): void {
    const { warning, isDamaged } = this.#scanned?.scan ?? {};
    if (warning && (isDamaged || !mayGrow)) this.#warn(warning);
  }

  /** Learns what has changed, and hands on what has been appended. Rejects if it is no recording that we can read. */
  async refresh(appended?: (reports: Report[]) => void): Promise<void> {
    const file = await openSegmentFile(this.path);
    await this.#inTurn(() => this.#catchUp(file, appended)).finally(() => file.close());
  }

  async *read(after: number, until: number, spacing?: number): AsyncGenerator<Report[]> {
    let opened: SegmentHandle | undefined;
    try {
      const file = (opened = await openSegmentFile(this.path));
      const load = async (chunk: ChunkEntry) => (await readChunk(file, chunk)) ?? void this.#warn(PARTLY_DAMAGED);
      const chunks = await this.#inTurn(() => this.#chunksOf(file));
      yield* mergeRuns(
        chunks
          .filter(({ start, end }) => end > after && start <= until)
          .map((chunk) => ({
            start: chunk.start,
            batches: () => readBlock(chunk, () => load(chunk), after, until, spacing),
          })),
      );
    } catch (error) {
      // It may have expired a moment ago.
      if (errnoOf(error) !== 'ENOENT') this.#warn(causeOf(error));
    } finally {
      await opened?.close();
    }
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return (this.#turn = this.#turn.then(work, work));
  }

  async #chunksOf(file: SegmentHandle): Promise<ChunkEntry[]> {
    if (this.#scanned && file.identity === this.#seen.identity) return this.#scanned.chunks;
    if (!indexes.get(this.summary)) this.#seen.byteLength = -1;
    await this.#catchUp(file);
    return this.#scanned?.chunks ?? indexes.get(this.summary) ?? [];
  }

  async #catchUp(file: SegmentHandle, appended?: (reports: Report[]) => void): Promise<void> {
    const { identity, byteLength } = file;
    const isSame = identity === this.#seen.identity;
    if (isSame && byteLength === this.#seen.byteLength) return;
    const index = await readIndex(file);
    if (index) {
      ({ summary: this.summary, position: this.position } = index);
      indexes.set(index.summary, index.chunks);
      this.#scanned = undefined;
    } else {
      const hasGrown = isSame && byteLength > this.#seen.byteLength && this.#scanned;
      const { scan, chunks } = hasGrown || { scan: new SegmentScan(), chunks: [] };
      const summaries = hasGrown ? [this.summary] : [];
      for await (const { block, offset, length } of scan.blocks(file)) {
        const summary = summarize(block);
        summaries.push(summary);
        chunks.push({ offset, length, start: summary.start, end: summary.end });
        this.position = block.position ?? this.position;
        appended?.(reportsOf(block));
      }
      this.summary = mergeSummaries(summaries);
      this.#scanned = { scan, chunks };
    }
    this.#seen = { identity, byteLength };
  }
}
