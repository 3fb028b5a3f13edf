import { dataBlockSize, DEFAULT_SETTINGS, ROOMY_LABELS, sampleFrame, seededRandom } from '@datablock/core';
import { checkProfile } from '@datablock/core/profile-schema';
import { expect, test } from 'vitest';
import { faultsOf, reportsAlong, Rig, straight, T0 } from '../testing/rig.ts';

const DURATION = 40;
// prettier-ignore
const LINES = [
  '{name}', '{note}', '{load} {speed:km/h}', '{altitude:ft}{trend}', "{'LOW' if load < 50}", '{state:20}', 'x',
  '{note:64}', '{load:.3 if state}', '{origin}',
];

const styleWith = (labels) => ({ ...DEFAULT_SETTINGS.style, rules: labels });

function randomRules(random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const lines = (most) => Array.from({ length: 1 + most * random() ** 2 }, () => pick(LINES));
  const labels = Array.from({ length: 1 + 6 * random() }, () => ({
    when: pick([{ state: pick(['a', 'b', null]) }, { load: { max: 100 * random() } }, { name: { prefix: 'T1' } }]),
    lines: pick([lines(8), lines(3), undefined]),
    short: pick([lines(3), undefined]),
    priority: pick([undefined, -5, 1, 2, 1e9]),
  }));
  return checkProfile({ version: 1, fields: { state: {}, note: {}, load: {} }, labels }).profile.labels;
}

/** The targets' fields keep changing, and with them their rules, their lines and their sizes. */
function restlessTraffic(random) {
  const between = (low, high) => low + (high - low) * random();
  return Array.from({ length: 30 }, (_, i) => {
    const path = straight(between(100, 700), between(100, 500), between(-4, 4), between(-4, 4));
    return reportsAlong(`t${i}`, path, { from: -10, to: DURATION + 10, name: `T${i}` }).map((report, n) => {
      const own = { state: ['a', 'b', null][n % 3], note: '日x'.repeat(between(0, 8)) || null, load: between(0, 100) };
      return { ...report, altitude: 90 * n, own: random() < 0.2 ? own : undefined };
    });
  }).flat();
}

test('with any profile, and through changes of it, no labels overlap and each box holds its text', () => {
  const sizes = new Set();
  for (let seed = 1; seed <= 20; seed++) {
    const random = seededRandom(seed);
    const options = { ...(seed % 3 > 0 && ROOMY_LABELS), maxLabels: seed % 4 ? undefined : 6, labelSize: undefined };
    const rig = new Rig(restlessTraffic(random), { ...options, style: styleWith(randomRules(random)) });
    for (let now = 0; now < DURATION / 2; now += 0.4 * random()) {
      rig.runTo(now);
      if (random() < 0.01) rig.change({ style: styleWith(randomRules(random)) }, now);
      const faults = faultsOf(rig.frame(now), rig.settings);
      const { targets } = sampleFrame(rig.plan, rig.plan.advance(T0 + now), rig.settings.view);
      for (const { target, label, short } of targets) {
        // A label that is fading out keeps the box that it had.
        if (!label || !target.label.box) continue;
        const { w, h } = dataBlockSize(target.identity, target.state, rig.settings.style, short);
        if (w > label.w || h > label.h)
          faults.push(`${target.identity.id} needs ${w}x${h}, and has ${label.w}x${label.h}`);
        sizes.add(`${w}x${h}`);
      }
      if (faults.length > 0) expect.fail(`With seed ${seed} at ${now} s, ${faults.join(', ')}`);
    }
  }
  expect(sizes.size).toBeGreaterThan(30);
});

test('a higher priority takes the last label, even from an aircraft in flight, but yields to an emergency', () => {
  const reports = [
    ...reportsAlong('jet', straight(200, 200, 1), { altitude: 9000 }),
    ...reportsAlong('van', straight(400, 300), { kind: 'vehicle', from: 5, speed: 0 }),
    ...reportsAlong('mayday', straight(600, 400, 1), { from: 20, squawk: '7700' }),
  ];
  const rig = new Rig(reports, { maxLabels: 1, style: styleWith([{ when: { kind: 'vehicle' }, priority: 1 }]) });
  const labeledAt = (now) => {
    rig.runTo(now);
    return rig.frame(now).targets.flatMap(({ id, label }) => (label ? id : []));
  };
  expect([4, 15, 30].map(labeledAt)).toEqual([['jet'], ['van'], ['mayday']]);
});
