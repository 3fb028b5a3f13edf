import { ReportReader } from '../reader/report-reader.ts';

export const bytesOf = (content) => (typeof content === 'string' ? new TextEncoder().encode(content) : content);

export function chunked(bytes, size) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

/** All that comes of reading text or bytes, in chunks of `chunkSize`. */
export async function read(content, { chunkSize = 65536, name, now, ...options } = {}) {
  const notices = [];
  const reports = [];
  const chunks = chunked(bytesOf(content), chunkSize);
  const reading = new ReportReader({ chunks, name, now, notice: (text) => notices.push(text) }, options);
  for await (const batch of reading) reports.push(...batch);
  const { format, skipped, skips, dated, clock } = reading;
  return { reports, notices, format, skipped, skips, dated, clock };
}

export async function gather(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export const seconds = (iso) => Date.parse(iso) / 1000;
