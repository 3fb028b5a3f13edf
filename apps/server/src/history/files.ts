import type { ReadOptions } from '@datablock/feeds';
import { startsAsMcap } from '@datablock/proto';
import { type History, loadHistory, NOTHING_TO_PLAY, type Stash, StoredHistory } from '@datablock/viewer';
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { type FileHandle, open, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readReports } from '../files/read.ts';
import { causeOf } from '../sources/causes.ts';
import { Folder, isSegmentName, onlyOnce } from './folder.ts';
import { openSegmentFile } from './segment-file.ts';
import { Segment } from './segment.ts';

interface OpenOptions extends ReadOptions {
  notice: (text: string) => void;
  /** Keeps up with a folder that is being recorded, for as long as the process runs. */
  follow?: boolean;
}

/** Files and folders as one history. Recordings are read as they are needed; other files are sorted onto the disk. */
export async function openFiles(paths: string[], { follow, ...options }: OpenOptions): Promise<History> {
  const kinds = await Promise.all(paths.map((path) => kindOf(path).catch(() => undefined)));
  if (options.kind || options.format || kinds.includes(undefined))
    return loadHistory(readReports(paths, options), temporaryStash());

  const warn = onlyOnce(options.notice);
  const pieces: Segment[] = [];
  for (const [i, path] of paths.entries()) {
    if (kinds[i] === 'segment') {
      pieces.push(await openSegment(path, warn));
      continue;
    }
    const folder = new Folder(path, warn);
    await folder.refresh();
    if (!folder.history.bounds) for (const [segment, cause] of folder.refusals) throw new Error(`${segment}: ${cause}`);
    if (follow && paths.length === 1 && folder.history.bounds) return (folder.follow(), folder.history);
    for (const segment of folder.segments) pieces.push(segment);
  }
  const history = new StoredHistory(pieces);
  if (!history.bounds) throw new Error(`${paths.join(', ')}: ${NOTHING_TO_PLAY}`);
  return history;
}

async function kindOf(path: string): Promise<'segment' | 'folder' | undefined> {
  const stats = await stat(path);
  if (stats.isDirectory()) {
    const names = (await readdir(path)).filter((name) => !name.startsWith('.') && !ASIDE.test(name));
    return names.length > 0 && names.every(isSegmentName) ? 'folder' : undefined;
  }
  if (!stats.isFile()) return undefined;
  const file = await openSegmentFile(path);
  const head = await Promise.resolve(file.slice(0, 8)).finally(() => file.close());
  return startsAsMcap(new Uint8Array(head)) ? 'segment' : undefined;
}

/** What may lie beside a recording's segments without being tracks itself. */
const ASIDE = /^(lost\+found|readme|thumbs\.db|desktop\.ini)$|\.(md|txt|log|sha256)$/i;

async function openSegment(path: string, warn: (text: string) => void): Promise<Segment> {
  const segment = new Segment(path, warn);
  await segment.refresh().catch((error: unknown) => {
    throw new Error(`${path}: ${causeOf(error)}`);
  });
  segment.warnIfIncomplete();
  return segment;
}

/** A file that goes with the process. */
function temporaryStash(): Stash {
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
  // Where an open file can be deleted, even a kill leaves nothing behind.
  await rm(path).catch(() => process.once('exit', () => rmSync(path, { force: true })));
  return file;
}
