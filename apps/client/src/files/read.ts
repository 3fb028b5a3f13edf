import { isFix, type Report } from '@datablock/core';
import { InputError, ReportReader, summariseSkips } from '@datablock/feeds';
import { BEYOND_THE_PAGE, MAX_REPORTS } from './limits.ts';

const CHUNK_BYTES = 256 * 1024;

export async function* readFile(
  file: File,
  notice: (text: string) => void,
  progress: (share: number) => void,
): AsyncGenerator<Report[]> {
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

  const reading = new ReportReader({
    chunks: chunks(),
    file: { byteLength: file.size, slice },
    name: file.name,
    notice,
  });
  let [count, positioned] = [0, false];
  for await (const batch of reading) {
    if ((count += batch.length) > MAX_REPORTS)
      throw new InputError(`it has over ${MAX_REPORTS.toLocaleString('en')} reports; ${BEYOND_THE_PAGE}`);
    positioned ||= batch.some(isFix);
    yield batch;
  }
  const skipped = summariseSkips(reading, positioned);
  if (skipped) notice(skipped);
}
