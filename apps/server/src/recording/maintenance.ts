/** What a recorder does to its finished segments. */
import { checkVersion, readChunk, readIndex, reportsOf } from '@datablock/history';
import { open, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ignoreError } from '../errors.ts';
import { encodeRecording } from './encode.ts';
import { openSegmentFile, segmentStartMs } from './segment-file.ts';

const SCRATCH_NAME = '.datablock-packing';

/** The names of the folder's segments that a recorder made, oldest first. */
export const listOwnSegments = async (folder: string) =>
  (await readdir(folder)).filter((name) => segmentStartMs(name) >= 0).sort();

/** Deletes the segments that have our name and our header, and were last written before a time in milliseconds. */
export async function enforceRetention(folder: string, before: number): Promise<void> {
  for (const name of (await listOwnSegments(folder)).filter((name) => segmentStartMs(name) < before)) {
    const path = join(folder, name);
    if ((await stat(path)).mtimeMs >= before) continue;
    const file = await openSegmentFile(path);
    const isOurs = await checkVersion(file).catch(() => false);
    await file.close();
    if (isOurs) await rm(path);
  }
}

/**
 * Replaces a loose segment, in one step, by one with the same reports in larger blocks. One that is cut off or damaged
 * stays as it is, and so does any if `mayGoOn` says no.
 */
export async function compactSegment(path: string, mayGoOn: () => Promise<boolean>): Promise<void> {
  const scratch = join(dirname(path), SCRATCH_NAME);
  const file = await openSegmentFile(path);
  try {
    const index = await readIndex(file);
    if (!index?.loose) return;
    let isWhole = true as boolean;
    const batches = (async function* () {
      for (const chunk of index.chunks) {
        const block = (await mayGoOn()) && (await readChunk(file, chunk));
        if (!block) return void (isWhole = false);
        yield reportsOf(block);
      }
    })();

    await rm(scratch, { force: true });
    const packed = await open(scratch, 'wx');
    try {
      for await (const bytes of encodeRecording(batches, index.position)) await packed.writeFile(bytes);
      const { atime, mtime } = await stat(path);
      await packed.utimes(atime, mtime);
      await packed.sync();
    } finally {
      await packed.close();
    }
    await file.close();
    if (isWhole && (await mayGoOn())) await rename(scratch, path);
  } finally {
    await file.close();
    await rm(scratch, { force: true }).catch(ignoreError);
  }
}
