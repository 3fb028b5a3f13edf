import { expect, test } from 'vitest';
import { destination } from '../geometry/mercator.ts';
import { checkProfile } from '../profile/schema.ts';
import { seededRandom } from '../random.ts';
import { LiveTraffic } from '../tracking/live-traffic.ts';
import { rulesOfProfile, rulesOfViewer } from './watch-rules.ts';
import { Watcher } from './watcher.ts';

const CENTER = [8, 50];
const within = { center: CENTER, radius: 1, unit: 'km' };
const rulesOf = (...watch) => rulesOfProfile(checkProfile({ version: 1, fields: { cargo: {} }, watch }).profile, []);

/** A van that is so many metres east of the centre. */
function vanAt(east, more = {}) {
  const [lon, lat] = destination(CENTER, 90, east);
  return { id: 'van', kind: 'vehicle', lon, lat, ...more };
}
const driving = (time) => vanAt(-3000 + 20 * time, { speed: 20, course: 90 });

/** Returns each change in words, with its second. `reportAt` may give nothing, and may change the rules. */
function changesOf(rule, reportAt, seconds = 300) {
  const [traffic, watcher, changes] = [new LiveTraffic(), new Watcher(), []];
  watcher.rules = rulesOf({ name: 'A', ...rule });
  for (let time = 0; time < seconds; time++) {
    traffic.add(
      [reportAt(time, watcher) ?? []].flat().map((report) => ({ ...report, time })),
      time,
    );
    traffic.expire(time);
    for (const { type, eta, cause } of watcher.update(traffic, time, time))
      changes.push([time, type, eta && `in ${Math.round(eta)}`, cause].filter((word) => word !== undefined).join(' '));
  }
  return changes;
}

test('a target enters and leaves once the rule has held, or failed, for its time', () => {
  expect(changesOf({ within, for: 10 }, driving)).toEqual(['111 enter', '211 leave']);
  expect(changesOf({ within, for: 120 }, driving)).toEqual([]);
  expect(changesOf({ within, when: { cargo: 'milk' } }, driving)).toEqual([]);
  const loaded = (time) => vanAt(0, { own: { cargo: time < 50 ? 'milk' : 'bread' } });
  expect(changesOf({ when: { cargo: 'milk' } }, loaded)).toEqual(['5 enter', '55 leave']);
});

test('a target is announced before it arrives, stays entered as it does, and is not announced if it will miss', () => {
  expect(changesOf({ within, ahead: 60.5, for: 0 }, driving)).toEqual(['40 enter in 60', '201 leave']);
  expect(changesOf({ within, ahead: 60.5, for: 70 }, driving)).toEqual(['110 enter', '271 leave']);
  expect(changesOf({ within: { ...within, center: destination(CENTER, 0, 1100) }, ahead: 60 }, driving)).toEqual([]);
});

test('dead reckoning alone takes no target over a fence', () => {
  expect(changesOf({ within, for: 0 }, (time) => (time < 95 ? driving(time) : undefined))).toEqual([]);
});

test.each([
  ['by 10 m, with no dwell', { for: 0 }, 10, 1],
  ['by 10 m, though it is predicted', { for: 0, ahead: 60 }, 10, 1],
  ['by 10 m, and reports once a minute', {}, 10, 60],
  ['by 40 m', { for: 10 }, 40, 1],
  ['by 100 m, and reports once a minute, within the margin', { margin: 120 }, 100, 60],
])('a target that jitters on a fence %s gives no events', (_, rule, metres, every) => {
  const random = seededRandom(1);
  const jittering = (time) => (time % every === 0 ? vanAt(1000 + metres * (2 * random() - 1)) : undefined);
  expect(changesOf({ within, ...rule }, jittering, 1800)).toEqual([]);
});

test('a target first seen inside enters once, even if it is never heard again, and leaves as lost when it is dropped', () => {
  expect(changesOf({ within }, (time) => (time === 0 ? vanAt(0) : undefined))).toEqual(['5 enter']);
  const once = (time) => (time === 0 ? vanAt(0, { kind: 'aircraft' }) : undefined);
  expect(changesOf({ within }, once)).toEqual(['5 enter', '76 leave lost']);
  expect(changesOf({ within, for: 20 }, (time) => once(time % 80))).toEqual(['20 enter']);
});

test('a rule can match a silence', () => {
  const once = (time) => (time === 0 ? vanAt(0, { speed: 0 }) : undefined);
  expect(changesOf({ when: { lastHeard: { min: 600 } }, for: 0 }, once, 700)).toEqual(['600 enter']);
});

test('new rules tell only of what has changed', () => {
  const reloads = {
    20: [{ name: 'A', within }],
    40: [{ name: 'A', within: { ...within, radius: 0.1 } }],
    60: [{ name: 'A' }],
    80: [],
  };
  const reloading = (time, watcher) => {
    if (time in reloads) watcher.rules = rulesOf(...reloads[time]);
    return vanAt(500);
  };
  expect(changesOf({ within }, reloading)).toEqual(['5 enter', '45 leave', '65 enter', '80 leave removed']);
});

test("changes beyond an update's limit wait, and a viewer's targets match by id, name or registration", () => {
  const [traffic, watcher] = [new LiveTraffic(), new Watcher()];
  const identities = [
    { id: 'abc123' },
    { id: 'b', name: 'KLM1' },
    { id: 'c', registration: 'PH-X' },
    { id: 'd', name: 'KLM12' },
  ];
  traffic.add(
    identities.map((identity) => vanAt(0, { time: 0, ...identity })),
    0,
  );
  watcher.rules = rulesOfViewer({ targets: ['ABC123', 'klm1', 'PH-X'], zones: [] });
  expect([0, 1, 2].map((time) => watcher.update(traffic, time, time, 2).length)).toEqual([2, 1, 0]);
  expect(watcher.matches.map(({ id }) => id)).toEqual(['c', 'b', 'abc123']);
});

test.each([
  [{ ahead: 60 }, 'ahead', 'this needs "inside" or "within"'],
  [{ within, inside: 'Depot' }, 'within', 'a rule has "inside" or "within", not both'],
  [{ within: { ...within, radius: 0 } }, 'radius', 'expected more than 0, and at most 5000 km'],
])('the rule %j is refused', (rule, key, message) => {
  const { problem } = checkProfile({ version: 1, watch: [{ name: 'A', ...rule }] });
  expect([problem.path.at(-1), problem.message]).toEqual([key, message]);
});

test('rules that hold for every target take short steps, and share a bounded number of visits', () => {
  const [traffic, watcher] = [new LiveTraffic(), new Watcher()];
  traffic.add(
    Array.from({ length: 5100 }, (_, i) => vanAt(0, { id: `${i}`, time: 0 })),
    0,
  );
  watcher.rules = rulesOf(
    ...Array.from({ length: 100 }, (_, i) => ({ name: `${i}`, for: 0, when: i ? { id: null } : {} })),
  );
  const steps = watcher.updateInSteps(traffic, 0, 0);
  let [step, before, longest] = [steps.next(), 0, 0];
  for (; !step.done; step = steps.next()) [longest, before] = [Math.max(longest, watcher.work - before), watcher.work];
  expect([longest, step.value.length]).toEqual([2000, 5000]);
});
