import type { SpillStore } from '@datablock/history';
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { causeOf } from '../errors.ts';

/** Spill files stay referenced, because Node warns when it closes a file handle during garbage collection. */
const keptOpen = new Set<FileHandle>();

/** The external sort spills its runs into one temporary file, which disappears with the process. */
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

/** This closure is made outside the store's scope, so that it does not keep the written bytes alive. */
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
