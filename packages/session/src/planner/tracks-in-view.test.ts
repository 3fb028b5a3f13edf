import { DEFAULT_SETTINGS, LIVE_CLOCK, LiveTraffic, seededRandom } from '@datablock/core';
import { encodeServerMessage } from '@datablock/proto';
import { expect, test, vi } from 'vitest';
import { Rig, T0, VIEW } from '../testing/rig.ts';
import { tracksInView } from './tracks-in-view.ts';

const many = (count, prefix, fields) =>
  Array.from({ length: count }, (_, i) => ({ id: prefix + i, kind: 'aircraft', time: T0, ...fields(i) }));
const HERE = { lon: VIEW.lon, lat: VIEW.lat };
const FAR = { lon: VIEW.lon - 170, lat: -40 };
const emergencies = (count, prefix, place) => many(count, prefix, () => ({ ...place, squawk: '7700' }));

test('emergencies keep within the cap, and those far away cost next to nothing', () => {
  const traffic = new LiveTraffic();
  const select = () =>
    tracksInView(traffic, { ...DEFAULT_SETTINGS, view: VIEW, selected: 'far7' }, LIVE_CLOCK, T0, true);
  const count = ({ tracks }, prefix) => tracks.filter(({ identity }) => identity.id.startsWith(prefix)).length;
  traffic.add(
    [...emergencies(2000, 'far', FAR), ...emergencies(60, 'here', HERE), ...many(10, 'calm', () => HERE)],
    T0,
  );
  const reads = [vi.spyOn(traffic, 'tracks'), vi.spyOn(traffic, 'emergencies')];
  const few = select();
  expect(['far', 'here', 'calm'].map((prefix) => count(few, prefix))).toEqual([51, 60, 10]);
  expect(few).toMatchObject({ omitted: 0, omittedEmergencies: 1949 });
  expect(reads[0].mock.results[0].value.length + reads[1].mock.results[0].value.tracks.length).toBeLessThan(200);

  traffic.add(emergencies(12_500, 'more', HERE), T0);
  const flood = select();
  expect([flood.tracks.length, count(flood, 'far'), count(flood, 'calm')]).toEqual([12_000, 51, 0]);
  expect(flood).toMatchObject({ omitted: 12_570 - 11_949, omittedEmergencies: 14_560 - 12_000 });
});

test('the widest alert limits give a short list, which says how many it leaves out', () => {
  const random = seededRandom(1);
  const fleet = many(1000, 'a', () => ({
    lon: HERE.lon + 4 * random() - 2,
    lat: HERE.lat + 2 * random() - 1,
    altitude: 10_000,
    speed: 200,
    course: 360 * random(),
  }));
  const alertLimits = { lateral: 200_000, vertical: 200_000, lookAhead: 3600, vesselRange: 0, vesselLookAhead: 0 };
  const rig = new Rig([...fleet, ...emergencies(80, 'far', FAR)], {
    alertLimits,
    view: { ...VIEW, zoom: 6 },
    maxLabels: 1,
  });
  rig.runTo(8);
  const update = rig.updates.findLast(({ alerts }) => alerts);
  expect(update.alerts.list).toHaveLength(500);
  expect(update.alerts.omitted).toBeGreaterThan(500);
  expect(update.alerts.isPartial).toBe(true);
  expect(encodeServerMessage({ update: { ...update, targets: [] } }).length).toBeLessThan(25_000);
});
