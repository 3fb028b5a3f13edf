import { expect, test } from 'vitest';
import { reportsAlong, Rig, straight, T0, VIEW } from '../../../session/src/testing/rig.ts';
import { destination } from '../geometry/mercator.ts';
import { DEFAULT_SETTINGS } from '../plan/settings.ts';
import { seededRandom } from '../random.ts';
import { finish } from '../steps.ts';
import { LiveTraffic } from '../tracking/live-traffic.ts';
import { FOOT, FOOT_PER_MINUTE, KNOT, NAUTICAL_MILE } from '../units.ts';
import { AlertDetector } from './alerts.ts';
import { visitNearPairs } from './broad-phase.ts';
import { canAlert, closeApproach, lossOfSeparation } from './cpa.ts';

const MEETING = [180, 10];

/** A target that is abeam the meeting point, `missBy` NM to its right, after 300 s. */
const towards =
  (id, course, { knots = 450, feet = 35_000, fpm = 0, missBy = 0, selectedFeet = undefined, ...more } = {}) =>
  (time) => {
    const [lon, lat] = destination(
      destination(MEETING, course + 90, missBy * NAUTICAL_MILE),
      course,
      (time - 300) * knots * KNOT,
    );
    const free = feet + (fpm * (time - 300)) / 60;
    const level = Math.min(free, selectedFeet ?? Infinity);
    const verticalRate = level < free ? 0 : fpm * FOOT_PER_MINUTE;
    const selectedAltitude = selectedFeet && selectedFeet * FOOT;
    return {
      id,
      kind: 'aircraft',
      time,
      lon,
      lat,
      speed: knots * KNOT,
      course,
      altitude: level * FOOT,
      verticalRate,
      selectedAltitude,
      ...more,
    };
  };

/** The first and last second with an alert. */
function alerting(targets, limits = {}, { type = undefined, ...options } = {}) {
  const [traffic, alerts, times] = [new LiveTraffic(), new AlertDetector(), []];
  for (let time = 0; time < 400; time += 2) {
    traffic.add(
      targets.map((at) => at(time)),
      time,
    );
    const found = alerts.update([...traffic.tracks()], time, { ...DEFAULT_SETTINGS.alertLimits, ...limits }, options);
    if (found.some((alert) => !type || alert.type === type)) times.push(time);
  }
  return times.length > 0 ? [times[0], times.at(-1)] : 'never';
}

test('head-on at one level alerts two minutes before 5 NM is lost, across the antimeridian, until they part', () => {
  const [first, last] = alerting([towards('a', 90), towards('b', 270)]);
  expect(first).toBeGreaterThanOrEqual(160);
  expect(first).toBeLessThanOrEqual(168);
  expect(last).toBeLessThanOrEqual(312);
});

test.each([
  ['1,000 ft above', { feet: 36_000 }],
  ['1,000 ft above, reading 100 ft low', { feet: 35_900 }],
  ['5.5 NM aside', { missBy: 5.5 }],
  ['climbing, and levelling off 1,000 ft below', { fpm: 2000, selectedFeet: 34_000 }],
  ['through the level long before they meet', { fpm: 2000, feet: 39_000, selectedFeet: 41_000 }],
  ['through the level before they meet, with no level set', { fpm: 2000, feet: 38_000 }],
  ['faster than any aircraft', { knots: 2000 }],
  ['with no altitude', { altitude: undefined }],
])('no alert for one that is %s', (_, other) => {
  expect(alerting([towards('a', 90), towards('b', 270, other)])).toBe('never');
});

test('a climb that is set to go through the level alerts early, and one with no set level when it is nearly there', () => {
  expect(alerting([towards('a', 90), towards('b', 0, { fpm: 2000, selectedFeet: 39_000 })])[0]).toBeLessThan(170);
  expect(alerting([towards('a', 90), towards('b', 0, { fpm: 2000 })])[0]).toBeLessThan(278);
});

test('a climb with no set level is a caution a minute ahead, until it becomes an alert', () => {
  const climbing = (more) => [towards('a', 90), towards('b', 0, { fpm: 2000, ...more })];
  const [first, last] = alerting(climbing(), {}, { cautions: true, type: 'caution' });
  const warning = alerting(climbing(), {}, { cautions: true, type: 'separation' });
  expect(first).toBeGreaterThanOrEqual(218);
  expect(first).toBeLessThanOrEqual(226);
  expect(last).toBe(warning[0] - 2);
  expect(warning).toEqual(alerting(climbing()));
  for (const more of [{ selectedFeet: 34_000 }, { selectedFeet: 39_000 }, { feet: 38_000 }])
    expect(alerting(climbing(more), {}, { cautions: true, type: 'caution' })).toBe('never');
});

test('aircraft on the ground never alert, and light ones do on a collision course', () => {
  const pair = (more) => [90, 270].map((course) => towards(`${course}`, course, { knots: 90, feet: 2000, ...more }));
  expect(alerting(pair({ onGround: true }))).toBe('never');
  expect(alerting(pair({ missBy: 0.5 }))).toBe('never');
  expect(alerting(pair())[0]).toBeLessThanOrEqual(180);
});

test("the limits are the viewer's", () => {
  const pair = [towards('a', 90), towards('b', 270, { missBy: 7 })];
  expect(alerting(pair, { lateral: 10 * NAUTICAL_MILE })).not.toBe('never');
  expect(alerting(pair, { lateral: 10 * NAUTICAL_MILE, lookAhead: 0 })).toBe('never');
});

test('vessels alert on their closest approach, but only under way', () => {
  const vessel = (course, more) =>
    towards(`${course}`, course, { kind: 'vessel', knots: 12, altitude: undefined, ...more });
  expect(alerting([vessel(0), vessel(90)])[0]).toBeLessThan(20);
  expect(alerting([vessel(0), vessel(180, { missBy: 0.2 })])).toBe('never');
  expect(alerting([vessel(0), vessel(90, { knots: 0 })])).toBe('never');
});

test('a plan carries its alerts, and makes their labels heavy', () => {
  const flight = (id, x, vx, more) => reportsAlong(id, straight(x, 300, vx), { altitude: 10_000, ...more });
  const rig = new Rig([
    ...flight('a', 350, 0.6),
    ...flight('b', 450, -0.6),
    ...flight('c', 100, 0, { squawk: '7700' }),
  ]);
  const frame = rig.frame(10);
  expect(rig.plan.alerts).toMatchObject([
    { type: 'emergency', ids: ['c'], emergency: 'general' },
    { type: 'separation', ids: ['a', 'b'] },
  ]);
  expect(frame.targets.every(({ label }) => label)).toBe(true);
  expect([...rig.plan.targets.values()].every(({ weight }) => weight > 1)).toBe(true);
});

test.each([
  ['aircraft', {}, 170],
  ['vessels', { kind: 'vessel', knots: 20, altitude: undefined }, 20],
])('%s alert at the same moment at any zoom, and the other joins the plan', (_, more, by) => {
  const aside = [90, 270].map((course) =>
    towards(`aside ${course}`, course, { ...more, missBy: course === 90 ? 9 : -9 }),
  );
  const ways = [towards('a', 90, more), towards('b', 270, more), ...aside];
  const reports = ways.flatMap((at) => Array.from({ length: 100 }, (_, i) => ({ ...at(2 * i), time: T0 + 2 * i })));
  const [wide, close] = [6, 16].map((zoom) => {
    const rig = new Rig(reports, { follow: 'a', view: { ...VIEW, zoom } });
    let time = 0;
    while (time < 190 && !rig.plan.alerts.some(({ ids }) => ids.includes('a'))) rig.frame(++time);
    return { time, alerts: rig.plan.alerts, ids: [...rig.plan.targets.values()].map(({ identity }) => identity.id) };
  });
  expect(wide.time).toBeLessThan(by);
  expect(close).toMatchObject({ time: wide.time, alerts: [{ ids: ['a', 'b'] }], ids: ['a', 'b'] });
});

/** Targets are strewn over a square of so many degrees around the antimeridian. */
function crowd(count, degrees, { kind = 'aircraft', prefix = 't', lat = 60, ...more } = {}) {
  const [random, traffic] = [seededRandom(count), new LiveTraffic()];
  const reports = Array.from({ length: count }, (_, i) => ({
    id: `${prefix}${i}`,
    kind,
    time: 0,
    lon: ((360 + degrees * (random() - 0.5)) % 360) - 180,
    lat: lat + (degrees / 2) * random(),
    speed: (kind === 'aircraft' ? 250 : 10) * (0.4 + random()),
    course: 360 * random(),
    altitude: 3000 + 6000 * random(),
    verticalRate: random() < 0.5 ? 0 : 30 * (random() - 0.5),
    ...more,
  }));
  traffic.add(reports, 0);
  return traffic.tracks();
}

const WIDEST = { lateral: 200_000, vertical: 200_000, lookAhead: 3600, vesselRange: 200_000, vesselLookAhead: 3600 };
const PAUSED = { paused: true, cautions: true };
const atFix = (track) => ({ track, x: track.x, y: track.y, age: 0 });

/** Tests every pair, and returns the conflicts' ids, the most urgent first. */
function everyConflict(tracks, limits) {
  const targets = tracks.filter(canAlert).map(atFix);
  const test = tracks[0].identity.kind === 'aircraft' ? lossOfSeparation : closeApproach;
  const found = [];
  for (const [i, a] of targets.entries())
    for (const b of targets.slice(0, i)) {
      const conflict = test(a, b, limits);
      if (conflict) found.push({ ...conflict, ids: [a, b].map(({ track }) => track.identity.id).sort() });
    }
  return found
    .sort((a, b) => !!a.isCaution - !!b.isCaution || a.after - b.after || a.range - b.range)
    .map(({ ids }) => ids);
}

test.each([
  ['aircraft', 6],
  ['vessel', 0.5],
])('the search finds what a test of every pair of %s does, and counts what it leaves out', (kind, degrees) => {
  const tracks = crowd(600, degrees, { kind });
  const all = everyConflict(tracks, DEFAULT_SETTINGS.alertLimits);
  expect(all.length).toBeGreaterThan(40);
  for (const max of [1000, 10]) {
    const detector = new AlertDetector(max);
    const alerts = detector.update(tracks, 0, DEFAULT_SETTINGS.alertLimits, PAUSED);
    expect(alerts.map(({ ids }) => ids)).toEqual(all.slice(0, max));
    expect(detector.overflow).toEqual({ omitted: max === 10 ? all.length - 10 : undefined });
  }
});

test.each([20, 1e-6])('the widest limits cost few tests of 5,000 targets within %s degrees', (degrees) => {
  let tests = 0;
  const nearness = { range: WIDEST.lateral, vertical: WIDEST.vertical, lookAhead: WIDEST.lookAhead };
  expect(finish(visitNearPairs(crowd(5000, degrees).map(atFix), nearness, () => tests++))).toBe(false);
  expect(tests).toBeGreaterThan(1000);
  expect(tests).toBeLessThanOrEqual(48 * 5000);
});

test('neither a pile of targets nor a flood of emergencies hides a conflict elsewhere', () => {
  const others = crowd(100, 2, { lat: 10, prefix: 'other' });
  const tracks = [...crowd(2000, 1e-6, { squawk: '7700', course: 0, speed: 200 }), ...others];
  const detector = new AlertDetector(100);
  const alerts = detector.update(tracks, 0, DEFAULT_SETTINGS.alertLimits, PAUSED);
  const conflicts = everyConflict(others, DEFAULT_SETTINGS.alertLimits);
  expect(conflicts.length).toBeGreaterThan(1);
  expect(alerts.filter(({ ids }) => ids.length === 2).map(({ ids }) => ids)).toEqual(conflicts);
  expect([alerts.length, detector.overflow]).toEqual([100, { omitted: 1900 + conflicts.length, isPartial: true }]);
});

test('a paused viewer who pans about is not left with every conflict that they have seen', () => {
  const detector = new AlertDetector(10);
  for (const prefix of 'abc') detector.update(crowd(30, 1, { prefix }), 0, WIDEST, PAUSED);
  detector.update([], 0, WIDEST, PAUSED);
  expect(detector.overflow.omitted).toBe(10);
});
