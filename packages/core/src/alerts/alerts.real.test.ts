import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadReports } from '../../../../apps/server/src/files/read.ts';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { rangeAndBearing } from '../geometry/mercator.ts';
import { DEFAULT_SETTINGS } from '../plan/settings.ts';
import { LiveTraffic } from '../tracking/live-traffic.ts';
import { FOOT, NAUTICAL_MILE } from '../units.ts';
import { AlertDetector } from './alerts.ts';

const load = (path) => loadReports([join(SHARED, 'data', path)]);

/** An alert is borne out if the recorded tracks come this close within this many seconds. */
const LOSS = { lateral: 5 * NAUTICAL_MILE, vertical: 750 * FOOT, withinS: 150 };

function recordedAt(reports, time) {
  const i = reports.findIndex((report) => report.time > time);
  if (i < 1) return undefined;
  const [a, b] = [reports[i - 1], reports[i]];
  const between = (field) => a[field] + ((b[field] - a[field]) * (time - a.time)) / (b.time - a.time);
  return { place: [between('lon'), between('lat')], altitude: between('altitude') };
}

function isBorneOut(reports, { ids, raised }) {
  const ways = ids.map((id) => reports.filter((report) => report.id === id));
  return Array.from({ length: LOSS.withinS }, (_, after) => ways.map((way) => recordedAt(way, raised + after))).some(
    ([a, b]) =>
      a &&
      b &&
      Math.abs(a.altitude - b.altitude) < LOSS.vertical &&
      rangeAndBearing(a.place, b.place).range < LOSS.lateral,
  );
}

/** The pairs that alert with the default limits. */
function alertingPairs(reports) {
  const [traffic, alerts, pairs] = [new LiveTraffic(), new AlertDetector(), new Map()];
  for (let time = reports[0].time, read = 0; read < reports.length; time += 2) {
    while (reports[read]?.time <= time) traffic.add([reports[read++]], time);
    traffic.expire(time);
    for (const { type, ids } of alerts.update([...traffic.tracks()], time, DEFAULT_SETTINGS.alertLimits))
      if (type !== 'emergency' && !pairs.has(String(ids))) pairs.set(String(ids), { ids, raised: time });
  }
  return [...pairs.values()];
}

// These are the counts in docs/alerts.md. A change that raises one has to be looked into.
test.each([
  ['tables/europe-2019-01-01.parquet', 7, 5],
  ['tables/heathrow-2017-08-02.csv.gz', 15, 14],
  ['asterix/baltic-cat062.ff', 2, 1],
  ['readsb/nevada-2023-08-29.jsonl.gz', 1, 1],
])('%s raises %i alerts, of which %i are borne out', async (path, count, borneOut) => {
  const reports = await load(path);
  const pairs = alertingPairs(reports);
  expect([pairs.length, pairs.filter((pair) => isBorneOut(reports, pair)).length]).toEqual([count, borneOut]);
});

test('an hour of New York harbour raises 7 alerts', async () => {
  expect(alertingPairs(await load('tables/new-york-ais-2020-06-30.csv.gz'))).toHaveLength(7);
});
