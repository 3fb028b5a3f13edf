import {
  type ChunkEntry,
  type HistoryPart,
  mergeSummaries,
  newBlockKey,
  PARTLY_DAMAGED,
  partOfBlock,
  readIndex,
  type ReportSummary,
  SegmentScan,
  type StoredBlock,
  summarize,
} from '@datablock/history';
import { LRUCache } from 'lru-cache';
import { causeOf, errnoOf } from '../errors.ts';
import type { Written } from './active-segment.ts';
import { openSegmentFile, type SegmentHandle } from './segment-file.ts';
import { loadZstd, unzstd } from './zstd.ts';

/** Each read of a file waits for a turn of a busy event loop, so small chunks are read together, in so many bytes. */
const READ_AHEAD_BYTES = 2 ** 19;
const MAX_CACHED_CHUNKS = 20_000;
/** An LRU cache holds the chunk indexes of finished segments. */
const indexCache = new LRUCache<ReportSummary, ChunkEntry[]>({
  maxSize: MAX_CACHED_CHUNKS,
  // An index that is larger than the whole cache must still be kept while it is read.
  sizeCalculation: ({ length }) => Math.min(length + 1, MAX_CACHED_CHUNKS),
});

/** A follower is given each block that was appended. */
export type OnAppend = (block: HistoryPart) => void;

/** A segment is one file of a recording. It may still grow, or be replaced by a compacted copy. */
export class RecordedSegment implements HistoryPart {
  readonly path: string;
  summary = mergeSummaries([]);
  /** A recorder that restarts resumes after the last bus position that its segments hold. */
  position: string | undefined;
  readonly #warn: (text: string) => void;
  readonly #written: (() => Written | undefined) | undefined;
  #seen = { inode: '', byteLength: -1 };
  /** A segment is scanned only if it has no index, because it is unfinished or damaged. */
  #scanned: { scan: SegmentScan; chunks: ChunkEntry[] } | undefined;
  /** The keys of the blocks begin with this, which changes when another file takes the segment's place. */
  #key = newBlockKey();
  #isBeingWritten = false;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(path: string, warn: (text: string) => void, written?: () => Written | undefined) {
    this.path = path;
    this.#written = written;
    this.#warn = (text) => warn(`${path}: ${text}`);
  }

  get isFinished(): boolean {
    return !this.#isBeingWritten && (this.#scanned?.scan.isFinished ?? true);
  }

  warnIfIncomplete({ mayGrow = false } = {}): void {
    const { warning, isDamaged } = this.#scanned?.scan ?? {};
    if (warning && (isDamaged || !mayGrow)) this.#warn(warning);
  }

  /** A refresh reads what has changed, and passes on appended blocks. It rejects if the file is not a recording. */
  async refresh(onAppend?: OnAppend): Promise<void> {
    const file = await openSegmentFile(this.path);
    await this.#serially(() => this.#catchUp(file, onAppend)).finally(() => file.close());
  }

  async *blocks(after: number, until: number): AsyncGenerator<StoredBlock> {
    let opened: SegmentHandle | undefined;
    try {
      const file = (opened = await openSegmentFile(this.path));
      const [chunks, key] = await this.#serially(async () => [await this.#chunksOf(file), this.#key] as const);
      const wanted = chunks.filter(
        ({ start, end, offset, length }) => end > after && start <= until && offset + length <= file.byteLength,
      );
      const read = readingAhead(
        file,
        wanted.reduce((end, { offset, length }) => Math.max(end, offset + length), 0),
      );
      const onDamaged = () => this.#warn(PARTLY_DAMAGED);
      for (const { start, offset, length } of wanted.sort((a, b) => a.start - b.start)) {
        const load = () => read(offset, length).catch((error: unknown) => void this.#warn(causeOf(error)));
        yield { key: `${key}:${offset}`, start, encoding: 'chunk', load, onDamaged };
      }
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
    const written = this.#written?.();
    if (written?.path === this.path) return written.chunks;
    if (this.#scanned && file.inode === this.#seen.inode) return this.#scanned.chunks;
    if (!indexCache.get(this.summary)) this.#seen.byteLength = -1;
    await this.#catchUp(file);
    return this.#scanned?.chunks ?? indexCache.get(this.summary) ?? [];
  }

  async #catchUp(file: SegmentHandle, onAppend?: OnAppend): Promise<void> {
    const written = this.#written?.();
    this.#isBeingWritten = written?.path === this.path;
    if (written && this.#isBeingWritten) {
      [this.summary, this.#scanned] = [written.summary, undefined];
      this.#seen.byteLength = -1;
      return;
    }
    const { inode, byteLength } = file;
    const isSame = inode === this.#seen.inode;
    if (isSame && byteLength === this.#seen.byteLength) return;
    if (!isSame) this.#key = newBlockKey();
    await loadZstd();
    const index = await readIndex(file);
    if (index) {
      ({ summary: this.summary, position: this.position } = index);
      indexCache.set(index.summary, index.chunks);
      this.#scanned = undefined;
    } else {
      const hasGrown = isSame && byteLength > this.#seen.byteLength && this.#scanned;
      const { scan, chunks } = hasGrown || { scan: new SegmentScan(), chunks: [] };
      const summaries = hasGrown ? [this.summary] : [];
      for await (const { block, offset, length } of scan.blocks(file, unzstd)) {
        const summary = summarize(block);
        summaries.push(summary);
        chunks.push({ offset, length, start: summary.start, end: summary.end });
        this.position = block.position ?? this.position;
        if (!onAppend) continue;
        const bytes = new Uint8Array(await file.slice(offset, offset + length));
        onAppend(partOfBlock(summary, { key: `${this.#key}:${offset}`, encoding: 'chunk', load: () => bytes }));
      }
      this.summary = mergeSummaries(summaries);
      this.#scanned = { scan, chunks };
    }
    this.#seen = { inode, byteLength };
  }
}

/** Returns a function that reads from a file, and keeps what follows, up to the offset `end`, for the next call. */
function readingAhead(file: SegmentHandle, end: number) {
  let held = { offset: 0, bytes: new Uint8Array(0) };
  return async (offset: number, length: number): Promise<Uint8Array> => {
    if (offset < held.offset || offset + length > held.offset + held.bytes.length) {
      const until = Math.min(offset + Math.max(length, READ_AHEAD_BYTES), end, file.byteLength);
      held = { offset, bytes: new Uint8Array(await file.slice(offset, until)) };
    }
    return held.bytes.subarray(offset - held.offset, offset - held.offset + length);
  };
}
