import { type History, loadHistory, NOTHING_TO_PLAY, startsAsMcap, StoredHistory } from '@datablock/history';
import { MCAP_MAGIC } from '@mcap/core';
import { readdir, stat } from 'node:fs/promises';
import { causeOf } from '../errors.ts';
import { type FileOptions, readReports } from '../files/read.ts';
import { SegmentFolder, warnOnce } from './folder.ts';
import { isSegmentName, openSegmentFile } from './segment-file.ts';
import { RecordedSegment } from './segment.ts';
import { temporarySpillStore } from './spill-store.ts';
import { unzstd } from './zstd.ts';

/** Files with these names may lie in a recording's folder without being read as tracks. */
const IGNORED_NAMES = /^(lost\+found|readme|thumbs\.db|desktop\.ini)$|\.(md|txt|log|sha256)$/i;

interface OpenOptions extends FileOptions {
  notice: (text: string) => void;
  /** A followed folder is watched for newly recorded reports for as long as the process runs. */
  follow?: boolean;
}

/** Files and folders become one history. Recordings are read on demand, and other files are sorted onto the disk. */
export async function openFiles(paths: string[], { follow, ...options }: OpenOptions): Promise<History> {
  const kinds = await Promise.all(paths.map((path) => kindOf(path).catch(() => undefined)));
  if (options.kind || options.format || kinds.includes(undefined))
    return loadHistory(readReports(paths, options), temporarySpillStore());

  const warn = warnOnce(options.notice);
  const segments: RecordedSegment[] = [];
  for (const [i, path] of paths.entries()) {
    if (kinds[i] === 'segment') {
      segments.push(await openSegment(path, warn));
      continue;
    }
    const folder = new SegmentFolder(path, warn);
    await folder.refresh();
    if (!folder.history.bounds)
      for (const [segment, cause] of folder.unreadable) throw new Error(`${segment}: ${cause}`);
    if (follow && paths.length === 1 && folder.history.bounds) return (folder.watch(), folder.history);
    for (const segment of folder.segments) segments.push(segment);
  }
  const history = new StoredHistory(segments, unzstd);
  if (!history.bounds) throw new Error(`${paths.join(', ')}: ${NOTHING_TO_PLAY}`);
  return history;
}

async function kindOf(path: string): Promise<'segment' | 'folder' | undefined> {
  const stats = await stat(path);
  if (stats.isDirectory()) {
    const names = (await readdir(path)).filter((name) => !name.startsWith('.') && !IGNORED_NAMES.test(name));
    return names.length > 0 && names.every(isSegmentName) ? 'folder' : undefined;
  }
  if (!stats.isFile()) return undefined;
  const file = await openSegmentFile(path);
  const head = await Promise.resolve(file.slice(0, MCAP_MAGIC.length)).finally(() => file.close());
  return startsAsMcap(new Uint8Array(head)) ? 'segment' : undefined;
}

async function openSegment(path: string, warn: (text: string) => void): Promise<RecordedSegment> {
  const segment = new RecordedSegment(path, warn);
  await segment.refresh().catch((error: unknown) => {
    throw new Error(`${path}: ${causeOf(error)}`);
  });
  segment.warnIfIncomplete();
  return segment;
}
