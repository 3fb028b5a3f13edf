import { isFix, type Report } from '@datablock/core';
import { InputError, Reading, type ReadOptions } from '@datablock/feeds';
import { open, readdir, stat, type FileHandle } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { causeOf } from '../sources/causes.ts';

interface FileOptions extends ReadOptions {
  /** Told of each guess, and of what was skipped, in a line that starts with the file's path. */
  notice?: (text: string) => void;
}

/** A file that was read to its end, and had no position. */
class NoPositions extends InputError {}

/** Every report of the files and folders, in time order. */
export async function loadReports(paths: string[], options: FileOptions = {}): Promise<Report[]> {
  const reports: Report[] = [];
  for await (const batch of readReports(paths, options)) for (const report of batch) reports.push(report);
  return reports.sort((a, b) => a.time - b.time);
}

/** The reports of files and folders, in batches as they are stored. An error is one line that starts with the path. */
export async function* readReports(paths: string[], options: FileOptions = {}): AsyncGenerator<Report[]> {
  // One of several snapshots may well have been taken of an empty sky.
  const vacant: string[] = [];
  for (const path of paths) {
    try {
      yield* (await stat(path)).isDirectory() ? readFolder(path, options) : readFile(path, options);
    } catch (error) {
      const line = `${path}: ${causeOf(error)}`;
      if (!(error instanceof NoPositions) || vacant.push(line) === paths.length)
        throw new Error(line, { cause: error });
    }
  }
  for (const line of vacant) options.notice?.(line);
}

/** Passes over whatever else lies in the folder. */
async function* readFolder(folder: string, options: FileOptions): AsyncGenerator<Report[]> {
  const names = await readdir(folder, { recursive: true });
  const unread: string[] = [];
  let found = false;
  for (const name of names.filter((name) => !/(^|[\\/])\./.test(name)).sort()) {
    const path = join(folder, name);
    try {
      if (!(await stat(path)).isFile()) continue;
      yield* readFile(path, options);
      found = true;
    } catch (error) {
      if (!(error instanceof NoPositions)) unread.push(`${name}: ${causeOf(error)}`);
    }
  }
  const example = unread.length > 0 ? ` (${unread[0]})` : '';
  if (!found) throw new InputError(`the folder has no tracks${example}`);
  if (unread.length > 0) options.notice?.(`${folder}: passed over ${count(unread.length, 'file')}${example}`);
}

async function* readFile(path: string, options: FileOptions): AsyncGenerator<Report[]> {
  const notice = (text: string) => options.notice?.(`${path}: ${text}`);
  const handle = await open(path);
  try {
    const chunks = handle.createReadStream({ autoClose: false });
    const reading = new Reading({ chunks, file: await randomAccess(handle), name: basename(path), notice }, options);
    let positioned = false;
    for await (const batch of reading) {
      positioned ||= batch.some(isFix);
      yield batch;
    }
    const skipped = reading.skipped > 0 && `skipped ${count(reading.skipped, 'row')} (${reading.skips.join('; ')})`;
    if (!positioned) throw new NoPositions(`it has no positions${skipped ? `: ${skipped}` : ''}`);
    if (skipped) notice(skipped);
  } finally {
    await handle.close();
  }
}

/** A pipe has none. */
async function randomAccess(handle: FileHandle) {
  const stats = await handle.stat();
  if (!stats.isFile()) return undefined;
  return {
    byteLength: stats.size,
    async slice(start: number, end = stats.size) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, stats.size) - start));
      await handle.read(bytes, 0, bytes.length, start);
      return bytes.buffer;
    },
  };
}

const count = (number: number, noun: string) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
