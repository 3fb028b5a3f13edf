import { expect, test } from 'vitest';
import { correctedOptions, withField } from './corrections.ts';
import { findTable, readPreview } from './read.ts';

const file = new File(['time,id,lat,lon,v,v,alt_m\n1700000000,a,1,2,30,40,50\n'], 'a.csv');

async function corrected(...choices) {
  const { table: description } = await readPreview(file, {});
  const choose = (all, [index, field]) => withField(all, { index, field, was: description.columns[index].fields });
  const options = correctedOptions({ file, options: {}, description }, choices.reduce(choose, { fields: [] }));
  return (await readPreview(file, options)).fixes[0];
}

test('a column is told from another of its name, and one can be left unread', async () => {
  expect(await corrected([5, 'course'], [6, ''])).toEqual({ id: 'a', time: 1.7e9, lat: 1, lon: 2, course: 40 });
});

test('fields that a column only passes through keep their own columns', async () => {
  const fix = await corrected([4, 'lat'], [4, 'position'], [4, 'altitude'], [4, 'course']);
  expect(fix).toMatchObject({ lat: 1, lon: 2, altitude: 50, course: 30 });
});

test('the coordinates can be swapped', async () => {
  expect(await corrected([2, 'lon'], [3, 'lat'])).toMatchObject({ lat: 2, lon: 1 });
});

test.each([
  ['p;q\n1;2\n3;4\n', 'csv'],
  ['[{"p":1,"q":2}]', 'json'],
  ['{"ok":true,"items":[{"p":1,"q":2}]}', 'json'],
  ['Dear Sir,\nthank you.\n', undefined],
])('%j, which is refused, is offered as %s', async (text, format) => {
  const found = await findTable(new File([text], 'a'));
  expect(found.format).toBe(format);
  if (format) expect(found.table.columns.map(({ name }) => name).slice(-2)).toEqual(['p', 'q']);
});
