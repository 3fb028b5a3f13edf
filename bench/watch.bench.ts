// What the server's watch rules and alerts cost over 20,000 invented targets, which are tested once a second.
import {
  AlertDetector,
  DEFAULT_SETTINGS,
  destination,
  LiveTraffic,
  type LonLat,
  type Profile,
  rulesOfProfile,
  seededRandom,
  Watcher,
} from '@datablock/core';
import type { FeatureCollection } from 'geojson';
import { bar, mean, note } from './kit/measure.ts';

const [ZONES, CORNERS, TARGETS, SECONDS] = [100, 200, 20_000, 30];

const random = seededRandom(1);
const somewhere = (): LonLat => [20 * random(), 42 + 12 * random()];

/** Each zone is a ragged ring about 100 km across, and together they cover about a third of the traffic. */
const layers = Array.from({ length: ZONES }, (_, i) => {
  const center = somewhere();
  const ring = Array.from({ length: CORNERS }, (_, k) =>
    destination(center, (360 * k) / CORNERS, 45_000 + 20_000 * random()),
  );
  const geometry = { type: 'Polygon' as const, coordinates: [[...ring, ring[0]]] };
  const features: FeatureCollection = {
    type: 'FeatureCollection',
    features: [{ type: 'Feature', geometry, properties: {} }],
  };
  return { name: `zone ${i}`, features };
});
const fleet = Array.from({ length: TARGETS }, (_, i) => ({
  id: `t${i}`,
  kind: 'aircraft' as const,
  start: somewhere(),
  course: 360 * random(),
  speed: 100 + 150 * random(),
  altitude: 305 * Math.round(5 + 35 * random()),
}));

function watcherOf(more: Partial<Profile['watch'][number]>) {
  const watch = layers.map(({ name }) => ({ name, inside: name, ...more }));
  const rules = rulesOfProfile({ version: 1, fields: {}, labels: [], layers: [], watch }, layers);
  return Object.assign(new Watcher(), { rules });
}

/** This is processor time, with that of the garbage collector's threads. */
function cpuSeconds(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const [traffic, detector] = [new LiveTraffic(), new AlertDetector()];
const cases = Object.entries({
  zones: {},
  'zones with a test of fields, predicted 120 s ahead': { ahead: 120, when: { altitude: { min: 2000 } } },
}).map(([name, rule]) => ({ name, watcher: watcherOf(rule), costs: [] as number[], events: 0 }));
const [tracking, probing]: number[][] = [[], []];

for (let time = 0; time < SECONDS; time++) {
  const reports = fleet.map(({ start, ...target }) => {
    const [lon, lat] = destination(start, target.course, target.speed * time);
    return { ...target, time, lon, lat };
  });
  tracking.push(cpuSeconds(() => traffic.add(reports, time)));
  for (const one of cases)
    one.costs.push(cpuSeconds(() => (one.events += one.watcher.update(traffic, time, time).length)));
  probing.push(cpuSeconds(() => detector.update(traffic.tracks(), time, DEFAULT_SETTINGS.alertLimits)));
}

for (const { name, costs, events } of cases) {
  bar(`${ZONES} ${name}, share of a core`, mean(costs), { atMost: 0.1 });
  note('  as a share of the cost of tracking the same targets', mean(costs) / mean(tracking));
  note('  events', events);
}
note('conflicts among all the targets, share of a core', mean(probing));
