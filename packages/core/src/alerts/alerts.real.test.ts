import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadReports } from '../../../../apps/server/src/files/read.ts';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { DEFAULT_SETTINGS } from '../plan/settings.ts';
import { LiveTraffic } from '../tracks/live-traffic.ts';
import { Alerts } from './alerts.ts';

/** How many pairs alert with the default limits. */
async function alertingPairs(path) {
  const reports = await loadReports([join(SHARED, 'data', path)]);
  const [traffic, alerts, pairs] = [new LiveTraffic(), new Alerts(), new Set()];
  for (let time = reports[0].time, read = 0; read < reports.length; time += 2) {
    while (reports[read]?.time <= time) traffic.add([reports[read++]], time);
    traffic.expire(time);
    for (const { type, ids } of alerts.update([...traffic.tracks()], time, DEFAULT_SETTINGS.alertLimits))
      if (type !== 'emergency') pairs.add(String(ids));
  }
  return pairs.size;
}

// These are the counts in docs/alerts.md. A change that raises one has to be looked into.
test.each([
  ['tables/europe-2019-01-01.parquet', 21],
  ['tables/heathrow-2017-08-02.csv.gz', 16],
  ['asterix/baltic-cat062.ff', 2],
  ['readsb/nevada-2023-08-29.jsonl.gz', 1],
  ['tables/new-york-ais-2020-06-30.csv.gz', 7],
])('%s raises %i alerts', async (path, count) => {
  expect(await alertingPairs(path)).toBe(count);
});
