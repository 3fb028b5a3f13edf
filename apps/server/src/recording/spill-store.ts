import type { SpillStore } from '@datablock/history';
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { causeOf } from '../errors.ts';

/** Node warns if it has to close a file that nothing refers to any more. */
const keptOpen = new Set<FileHandle>();

/** A file that goes with the process. */
export function temporarySpillStore(): SpillStore {
  let opening: Promise<FileHandle> | undefined;
  let size = 0;
  return async (bytes) => {
    const [offset, { length }] = [size, bytes];
    size += length;
    try {
      const file = await (opening ??= openTemporary());
      await file.writeFile(bytes);
      return fetcher(file, offset, length);
    } catch (error) {
      throw new Error(`a large file is sorted in ${tmpdir()}, which failed: ${causeOf(error)}`, { cause: error });
    }
  };
}

/** A function of its own, so that it keeps no hold of the bytes. */
const fetcher = (file: FileHandle, offset: number, length: number) => async () =>
  (await file.read(new Uint8Array(length), 0, length, offset)).buffer;

async function openTemporary(): Promise<FileHandle> {
  const path = join(tmpdir(), `datablock-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  keptOpen.add(file);
  // Where an open file can be deleted, even a kill leaves nothing behind.
  await rm(path).catch(() => process.once('exit', () => rmSync(path, { force: true })));
  return file;
}
