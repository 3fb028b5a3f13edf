import { isFix } from '@datablock/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { loadReports } from './read.ts';

const load = (path) => loadReports([join(SHARED, 'data', path)]);
const figures = JSON.parse(readFileSync(join(SHARED, 'data', 'expected.json'), 'utf8'));

test.each(figures.filter(({ path }) => /^(tables\/.*\.csv|readsb\/)/.test(path)))('$path', async (expected) => {
  const fixes = (await load(expected.path)).filter(isFix);
  expect(fixes.length).toBe(expected.reports);
  expect(new Set(fixes.map(({ id }) => id)).size).toBe(expected.targets);
  expect(fixes[0].time).toBeCloseTo(Date.parse(expected.start) / 1000, 2);
  expect(fixes.at(-1).time).toBeCloseTo(Date.parse(expected.end) / 1000, 2);
  const [lons, lats] = [fixes.map(({ lon }) => lon), fixes.map(({ lat }) => lat)];
  const box = [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
  box.forEach((edge, i) => expect(edge).toBeCloseTo(expected.bbox[i], 3));
});

test.each(['baltic', 'europe', 'harbour', 'heathrow'])('the scene %s is read as it is written', async (scene) => {
  const path = join(SHARED, 'referee', 'scenes', `${scene}.csv.gz`);
  const rows = gunzipSync(readFileSync(path)).toString().trim().split('\n').slice(1);
  const expected = rows
    .map((row) => row.split(','))
    .map(([time, id, lat, lon, kind]) => ({ id, time: Date.parse(time) / 1000, lat: +lat, lon: +lon, kind }));
  const notices = [];
  expect(await loadReports([path], { notice: (text) => notices.push(text) })).toEqual(expected);
  expect(notices).toEqual([]);
});

test("Heathrow's arrivals are aircraft, in feet, knots and feet a minute", async () => {
  const [first] = await load('tables/heathrow-2017-08-02.csv.gz');
  expect(first.kind).toBe('aircraft');
  expect(first.altitude).toBeCloseTo(4424.2, 1);
  expect(first.speed).toBeCloseTo(160.8, 1);
  expect(first.verticalRate).toBeCloseTo(-0.656, 2);
});

test("New York's vessels have their courses mended, and their unknowns left out", async () => {
  const reports = await load('tables/new-york-ais-2020-06-30.csv.gz');
  expect(reports[0]).toMatchObject({ kind: 'vessel', name: 'SAMUEL I NEWHOUSE', registration: 'WYR3371', course: 349 });
  expect(reports[0]).toMatchObject({ type: 'passenger', status: 'under way' });
  expect(reports.filter(({ course }) => course === undefined).length).toBe(777);
  expect(reports.filter(({ heading }) => heading === undefined).length).toBe(3606);
});

test("Liverpool's buses are vehicles on route 14", async () => {
  expect((await load('tables/liverpool-buses-2026-01-26.csv'))[0]).toMatchObject({ kind: 'vehicle', type: '14' });
});
