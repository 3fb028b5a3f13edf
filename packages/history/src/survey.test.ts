import { expect, test } from 'vitest';
import { loadHistory } from './external-sort.ts';
import { surveyHistory } from './survey.ts';
import { flights, START } from './testing/flights.ts';

const survey = async (...reports) => surveyHistory(await loadHistory([reports.flat()]));
const fix = (id, seconds, lon = 8, lat = 50) => ({ id, time: START + seconds, lon, lat });
const many = (length, make) => Array.from({ length }, (_, i) => make(i));
const drive = (count, from = 0) => many(count, (i) => fix('van', from + i * 10, 8 + (from / 10 + i) / 1000));
const YEAR = 365 * 86_400;

test.for([
  ['one from 1970', [fix('f0', 5 - START, 100, 10)]],
  ['one from next century, and one from yesterday', [fix('f1', 80 * YEAR, -70), fix('x', -86_400, 20)]],
  ['one that is off by a time zone', [fix('f2', 5 * 3600)]],
  ['stale ones of every age', many(12, (i) => fix(`x${i}`, -30 * 1.6 ** i, 30))],
  ['stale ones that each poll repeats', many(200, (i) => fix(`x${i % 4}`, -900 * (1 + (i % 4)), 30))],
  ['a device whose clock is years behind', many(100, (i) => fix('x', i - 20 * YEAR, 30))],
])('outliers decide neither the times nor the bounds, and can still be read: %s', async ([, outliers]) => {
  for (const traffic of [flights(), flights({ count: 20 })]) {
    const [clean, history] = [await survey(traffic), await survey(traffic, outliers)];
    expect(history).toMatchObject({ start: clean.start, end: clean.end, bounds: clean.bounds });
    expect(history.counts).not.toContain(0);
    const { start, end, outliers: count } = history.survey.extent;
    expect(count).toBe(outliers.length);
    expect([...history.read(start - 1, end)].flat()).toHaveLength(traffic.length + count);
  }
});

test('a history too large for memory has the same main span', async () => {
  const history = await survey(flights({ count: 900 }), [fix('f0', -YEAR, 100), fix('x', 9000, 100)]);
  expect(history).toMatchObject({ start: START, end: START + 600, survey: { extent: { outliers: 2 } } });
  expect(history.bounds[2]).toBeLessThan(20);
});

test.for([
  ['a van that reports hourly once parked', [drive(200), many(8, (i) => fix('van', 5600 + i * 3600, 8.2))]],
  ['a van that reports once more from where it parked', [drive(200), fix('van', 30_000, 8.1991)]],
  ['a van that reports hourly until it leaves', [many(5, (i) => fix('van', -3600 * (i + 1))), drive(200)]],
  ['a short trip hours before a long one', [drive(30), drive(900, 20_000)]],
  ['two trips a year apart', [drive(100), many(80, (i) => fix('van', YEAR + i))]],
  ['a last fix after a tunnel', [drive(200), fix('van', 2200, 8.22)]],
  ['a poll every five minutes', many(600, (i) => fix(`b${i % 100}`, 300 * Math.floor(i / 100)))],
])('real traffic is no outlier: %s', async ([, reports]) => {
  expect((await survey(...reports)).survey).toMatchObject({ extent: undefined, isSnapshot: false });
});

test('a snapshot ends at its moment, and its bounds take in its edges but not a far outlier', async () => {
  const fresh = many(300, (i) => fix(`s${i}`, -(i % 7), 8 + i / 100, 50 + (i % 10) / 10));
  const history = await survey(fresh, fresh.slice(0, 200), fix('old', -4000, 120), fix('early', YEAR));
  expect(history).toMatchObject({ start: START - 6, end: START, survey: { isSnapshot: true } });
  expect(history.bounds).toEqual([8, 50, 10.99, 50.9].map((edge) => expect.closeTo(edge)));
});

test('the bounds of a few tracks hold all of them, but no glitch', async () => {
  const track = drive(1000);
  const glitches = [fix('van', -1, 60, 20), fix('van', 5005, -30, 5)];
  const history = await survey(track, glitches);
  expect(history.survey.hasFewTargets).toBe(true);
  expect(history.bounds).toEqual([8, 50, 8.999, 50].map((edge) => expect.closeTo(edge)));
  expect((await survey(flights({ count: 13 }))).survey.hasFewTargets).toBe(false);
});
