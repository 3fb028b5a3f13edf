import { seededRandom } from '@datablock/core';
import { decodeServerMessage, encodeServerMessage } from '@datablock/proto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { faultsOf, reportsAlong, Rig, VIEW } from '../testing/rig.ts';

const DURATION = 60;

/** Targets that appear, vanish, turn, stop, leap and coincide, crowded round the middle of the view. */
function wildTraffic(random, view) {
  const between = (low, high) => low + (high - low) * random();
  const reports = [];
  for (let i = 0; i < 30; i++) {
    const [x, y, speed] = [between(200, 600), between(150, 450), between(0, 1) ** 3 * 12];
    const [course, turn, changeAt] = [between(0, 7), between(-3, 3), between(0, DURATION)];
    const [speedAfter, leap] = [random() < 0.3 ? 0 : speed, random() < 0.1 ? between(-80, 80) : 0];
    const at = (t) => {
      const [before, after] = [Math.min(t, changeAt) * speed, Math.max(t - changeAt, 0) * speedAfter];
      return [
        x + before * Math.cos(course) + after * Math.cos(course + turn) + (t > changeAt ? leap : 0),
        y + before * Math.sin(course) + after * Math.sin(course + turn),
      ];
    };
    const from = random() < 0.4 ? between(0, DURATION) : -80;
    const life = { view, from, to: from + between(10, 250), every: between(1, 9) };
    const name = 'X'.repeat(Math.ceil(between(1, 9)));
    const own = reportsAlong(`t${i}`, at, { ...life, squawk: random() < 0.05 ? '7700' : undefined });
    reports.push(...own.map((report, n) => (n > 3 ? { ...report, name, altitude: 100 * n } : report)));
    if (random() < 0.15) reports.push(...reportsAlong(`twin${i}`, at, life));
  }
  return reports;
}

const scenario = fc.record({
  seed: fc.integer(),
  view: fc.constantFrom(
    VIEW,
    { ...VIEW, lon: 180, lat: -17 },
    { ...VIEW, lon: -179.9, bearing: 33 },
    { ...VIEW, lon: 180, zoom: 0.5 },
  ),
  symbols: fc.constantFrom('avoid', 'cover'),
  maxLabels: fc.constantFrom(undefined, undefined, 6),
  declutterLeader: fc.constantFrom(undefined, 64),
  shortLabels: fc.boolean(),
  causal: fc.boolean(),
  headingUp: fc.boolean(),
  follow: fc.constantFrom(undefined, undefined, 't0'),
});

test('at any instant, through the wire and however late, no labels overlap, no leaders tangle and no label is over the cap', () => {
  let labelsSeen = 0;
  const holds = ({ seed, causal, ...settings }) => {
    fc.pre(!settings.follow || settings.view.zoom > 1);
    const random = seededRandom(seed);
    const onTheWay = [];
    const deliver = (update) => {
      const arrives = rig.now + (random() < 0.1 ? 8 * random() : 0.2 * random());
      onTheWay.push({ arrives, bytes: encodeServerMessage({ update }) });
    };
    const rig = new Rig(wildTraffic(random, settings.view), { ...settings, labelSize: undefined }, { causal, deliver });
    const pins = [];
    for (let now = 0; now < DURATION; now += 0.3 * random()) {
      rig.runTo(now);
      if (random() < 0.01) rig.change({ selected: `t${Math.floor(30 * random())}` }, now);
      if (random() < 0.02 && settings.view.zoom > 1) {
        const zoom = settings.view.zoom + (random() < 0.5 ? 0 : random() - 0.5);
        const view = { ...settings.view, zoom, lon: settings.view.lon + 2 * random() - 1 };
        // A viewer has the plan for a view only once it has arrived; until then the page hides clashes itself.
        rig.change({ view }, now);
        for (const { bytes } of onTheWay.splice(0)) rig.plan.receive(decodeServerMessage(bytes).update);
      }
      if (random() < 0.02 && settings.view.zoom > 1) {
        const { view } = rig.settings;
        rig.change({ view: { ...view, lat: view.lat + 0.4 * random() - 0.2 } }, now);
      }
      if (random() < 0.005) {
        pins.push({ id: `t${Math.floor(30 * random())}`, x: 120 * random() - 60, y: 120 * random() - 60 });
        rig.change({ pins: [...pins] }, now);
      }
      while (onTheWay[0]?.arrives <= now) rig.plan.receive(decodeServerMessage(onTheWay.shift().bytes).update);
      const frame = rig.frame(now);
      const faults = faultsOf(frame, rig.settings);
      if (faults.length > 0) expect.fail(`At ${now} s, ${faults.join(', ')}`);
      labelsSeen += frame.targets.filter(({ label }) => label).length;
    }
  };
  fc.assert(fc.property(scenario, holds), { seed: 1, numRuns: 60, endOnFailure: true });
  expect(labelsSeen).toBeGreaterThan(100_000);
});
