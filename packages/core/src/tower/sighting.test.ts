import { expect, test } from 'vitest';
import { destination, toWorld } from '../geometry/mercator.ts';
import { WEIGHTS } from '../profile/priority.ts';
import { HORIZON_DEGREES, screenX, sightTargets, sitesInViewport } from './sighting.ts';

const observer = { lon: 179.9, lat: -17, elevation: 100 };

function target(bearing, range, state, { kind = 'aircraft', weight = 1, from = 0 } = {}) {
  const point = toWorld(...destination([observer.lon, observer.lat], bearing, range));
  return { identity: { id: `${bearing}`, kind }, state, weight, path: [from, ...point, 100, ...point] };
}
const sight = (...args) => sightTargets([target(...args)], 10, observer)[0];

test('a near target is where flat ground would put it, also across the antimeridian', () => {
  expect(sight(90, 1000, { altitude: 1150 }).elevation).toBeCloseTo(45, 1);
  expect(sight(90, 50_000, { altitude: 5000 }).azimuth).toBeCloseTo(90, 6);
});

test('the curve of the earth lowers a far target by half the arc to it', () => {
  // The target is level with the eye and 100 km away, which is 0.899 degrees of arc.
  expect(sight(0, 100_000, { altitude: 150 + 785 }).elevation).toBeCloseTo(0, 2);
  expect(HORIZON_DEGREES).toBeCloseTo(-0.227, 3);
});

test('a ship drops behind the horizon at 25 km, and loses weight', () => {
  const [near, far] = [24_000, 26_000].map((range) => sight(0, range, {}, { kind: 'vessel' }));
  expect([near.visibility, far.visibility]).toEqual(['seen', 'hidden']);
  expect(near.elevation).toBeLessThan(HORIZON_DEGREES);
  expect(far.elevation).toBe(HORIZON_DEGREES);
  expect(far.weight).toBeLessThan(near.weight / 2);
});

test('no altitude is on the horizon, and one below the ground is on the ground', () => {
  expect(sight(0, 5000, {})).toMatchObject({ visibility: 'unknown', elevation: HORIZON_DEGREES });
  expect(sight(0, 5000, { altitude: -50 }).elevation).toBe(sight(0, 5000, { onGround: true }).elevation);
});

test('nearer targets weigh more, and alerting ones more than any, from anywhere', () => {
  const [near, far, alerting] = [
    [100, WEIGHTS.airborne],
    [100_000, WEIGHTS.airborne],
    [300_000, WEIGHTS.alerting],
  ].map(([range, weight]) => sight(0, range, { altitude: 9000 }, { weight }));
  expect(near.weight).toBeGreaterThan(far.weight);
  expect(alerting.weight).toBeGreaterThan(near.weight);
  expect(sight(0, 300_000, { altitude: 9000 }, { weight: WEIGHTS.airborne })).toBeUndefined();
});

test('a target whose path has not begun is not there', () => {
  expect(sight(0, 1000, {}, { from: 50 })).toBeUndefined();
});

test('north is no seam, and the whole ring is laid out once its ends would meet', () => {
  const viewport = { azimuth: 0, fieldOfView: 100, width: 1000 };
  expect([350, 10].map((azimuth) => screenX(viewport, azimuth))).toEqual([400, 600]);
  const sightings = sightTargets(
    [350, 10, 180].map((bearing) => target(bearing, 1000, {})),
    10,
    observer,
  );
  const [narrow, wide] = [100, 300].map((fieldOfView) =>
    sitesInViewport(sightings, { ...viewport, fieldOfView }, () => 60),
  );
  expect([narrow.sites.length, narrow.period]).toEqual([2, undefined]);
  expect([wide.sites.length, wide.period]).toEqual([3, 1200]);
});
