import { expect, test } from 'vitest';
import { toLonLat } from '../geometry/mercator.ts';
import { startOf } from '../geometry/path.ts';
import { positionAt } from './prediction.ts';
import { ReplayTraffic } from './replay-traffic.ts';

function* play(reports, options, times) {
  const replay = new ReplayTraffic(options);
  const waiting = [...reports];
  for (const time of times) {
    while (waiting[0]?.time <= replay.wantedUntil(time, 1)) replay.add([waiting.shift()]);
    if (waiting.length === 0) replay.finish();
    replay.advance(time);
    yield [time, replay];
  }
}

const range = (to, every) => Array.from({ length: to / every + 1 }, (_, i) => i * every);

test('a vessel that reports once an hour sails smoothly from fix to fix, with a trail without gaps', () => {
  const reports = range(5 * 3600, 3600).map((time) => ({
    id: 'v',
    kind: 'vessel',
    time,
    lon: 32 + time / 36_000,
    lat: 30,
  }));
  for (const [time, replay] of play(reports, { causal: false, reportRate: 1 / 3600 }, range(5 * 3600, 60))) {
    expect(toLonLat(...positionAt(replay.track('v'), time))[0]).toBeCloseTo(32 + time / 36_000, 4);
    expect(replay.trail('v').gaps).toEqual([]);
  }
});

test('across a gap a target points the way that it is drawn moving, and otherwise as it reports', () => {
  const reported = { id: 'a', kind: 'aircraft', speed: 100, course: 0 };
  const northwards = range(20, 5).map((time) => ({ ...reported, time, lon: 0, lat: (time * 100) / 111_195 }));
  const reports = [...northwards, { ...northwards[4], time: 80, lon: -3000 / 111_195 }];
  const motions = (causal) => Array.from(play(reports, { causal }, [7, 50]), ([, replay]) => replay.track('a').motion);
  const north = { course: expect.closeTo(0, 0), speed: 100 };
  expect(motions(false)).toMatchObject([north, { course: expect.closeTo(270, -1), speed: expect.closeTo(50, -1) }]);
  expect(motions(true)).toMatchObject([north, north]);
});

test('a hole in a dense track is not flown through', () => {
  const reports = range(2000, 5)
    .filter((time) => time <= 500 || time >= 1500)
    .map((time) => ({ id: 'a', kind: 'aircraft', time, lon: time / 1000, lat: 0 }));
  for (const [time, replay] of play(reports, { causal: false }, range(2000, 20))) {
    const track = replay.track('a');
    expect(track !== undefined && startOf(track.future.path) <= time, `at ${time}`).toBe(time < 570 || time >= 1500);
  }
});

test('only a replay that is not causal knows of a turn, or of a target, ahead', () => {
  const turning = range(200, 5).map((time) => ({
    id: 'a',
    kind: 'aircraft',
    time,
    lon: Math.min(time, 100) / 1000,
    lat: Math.max(time - 100, 0) / 1000,
  }));
  const reports = [...turning, { id: 'b', time: 200, lon: 1, lat: 1 }];
  const [[[, knowing]], [[, causal]]] = [false, true].map((causal) => [...play(reports, { causal }, [50])]);
  expect(toLonLat(...positionAt(knowing.track('a'), 150))[1]).toBeCloseTo(0.05, 3);
  expect(toLonLat(...positionAt(causal.track('a'), 150))[1]).toBeCloseTo(0, 3);
  expect([knowing.track('b')?.time, causal.track('b')]).toEqual([200, undefined]);
});
