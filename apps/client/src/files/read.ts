import { type Fix, isFix, type Report } from '@datablock/core';
import { InputError, type ReadOptions, ReportReader, summariseSkips } from '@datablock/feeds';
import { BEYOND_THE_PAGE, MAX_REPORTS } from './limits.ts';
import type { FoundTable, Preview } from './messages.ts';

const CHUNK_BYTES = 256 * 1024;
/** A preview stops after the first number of positions, and shows the second number of them. */
const PREVIEW_REPORTS = 5000;
const PREVIEW_ROWS = 3;

export function readerOf(
  file: File,
  options: ReadOptions,
  notice: (text: string) => void,
  progress: (share: number) => void = () => undefined,
): ReportReader {
  // Progress is counted in bytes read, because some formats are not read from start to end.
  let taken = 0;
  async function slice(start: number, end = file.size) {
    const bytes = await file.slice(start, end).arrayBuffer();
    progress(Math.min((taken += bytes.byteLength) / file.size, 1));
    return bytes;
  }
  async function* chunks() {
    for (let at = 0; at < file.size; at += CHUNK_BYTES) yield new Uint8Array(await slice(at, at + CHUNK_BYTES));
  }

  return new ReportReader(
    { chunks: chunks(), file: { byteLength: file.size, slice }, name: file.name, notice },
    options,
  );
}

export async function* readFile(reader: ReportReader, notice: (text: string) => void): AsyncGenerator<Report[]> {
  let [count, positioned] = [0, false];
  for await (const batch of reader) {
    if ((count += batch.length) > MAX_REPORTS)
      throw new InputError(`it has over ${MAX_REPORTS.toLocaleString('en')} reports; ${BEYOND_THE_PAGE}`);
    positioned ||= batch.some(isFix);
    yield batch;
  }
  const skipped = summariseSkips(reader, positioned);
  if (skipped) notice(skipped);
}

export function problemOf(error: unknown): string {
  if (error instanceof DOMException) return 'it cannot be read: it is a folder, or has been moved or changed';
  return error instanceof Error ? error.message : String(error);
}

export async function readPreview(file: File, options: ReadOptions): Promise<Preview> {
  const notices: string[] = [];
  const notice = (text: string) => void notices.push(text);
  const reader = readerOf(file, options, notice);
  let fixes: Fix[] = [];
  let problem: string | undefined;
  try {
    for await (const batch of readFile(reader, notice)) {
      fixes = fixes.concat(batch.filter(isFix));
      if (fixes.length >= PREVIEW_REPORTS) break;
    }
  } catch (error) {
    problem = problemOf(error);
  }
  const counts = { targets: new Set(fixes.map(({ id }) => id)).size, reports: fixes.length };
  const isWhole = fixes.length < PREVIEW_REPORTS;
  return {
    format: reader.format,
    table: reader.table,
    fixes: fixes.slice(0, PREVIEW_ROWS),
    ...counts,
    isWhole,
    notices,
    problem,
  };
}

/** A file in no known format may still be a table whose columns the user can name, if two of them hold numbers. */
export async function findTable(file: File): Promise<FoundTable> {
  for (const format of ['csv', 'json']) {
    const { table } = await readPreview(file, { format });
    const numeric = table?.columns.filter(({ examples }) => examples.some((text) => /^[-+(]?\d/.test(text))) ?? [];
    if (numeric.length >= 2) return { format, table };
  }
  return {};
}
