import { type PackedBlock, SegmentWriter } from '@datablock/history';
import { type FileHandle, open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoreError } from '../errors.ts';
import { loadZstd } from './encode.ts';
import { segmentNameAt, segmentStartMs } from './segment-file.ts';

/** Blocks of fewer bytes than this, on average, are worth packing together. */
const LOOSE_BLOCK_BYTES = 200_000;

/** The segment that is being recorded: always a new file, and only ever appended to. */
export class ActiveSegment {
  readonly begun = Date.now();
  readonly #path: string;
  readonly #file: FileHandle;
  readonly #writer: SegmentWriter;
  #size = 0;
  #blocks = 0;
  #syncing: Promise<unknown> | undefined;
  #syncError: Error | undefined;

  private constructor(path: string, file: FileHandle, writer: SegmentWriter) {
    this.#path = path;
    this.#file = file;
    this.#writer = writer;
  }

  static async begin(folder: string): Promise<ActiveSegment> {
    const writer = new SegmentWriter(await loadZstd());
    // Names stay in order even if the clock is set back.
    const time = (await readdir(folder)).reduce(
      (time, name) => Math.max(time, segmentStartMs(name) + 1 || 0),
      Date.now(),
    );
    const path = join(folder, segmentNameAt(time));
    return new ActiveSegment(path, await open(path, 'wx'), writer);
  }

  /** False once the file has been moved or deleted, which does not stop writing to it. */
  async isInPlace(): Promise<boolean> {
    return (await stat(this.#path).catch(ignoreError))?.ino === (await this.#file.stat()).ino;
  }

  /** After a failure the block is not in the segment, and the journal must be abandoned. */
  async append(block: PackedBlock): Promise<void> {
    await this.#write(await this.#writer.add(block));
    this.#blocks++;
  }

  /** A slow disk must not hold up the next write, so this does not wait. It throws if an earlier sync failed. */
  sync(): void {
    if (this.#syncError) throw this.#syncError;
    if (this.#syncing) return;
    this.#syncing = this.#file
      .datasync()
      .catch((error: Error) => (this.#syncError = error))
      .finally(() => (this.#syncing = undefined));
  }

  async finish(): Promise<void> {
    const loose = this.#blocks > 1 && this.#size / this.#blocks < LOOSE_BLOCK_BYTES;
    await this.#write(await this.#writer.finish({ loose }));
    await this.#file.datasync();
    await this.#file.close();
  }

  /** Takes back a write that failed halfway: its block is written again, and must not be there twice. */
  async abandon(): Promise<void> {
    await this.#file.truncate(this.#size).catch(ignoreError);
    await this.#file.close().catch(ignoreError);
    if (this.#size === 0) await rm(this.#path).catch(ignoreError);
  }

  async #write(bytes: Uint8Array): Promise<void> {
    await this.#file.writeFile(bytes);
    this.#size += bytes.length;
  }
}
