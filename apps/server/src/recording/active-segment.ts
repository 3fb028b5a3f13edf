import {
  type ChunkEntry,
  isWorthJoining,
  mergeSummaries,
  type PackedBlock,
  type ReportSummary,
  SegmentWriter,
} from '@datablock/history';
import { type FileHandle, open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoreError } from '../errors.ts';
import { segmentNameAt, segmentStartMs } from './segment-file.ts';
import { loadZstd } from './zstd.ts';

/** A recorder says what it has written so far, so that a reader in the same thread need not scan the file. */
export interface Written {
  readonly path: string;
  readonly chunks: ChunkEntry[];
  readonly summary: ReportSummary;
}

/** The active segment is the one being recorded. It is always a new file, and is only ever appended to. */
export class ActiveSegment implements Written {
  readonly createdAt = Date.now();
  readonly path: string;
  summary = mergeSummaries([]);
  readonly #file: FileHandle;
  readonly #writer: SegmentWriter;
  #size = 0;
  #reports = 0;
  #syncing: Promise<unknown> | undefined;
  #syncError: Error | undefined;

  private constructor(path: string, file: FileHandle, writer: SegmentWriter) {
    this.path = path;
    this.#file = file;
    this.#writer = writer;
  }

  static async create(folder: string): Promise<ActiveSegment> {
    const writer = new SegmentWriter(await loadZstd());
    // Segment names stay in order even if the clock is set back.
    const names = await readdir(folder);
    const time = names.reduce((time, name) => Math.max(time, segmentStartMs(name) + 1 || 0), Date.now());
    const path = join(folder, segmentNameAt(time));
    return new ActiveSegment(path, await open(path, 'wx'), writer);
  }

  /** The last chunk may not be in the file yet. */
  get chunks(): ChunkEntry[] {
    return this.#writer.chunks;
  }

  /** Writes to a moved or deleted file still succeed, so only comparing inodes reveals that it is gone. */
  async isInPlace(): Promise<boolean> {
    return (await stat(this.path).catch(ignoreError))?.ino === (await this.#file.stat()).ino;
  }

  /** If an append fails, its block is not in the segment, and the segment must be abandoned. */
  async append(block: PackedBlock): Promise<void> {
    await this.#write(await this.#writer.add(block));
    this.summary = mergeSummaries([this.summary, block.summary]);
    this.#reports += block.count;
  }

  /** A sync is not awaited, so that a slow disk does not delay the next write. The next call throws if it failed. */
  sync(): void {
    if (this.#syncError) throw this.#syncError;
    if (this.#syncing) return;
    this.#syncing = this.#file
      .datasync()
      .catch((error: Error) => (this.#syncError = error))
      .finally(() => (this.#syncing = undefined));
  }

  async finish(): Promise<void> {
    const loose = this.chunks.length > 1 && isWorthJoining(this.#reports, (Date.now() - this.createdAt) / 1000);
    await this.#write(await this.#writer.finish({ loose }));
    await this.#file.datasync();
    await this.#file.close();
  }

  /** A partial write is truncated away, because its block will be written again and must not be stored twice. */
  async abandon(): Promise<void> {
    await this.#file.truncate(this.#size).catch(ignoreError);
    await this.#file.close().catch(ignoreError);
    if (this.#size === 0) await rm(this.path).catch(ignoreError);
  }

  async #write(bytes: Uint8Array): Promise<void> {
    await this.#file.writeFile(bytes);
    this.#size += bytes.length;
  }
}
