import { expect, test, vi } from 'vitest';
import { readerOf, readFile } from './read.ts';

vi.mock('./limits.ts', async (original) => ({ ...(await original()), MAX_REPORTS: 3000 }));

/** The file's rows are long, so that it is read in several chunks. */
async function read(rows: number) {
  const lines = Array.from({ length: rows }, (_, i) => `${1.7e9 + i},a,52,4,${'x'.repeat(200)}\n`);
  const file = new File(['time,id,lat,lon,name\n', ...lines], 'a.csv');
  const shares = [];
  let count = 0;
  for await (const batch of readFile(
    readerOf(file, {}, vi.fn(), (share) => shares.push(share)),
    vi.fn(),
  ))
    count += batch.length;
  return { count, shares };
}

test('a file at the limit is read whole, with a progress that rises to the end', async () => {
  const { count, shares } = await read(3000);
  expect(count).toBe(3000);
  expect(shares).toEqual([expect.closeTo(0.4, 1), expect.closeTo(0.8, 1), 1]);
});

test('one report more is refused, with the way to play it', () =>
  expect(read(3001)).rejects.toThrow('it has over 3,000 reports; play it with "datablock replay"'));
