import { isFix, type Report } from '@datablock/core';
import { InputError, NoPositionsError, type ReadOptions, ReportReader, summariseSkips } from '@datablock/feeds';
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { causeOf } from '../errors.ts';
import { openInput, STANDARD_INPUT } from './input.ts';
import { stderr } from '../terminal.ts';
import { ProgressLine } from './progress.ts';

export interface FileOptions extends ReadOptions {
  /** Each guess and each skip is reported in a line that starts with the path. Setting this also turns progress on. */
  notice?: (text: string) => void;
  onBatch?: (reports: Report[]) => void;
  onFileEnd?: (reader: ReportReader) => void;
}

/** An undated file in a folder is put off, because beside dated files it would start the traffic in 1970. */
class UndatedError extends Error {}

export async function loadReports(paths: string[], options: FileOptions = {}): Promise<Report[]> {
  const reports: Report[] = [];
  for await (const batch of readReports(paths, options)) for (const report of batch) reports.push(report);
  return reports.sort((a, b) => a.time - b.time);
}

/** Reports come in batches, in the order of the files. An error's message is one line that starts with the path. */
export async function* readReports(paths: string[], options: FileOptions = {}): AsyncGenerator<Report[]> {
  const reader = new FileReader(options);
  // A file with no positions is only a warning among others, since a snapshot may be of an empty sky.
  const emptyFiles: string[] = [];
  for (const path of paths) {
    try {
      const isFolder = path !== STANDARD_INPUT && (await stat(path)).isDirectory();
      yield* isFolder ? reader.folder(path) : reader.file(path);
    } catch (error) {
      const line = `${displayName(path)}: ${causeOf(error)}`;
      if (!(error instanceof NoPositionsError) || emptyFiles.push(line) === paths.length)
        throw new Error(line, { cause: error });
    } finally {
      reader.progress?.clear();
    }
  }
  for (const line of emptyFiles) options.notice?.(line);
}

class FileReader {
  readonly progress?: ProgressLine;
  private readonly trackNames = new Map<string, number>();

  constructor(private readonly options: FileOptions) {
    if (options.notice && stderr.isTTY) this.progress = new ProgressLine(stderr);
  }

  /** A folder's unreadable files are skipped, and a notice that many of its files share is given once. */
  async *folder(folder: string): AsyncGenerator<Report[]> {
    const names = (await readdir(folder, { recursive: true })).filter((name) => !/(^|[\\/])\./.test(name)).sort();
    const unread: string[] = [];
    const undated: string[] = [];
    const logged = new Set<string>();
    let found = false;
    for (const needsDate of [true, false]) {
      for (const name of needsDate ? names : found ? [] : undated.splice(0)) {
        const path = join(folder, name);
        try {
          if (!(await stat(path)).isFile()) continue;
          yield* this.file(path, { needsDate, logged });
          found = true;
        } catch (error) {
          if (error instanceof UndatedError) undated.push(name);
          else if (!(error instanceof NoPositionsError)) unread.push(`${name}: ${causeOf(error)}`);
        }
      }
    }
    for (const name of undated) unread.push(`${name}: it has no date, and others have`);
    const example = unread.length > 0 ? ` (${unread[0]})` : '';
    if (!found) throw new InputError(`the folder has no tracks${example}`);
    if (unread.length > 0) this.notice(folder, `passed over ${count(unread.length, 'file')}${example}`);
  }

  async *file(path: string, { needsDate = false, logged = new Set<string>() } = {}): AsyncGenerator<Report[]> {
    const input = await openInput(path);
    const { chunks, file } = input;
    const name = path === STANDARD_INPUT ? undefined : basename(path);
    const notices: string[] = [];
    const flushNotices = () => {
      for (const text of notices.splice(0)) if (!logged.has(text) && logged.add(text)) this.notice(path, text);
    };
    const notice = (text: string) => notices.push(text);
    const reader = new ReportReader({ chunks, file, name, trackNames: this.trackNames, notice }, this.options);
    let hasFix = false;
    try {
      for await (const batch of reader) {
        if (needsDate && !hasFix && !reader.dated) throw new UndatedError();
        hasFix ||= batch.some(isFix);
        flushNotices();
        this.progress?.show(displayName(path), input.bytesRead(), file?.byteLength);
        this.options.onBatch?.(batch);
        yield batch;
      }
    } finally {
      await input.close();
    }
    flushNotices();
    this.options.onFileEnd?.(reader);
    const skipped = summariseSkips(reader, hasFix);
    if (skipped) this.notice(path, skipped);
  }

  private notice(path: string, text: string) {
    this.progress?.clear();
    this.options.notice?.(`${displayName(path)}: ${text}`);
  }
}

const displayName = (path: string) => (path === STANDARD_INPUT ? 'standard input' : path);
const count = (number: number, noun: string) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
