import { isFix, type Report } from '@datablock/core';
import { InputError, NoPositionsError, type ReadOptions, ReportReader, verdictOn } from '@datablock/feeds';
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { causeOf } from '../errors.ts';
import { openInput, STANDARD_INPUT } from './input.ts';
import { ProgressLine } from './progress.ts';

export interface FileOptions extends ReadOptions {
  /** Told of each guess, and of what was skipped, in a line that starts with the file's path. With it, a terminal shows progress. */
  notice?: (text: string) => void;
  /** Shown each batch of reports, before it is passed on. */
  onBatch?: (reports: Report[]) => void;
  /** Told of each file that has been read to its end. */
  finished?: (reading: ReportReader) => void;
}

/** A file that is put off, because beside dated ones it would start the traffic in 1970. */
class Undated extends Error {}

/** Every report of the files and folders, in time order. */
export async function loadReports(paths: string[], options: FileOptions = {}): Promise<Report[]> {
  const reports: Report[] = [];
  for await (const batch of readReports(paths, options)) for (const report of batch) reports.push(report);
  return reports.sort((a, b) => a.time - b.time);
}

/** The reports of files and folders, in batches as they are stored. An error is one line that starts with the path. */
export async function* readReports(paths: string[], options: FileOptions = {}): AsyncGenerator<Report[]> {
  const reader = new Reader(options);
  // One of several snapshots may well have been taken of an empty sky.
  const vacant: string[] = [];
  for (const path of paths) {
    try {
      const isFolder = path !== STANDARD_INPUT && (await stat(path)).isDirectory();
      yield* isFolder ? reader.folder(path) : reader.file(path);
    } catch (error) {
      const line = `${shown(path)}: ${causeOf(error)}`;
      if (!(error instanceof NoPositionsError) || vacant.push(line) === paths.length)
        throw new Error(line, { cause: error });
    } finally {
      reader.progress?.clear();
    }
  }
  for (const line of vacant) options.notice?.(line);
}

class Reader {
  readonly progress?: ProgressLine;
  private readonly trackNames = new Map<string, number>();

  constructor(private readonly options: FileOptions) {
    if (options.notice && process.stderr.isTTY) this.progress = new ProgressLine(process.stderr);
  }

  /** Passes over whatever else lies in the folder. What many of its files have to say is said once. */
  async *folder(folder: string): AsyncGenerator<Report[]> {
    const names = (await readdir(folder, { recursive: true })).filter((name) => !/(^|[\\/])\./.test(name)).sort();
    const unread: string[] = [];
    const undated: string[] = [];
    const said = new Set<string>();
    let found = false;
    for (const needsDate of [true, false]) {
      for (const name of needsDate ? names : found ? [] : undated.splice(0)) {
        const path = join(folder, name);
        try {
          if (!(await stat(path)).isFile()) continue;
          yield* this.file(path, { needsDate, said });
          found = true;
        } catch (error) {
          if (error instanceof Undated) undated.push(name);
          else if (!(error instanceof NoPositionsError)) unread.push(`${name}: ${causeOf(error)}`);
        }
      }
    }
    for (const name of undated) unread.push(`${name}: it has no date, and others have`);
    const example = unread.length > 0 ? ` (${unread[0]})` : '';
    if (!found) throw new InputError(`the folder has no tracks${example}`);
    if (unread.length > 0) this.notice(folder, `passed over ${count(unread.length, 'file')}${example}`);
  }

  async *file(path: string, { needsDate = false, said = new Set<string>() } = {}): AsyncGenerator<Report[]> {
    const input = await openInput(path);
    const { chunks, file } = input;
    const name = path === STANDARD_INPUT ? undefined : basename(path);
    const notices: string[] = [];
    const tell = () => {
      for (const text of notices.splice(0)) if (!said.has(text) && said.add(text)) this.notice(path, text);
    };
    const { trackNames } = this;
    const reading = new ReportReader(
      { chunks, file, name, trackNames, notice: (text) => notices.push(text) },
      this.options,
    );
    let positioned = false;
    try {
      for await (const batch of reading) {
        if (needsDate && !positioned && !reading.dated) throw new Undated();
        positioned ||= batch.some(isFix);
        tell();
        this.progress?.show(shown(path), input.taken(), file?.byteLength);
        this.options.onBatch?.(batch);
        yield batch;
      }
    } finally {
      await input.close();
    }
    tell();
    this.options.finished?.(reading);
    const skipped = verdictOn(reading, positioned);
    if (skipped) this.notice(path, skipped);
  }

  private notice(path: string, text: string) {
    this.progress?.clear();
    this.options.notice?.(`${shown(path)}: ${text}`);
  }
}

const shown = (path: string) => (path === STANDARD_INPUT ? 'standard input' : path);
const count = (number: number, noun: string) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
