import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { readInput } from '../testing/read.ts';
import { ReportReader } from './report-reader.ts';

// In two toy formats every byte is a latitude. One is read as a stream, and the other from its end.
vi.mock('./registry.ts', () => {
  const fix = (lat) => ({ id: 'a', time: 1, lat, lon: 0 });
  const formats = {
    stream: {
      decodeBytes: (context) => ({ push: (bytes) => bytes.forEach((lat) => context.report(fix(lat))), end() {} }),
    },
    file: {
      async *decodeFile(file, context) {
        for (let at = file.byteLength - 1; at >= 0; at--) {
          yield context.report(fix(new Uint8Array(await file.slice(at, at + 1))[0]));
        }
      },
    },
  };
  return { sniffFormat: (_, { format }) => formats[format] };
});

const BYTES = Uint8Array.of(1, 2, 200, 3);
const lats = (reports) => reports.map(({ lat }) => lat);

test('a binary format gets its bytes untouched, and its reports are validated', async () => {
  const { reports, skips } = await readInput(gzipSync(BYTES), { format: 'stream', chunkSize: 3 });
  expect([lats(reports), skips]).toEqual([[1, 2, 3], ['latitude 200 is not between -90 and 90']]);
});

test('a format that needs random access reads a stream too', async () => {
  expect(lats((await readInput(BYTES, { format: 'file', chunkSize: 1 })).reports)).toEqual([3, 2, 1]);
});

test.each([
  ['is read in place', BYTES, true],
  ['is decompressed first, if it is gzip', new Uint8Array(gzipSync(BYTES)), false],
])('a file %s', async (_, bytes, inPlace) => {
  const slice = vi.fn((start, end) => bytes.buffer.slice(start, end));
  const batches = [];
  const reader = new ReportReader({ chunks: [bytes], file: { byteLength: bytes.length, slice } }, { format: 'file' });
  for await (const batch of reader) batches.push(lats(batch));
  expect(batches).toEqual([[3], [2], [1]]);
  expect(slice.mock.calls.some(([start]) => start === 3)).toBe(inPlace);
});
