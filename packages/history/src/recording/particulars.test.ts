import { expect, test } from 'vitest';
import { packBlock, unpackBlock } from './block.ts';
import { reportsOf } from './rows.ts';

const fix = (time, more = {}) => ({ id: 'a', time, lat: 50, lon: 8, ...more });

test("a feed's particulars are recorded, and are gathered when its reports are downsampled", () => {
  const reports = [fix(0), fix(1, { hull: '100,20,8,8' }), fix(2, { country: 'NO', military: false }), fix(3)];
  const block = unpackBlock(packBlock(reports).bytes);
  expect(reportsOf(block)).toEqual(reports);
  expect(Object.assign({}, ...reportsOf(block, { spacing: 60 }))).toEqual(Object.assign({}, ...reports));
});

test('a damaged particular costs only itself', () => {
  const block = unpackBlock(packBlock([fix(0, { model: 'x' })]).bytes);
  block.texts.at(-1).values[0] = '{"model":"x","country":"no such","hull":"1e999,0,0,0","lat":0}';
  expect(reportsOf(block)).toEqual([fix(0, { model: 'x' })]);
});
