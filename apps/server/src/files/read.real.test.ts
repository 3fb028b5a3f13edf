import { REPORT_FIELDS } from '@datablock/core';
import { mergeIntoFixes, writeCsv, writeGeoJson } from '@datablock/feeds';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { temporaryFile } from '../testing/files.ts';
import { loadReports } from './read.ts';
import { summarizeFile } from './summary.ts';

const load = (path) => loadReports([join(SHARED, 'data', path)]);

/** These figures override expected.json where it is coarser than the data, or counts less of it. */
const CORRECTIONS = {
  // expected.json has this box to one decimal. These are the edges in gpsd's own answers.
  'ais/gpsd-sample.aivdm': { bbox: [-154.2017, 4.84, 137.0233, 87.065] },
  // expected.json counts only even and odd pairs. Like dump1090, we decode two later single frames by the last fix.
  'frames/atlanta-2025-07-29.csv': { bbox: [-84.5922, 33.7254, -84.2889, 34.4146] },
  // expected.json leaves out the milliseconds of the $PGHP lines.
  'ais/denmark-2010-06-11.nmea': { end: '2010-06-11T11:46:38.873Z' },
};
const stated = JSON.parse(readFileSync(join(SHARED, 'data', 'expected.json'), 'utf8'));
const figures = stated.map((entry) => ({ ...entry, ...CORRECTIONS[entry.path] }));

/** A figure of null is one that the file does not settle. */
test.each(figures)('$path has its expected figures', async (expected) => {
  const summary = await summarizeFile(join(SHARED, 'data', expected.path));
  expect(summary.targets).toBe(expected.targets);
  if (expected.reports !== null) expect(summary.reports).toBe(expected.reports);
  for (const edge of ['start', 'end']) {
    if (expected[edge] === null) expect(summary[edge]).toBeNull();
    else expect(Math.abs(Date.parse(summary[edge]) - Date.parse(expected[edge]))).toBeLessThanOrEqual(1);
  }
  summary.bbox.forEach((edge, i) => expect(edge).toBeCloseTo(expected.bbox[i], 3));
});

/** How a report was received is kept in recordings, and never in tables. */
const withoutReception = (fix) => Object.fromEntries(Object.entries(fix).filter(([field]) => field in REPORT_FIELDS));

test.each(figures)('$path is written as CSV and GeoJSON, and read back', async ({ path }) => {
  const reports = await load(path);
  const fixes = [];
  for await (const batch of mergeIntoFixes(() => [reports])) for (const fix of batch) fixes.push(withoutReception(fix));
  for (const write of [writeCsv, writeGeoJson]) {
    const back = await loadReports([temporaryFile('out', await text(write([fixes])))]);
    expect(back.length).toBe(fixes.length);
    const changed = back.findIndex((fix, i) => !isDeepStrictEqual(fix, fixes[i]));
    expect(back[changed]).toEqual(fixes[changed]);
  }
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
