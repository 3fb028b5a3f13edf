import { BlockJoiner, checkVersion, readChunk, readIndex } from '@datablock/history';
import { open, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ignoreError } from '../errors.ts';
import { encodeSegment } from './encode.ts';
import { openSegmentFile, segmentStartMs } from './segment-file.ts';
import { unzstd } from './zstd.ts';

const SCRATCH_NAME = '.datablock-packing';

export const listOwnSegments = async (folder: string) =>
  (await readdir(folder)).filter((name) => segmentStartMs(name) >= 0).sort();

/** Retention deletes only segments with our name and header that were last written before `beforeMs`. */
export async function enforceRetention(folder: string, beforeMs: number): Promise<void> {
  for (const name of (await listOwnSegments(folder)).filter((name) => segmentStartMs(name) < beforeMs)) {
    const path = join(folder, name);
    if ((await stat(path)).mtimeMs >= beforeMs) continue;
    const file = await openSegmentFile(path);
    const isOurs = await checkVersion(file).catch(() => false);
    await file.close();
    if (isOurs) await rm(path);
  }
}

/**
 * Compaction atomically replaces a segment of small blocks by one with the same reports in larger blocks. The segment
 * stays as it is if it is truncated or damaged, or if `mayContinue` returns false.
 */
export async function compactSegment(path: string, mayContinue: () => Promise<boolean>): Promise<void> {
  const scratch = join(dirname(path), SCRATCH_NAME);
  const file = await openSegmentFile(path);
  try {
    const index = await readIndex(file);
    if (!index?.loose) return;
    let isWhole = true as boolean;
    const blocks = (async function* () {
      const joiner = new BlockJoiner();
      for (const chunk of index.chunks) {
        const block = (await mayContinue()) && (await readChunk(file, chunk, unzstd));
        if (!block) return void (isWhole = false);
        if (joiner.add(block, chunk.end)) yield joiner.take();
      }
      if (!joiner.isEmpty) yield joiner.take();
    })();

    await rm(scratch, { force: true });
    const compacted = await open(scratch, 'wx');
    try {
      for await (const bytes of encodeSegment(blocks, index.position)) await compacted.writeFile(bytes);
      const { atime, mtime } = await stat(path);
      await compacted.utimes(atime, mtime);
      await compacted.sync();
    } finally {
      await compacted.close();
    }
    await file.close();
    if (isWhole && (await mayContinue())) await rename(scratch, path);
  } finally {
    await file.close();
    await rm(scratch, { force: true }).catch(ignoreError);
  }
}
