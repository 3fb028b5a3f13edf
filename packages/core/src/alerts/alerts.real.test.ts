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

/** The pairs that alert with the default limits, and those that get no more than a caution. */
function alertingPairs(reports) {
  const [traffic, alerts, pairs, cautions] = [new LiveTraffic(), new AlertDetector(), new Map(), new Map()];
  for (let time = reports[0].time, read = 0; read < reports.length; time += 2) {
    while (reports[read]?.time <= time) traffic.add([reports[read++]], time);
    traffic.expire(time);
    for (const { type, ids } of alerts.update([...traffic.tracks()], time, DEFAULT_SETTINGS.alertLimits, {
      cautions: true,
    })) {
      const found = type === 'caution' ? cautions : pairs;
      if (type !== 'emergency' && !found.has(String(ids))) found.set(String(ids), { ids, raised: time });
    }
  }
  return [[...pairs.values()], [...cautions.values()].filter(({ ids }) => !pairs.has(String(ids)))];
}

// These are the counts in docs/alerts.md. A change that raises one has to be looked into.
test.each([
  ['tables/europe-2019-01-01.parquet', 7, 5, 21, 9],
  ['tables/heathrow-2017-08-02.csv.gz', 15, 14, 5, 3],
  ['asterix/baltic-cat062.ff', 2, 1, 1, 0],
  ['readsb/nevada-2023-08-29.jsonl.gz', 1, 1, 0, 0],
])('%s raises %i alerts, of which %i are borne out, and %i cautions, of which %i are', async (path, ...counts) => {
  const reports = await load(path);
  const countsOf = (pairs) => [pairs.length, pairs.filter((pair) => isBorneOut(reports, pair)).length];
  expect(alertingPairs(reports).flatMap(countsOf)).toEqual(counts);
});

test('an hour of New York harbour raises 7 alerts', async () => {
  expect(alertingPairs(await load('tables/new-york-ais-2020-06-30.csv.gz'))[0]).toHaveLength(7);
});
