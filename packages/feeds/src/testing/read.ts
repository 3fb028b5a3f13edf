import { ReportReader } from '../reader/report-reader.ts';

export const bytesOf = (content) => (typeof content === 'string' ? new TextEncoder().encode(content) : content);

function chunked(bytes, size) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

/** The content is read in chunks of `chunkSize`, and the result has everything that the reader gave. */
export async function readInput(content, { chunkSize = 65536, name, now, ...options } = {}) {
  const notices = [];
  const reports = [];
  const chunks = chunked(bytesOf(content), chunkSize);
  const reader = new ReportReader({ chunks, name, now, notice: (text) => notices.push(text) }, options);
  for await (const batch of reader) reports.push(...batch);
  const { format, skipped, skips, dated, clock, table } = reader;
  return { reports, notices, format, skipped, skips, dated, clock, table };
}

export async function collectAll(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export const epochSeconds = (iso) => Date.parse(iso) / 1000;
