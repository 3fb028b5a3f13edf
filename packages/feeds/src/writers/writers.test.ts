import { KINDS } from '@datablock/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { validate } from '../decoder/validate.ts';
import { collectAll, readInput } from '../testing/read.ts';
import { writeCsv } from './csv.ts';
import { mergeIntoFixes } from './fixes.ts';
import { writeGeoJson } from './geojson.ts';

const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...`=+-@'",; #01aÆ船🚌`), minLength: 1 }),
  fc.constantFrom('007', '70', '1e3'),
);
const number = (min, max) => fc.double({ min, max, noNaN: true }).map((value) => value + 0);
const TEXTS = ['id', 'name', 'registration', 'type', 'origin', 'destination', 'status'];
const anyFix = fc
  .record(
    {
      ...Object.fromEntries(TEXTS.map((field) => [field, text])),
      ...{ time: number(1e9, 2e9), lat: number(-90, 90), lon: number(-180, 180), kind: fc.constantFrom(...KINDS) },
      ...{ altitude: number(-100, 2e4), selectedAltitude: number(0, 2e4), verticalRate: number(-90, 90) },
      ...{ speed: number(0, 300), course: number(0, 359), heading: number(0, 359), onGround: fc.boolean() },
      ...{
        squawk: fc.constant('0021'),
        category: fc.constant('A3'),
        emergency: fc.constant('none'),
        simulated: fc.boolean(),
      },
    },
    { requiredKeys: ['id', 'time', 'lat', 'lon'] },
  )
  .map(validate)
  .filter((fix) => typeof fix !== 'string');

test.each([writeCsv, writeGeoJson])('what $name writes reads back exactly, with no guess', async (write) => {
  const property = fc.asyncProperty(fc.array(anyFix, { minLength: 1 }), async (fixes) => {
    const { reports, notices } = await readInput(
      (await collectAll(write([[], fixes.slice(0, 1), fixes.slice(1)]))).join(''),
    );
    expect({ reports, notices }).toEqual({ reports: fixes, notices: [] });
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a time with no date reads back exactly, and still has none', async () => {
  const fixes = [1 / 3, 86_400.7].map((time) => validate({ id: 'a', time, lat: 1, lon: 2 }));
  expect(await readInput((await collectAll(writeCsv([fixes]))).join(''))).toMatchObject({
    reports: fixes,
    dated: false,
  });
});

test('no text in CSV is a formula, and numbers stay numbers', async () => {
  const [header, row] = await collectAll(
    writeCsv([[{ time: 1.7e9 + 0.25, id: '@a', lat: -1, lon: 0, name: '=SUM(1,2)' }]]),
  );
  expect(header).toMatch(/^time,id,lat,lon,kind,name,/);
  expect(row).toMatch(/^2023-11-14T22:13:20\.250Z,'@a,-1,0,,"'=SUM\(1,2\)",+\n$/);
});

test('GeoJSON has the longitude first, and is whole when empty', async () => {
  const parse = async (fixes) => JSON.parse((await collectAll(writeGeoJson([fixes]))).join('')).features;
  expect((await parse([{ time: 0, id: 'a', lat: 1, lon: 2, altitude: 3 }]))[0].geometry.coordinates).toEqual([2, 1, 3]);
  expect(await parse([])).toEqual([]);
});

test('a name that comes without a position reaches every fix, and a speed only the next few', async () => {
  const fix = (time) => ({ id: 'a', time, lat: 1, lon: 2 });
  const reports = [fix(0), { id: 'a', time: 1, speed: 5 }, fix(2), fix(100), { id: 'a', time: 101, name: 'Late' }];
  expect((await collectAll(mergeIntoFixes(() => reports.map((report) => [report])))).flat()).toEqual(
    [fix(0), { ...fix(2), speed: 5 }, fix(100)].map((one) => ({ ...one, name: 'Late' })),
  );
});
