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
/** An LRU cache holds the chunk indexes of finished segments. */
const indexCache = new LRUCache<ReportSummary, ChunkEntry[]>({
  maxSize: MAX_CACHED_CHUNKS,
  // An index that is larger than the whole cache must still be kept while it is read.
  sizeCalculation: ({ length }) => Math.min(length + 1, MAX_CACHED_CHUNKS),
});

/** A segment is one file of a recording. It may still grow, or be replaced by a compacted copy. */
export class RecordedSegment implements HistoryPart {
  readonly path: string;
  summary = mergeSummaries([]);
  /** A recorder that restarts resumes after the last bus position that its segments hold. */
  position: string | undefined;
  readonly #warn: (text: string) => void;
  #seen = { inode: '', byteLength: -1 };
  /** A segment is scanned only if it has no index, because it is unfinished or damaged. */
  #scanned: { scan: SegmentScan; chunks: ChunkEntry[] } | undefined;
  #queue: Promise<unknown> = Promise.resolve();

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

  /** A refresh reads what has changed, and passes on appended reports. It rejects if the file is not a recording. */
  async refresh(onAppend?: (reports: Report[]) => void): Promise<void> {
    const file = await openSegmentFile(this.path);
    await this.#serially(() => this.#catchUp(file, onAppend)).finally(() => file.close());
  }

  async *read(after: number, until: number, spacing?: number): AsyncGenerator<Report[]> {
    let opened: SegmentHandle | undefined;
    try {
      const file = (opened = await openSegmentFile(this.path));
      const load = async (chunk: ChunkEntry) => (await readChunk(file, chunk)) ?? void this.#warn(PARTLY_DAMAGED);
      const chunks = await this.#serially(() => this.#chunksOf(file));
      const runOf = (chunk: ChunkEntry) => ({
        start: chunk.start,
        batches: () => readBlock(chunk, () => load(chunk), after, until, spacing),
      });
      yield* mergeRuns(chunks.filter(({ start, end }) => end > after && start <= until).map(runOf));
    } catch (error) {
      // Retention may have deleted the segment a moment ago.
      if (errnoOf(error) !== 'ENOENT') this.#warn(causeOf(error));
    } finally {
      await opened?.close();
    }
  }

  #serially<Result>(work: () => Promise<Result>): Promise<Result> {
    return (this.#queue = this.#queue.then(work, work));
  }

  async #chunksOf(file: SegmentHandle): Promise<ChunkEntry[]> {
    if (this.#scanned && file.inode === this.#seen.inode) return this.#scanned.chunks;
    if (!indexCache.get(this.summary)) this.#seen.byteLength = -1;
    await this.#catchUp(file);
    return this.#scanned?.chunks ?? indexCache.get(this.summary) ?? [];
  }

  async #catchUp(file: SegmentHandle, onAppend?: (reports: Report[]) => void): Promise<void> {
    const { inode, byteLength } = file;
    const isSame = inode === this.#seen.inode;
    if (isSame && byteLength === this.#seen.byteLength) return;
    const index = await readIndex(file);
    if (index) {
      ({ summary: this.summary, position: this.position } = index);
      indexCache.set(index.summary, index.chunks);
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
        onAppend?.(reportsOf(block));
      }
      this.summary = mergeSummaries(summaries);
      this.#scanned = { scan, chunks };
    }
    this.#seen = { inode, byteLength };
  }
}
