import { expect, test } from 'vitest';
import { flights, START } from './testing/flights.ts';
import { WholeTrackBuilder } from './whole-tracks.ts';

function build(reports) {
  const builder = new WholeTrackBuilder();
  for (const report of reports) builder.add(report);
  return { hasOmitted: builder.hasOmitted, trails: builder.finish().map(({ trail }) => trail) };
}

test('a long track is thinned, and keeps its ends, its gap and a derived speed', () => {
  const times = Array.from({ length: 20_001 }, (_, i) => (i < 7777 ? i : i + 3600));
  const [trail] = build(
    times.map((time, i) => ({ id: 'a', time, lat: 0, lon: (i * 5) / 111_195, altitude: i })),
  ).trails;
  expect(trail.times.length).toBeLessThanOrEqual(8001);
  expect([trail.times[0], trail.times.at(-1), trail.altitudes.at(-1)]).toEqual([0, 23_600, 20_000]);
  expect(trail.gaps.map((i) => Math.round((trail.times[i] - trail.times[i - 1]) / 100))).toEqual([36]);
  expect(trail.speeds[100]).toBeCloseTo(5, 0);
});

test('a target that always reports rarely has no gaps', () => {
  const reports = [0, 900, 2000, 2600, 4000].map((time) => ({ id: 'a', time, lat: 0, lon: time / 1e5 }));
  expect(build(reports).trails[0]).toMatchObject({ times: { length: 5 }, gaps: [] });
});

test('many targets share a bounded number of points, and those beyond the limit are told of', () => {
  const { trails, hasOmitted } = build(flights({ count: 2100, seconds: 120 }));
  expect([trails.length, hasOmitted]).toEqual([2000, true]);
  expect(trails.flatMap(({ times }) => times).length).toBeLessThanOrEqual(32_000);
  expect(trails.filter(({ times }) => times[0] > START + 4 || times.at(-1) < START + 116)).toEqual([]);
});
