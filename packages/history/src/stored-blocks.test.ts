import { type Report, seededRandom } from '@datablock/core';
import { expect, test } from 'vitest';
import { encodeBlock, packBlock, unpackBlock } from './recording/block.ts';
import { joinBlocks } from './recording/join.ts';
import { newBlockKey, readBlocks, type StoredBlock } from './stored-blocks.ts';

const random = seededRandom(1);
const sometimes = (fields: object) => (random() < 0.5 ? fields : {});

/** Twenty targets report once a second, some of them late, and each with fields that come and go. */
const REPORTS: Report[] = Array.from({ length: 4000 }, (_, n) => ({
  id: `t${n % 20}`,
  time: (n * 50 - (n % 7 === 0 ? 3001 : 0)) / 1000,
  ...(n % 97 === 0
    ? { edits: [{ field: 'note', value: `${n}`, time: 0 }] }
    : {
        ...(n % 3 !== 0 && { lat: n % 20, lon: n / 100 }),
        ...sometimes({ name: `N${n % 3}`, onGround: n % 2 === 0 }),
        ...sometimes({ speed: n % 50, own: { [`k${n % 4}`]: n }, country: 'DE' }),
      }),
}));
const inTimeOrder = (reports: Report[]) => reports.toSorted((a, b) => a.time - b.time);
const inBlocksOf = (size: number) =>
  Array.from({ length: REPORTS.length / size }, (_, i) => packBlock(REPORTS.slice(i * size, (i + 1) * size)));

const stored = (size: number, more = {}): StoredBlock[] =>
  inBlocksOf(size).map(({ bytes, summary: { start } }) => ({
    key: newBlockKey(),
    start,
    encoding: 'plain',
    load: () => bytes,
    ...more,
  }));

async function read(blocks: StoredBlock[], selection = {}) {
  const reports: Report[] = [];
  for await (const batch of readBlocks(
    blocks.toSorted((a, b) => a.start - b.start),
    selection,
  ))
    reports.push(...batch);
  return reports;
}

test('joined blocks are the block that their reports would have made', () => {
  const joined = encodeBlock(joinBlocks(inBlocksOf(10).map(({ bytes }) => unpackBlock(bytes))));
  expect(Buffer.from(joined.bytes).equals(packBlock(REPORTS).bytes)).toBe(true);
});

test('blocks that overlap in time give each report once and in order, also beside a copy', async () => {
  expect(await read(stored(10))).toEqual(inTimeOrder(REPORTS));
  expect(await read([...stored(100), ...stored(4000, { isCopy: true })])).toEqual(inTimeOrder(REPORTS));
});

test('the half-second blocks of an unfinished segment are downsampled as much as one large block', async () => {
  const selection = { after: 10, until: 190, spacing: 20 };
  const [loose, whole] = [await read(stored(10), selection), await read(stored(4000), selection)];
  expect(whole.length).toBeLessThan(REPORTS.length / 5);
  expect(loose).toEqual(whole);
});

test('a filter saves making the reports of other targets', async () => {
  const wanted = { has: (id) => id === 't1', covers: (_, lat) => lat === 5 };
  const expected = REPORTS.filter(({ id, edits }) => edits ?? ['t1', 't5'].includes(id));
  expect(await read(stored(4000), { wanted })).toEqual(inTimeOrder(expected));
});
