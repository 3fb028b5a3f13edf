import { expect, test } from 'vitest';
import { wrap } from '../geometry/mercator.ts';
import { seededRandom } from '../random.ts';
import { LiveTraffic } from './live-traffic.ts';
import { positionAt } from './prediction.ts';

test('an area finds every track that is in it by then, and every emergency, among few others', () => {
  const random = seededRandom(1);
  const traffic = new LiveTraffic();
  const report = (i, time) => ({
    id: `t${i}`,
    kind: 'aircraft',
    time,
    lon: 360 * random() - 180,
    lat: 168 * random() - 84,
    speed: i % 100 === 0 ? 7000 : 300,
    course: 360 * random(),
    squawk: i === 7 ? '7700' : undefined,
  });
  // The second reports move each target to another cell, and the last third are dropped.
  traffic.add(
    Array.from({ length: 3000 }, (_, i) => report(i, 0)),
    0,
  );
  for (const time of [100, 101, 102])
    traffic.add(
      Array.from({ length: 2000 }, (_, i) => report(i, time)),
      time,
    );
  traffic.expire(102);
  let [inside, found] = [0, 0];
  for (let run = 0; run < 200; run++) {
    const area = {
      x: run % 10 === 0 ? 0.999 : random(),
      y: random(),
      halfWidth: 0.05 * random(),
      halfHeight: 0.05 * random(),
    };
    const isInside = ([x, y]) =>
      Math.abs(wrap(x - area.x)) <= area.halfWidth && Math.abs(y - area.y) <= area.halfHeight;
    const wanted = traffic.tracks().filter((track) => isInside(positionAt(track, track.expiresAt)));
    const near = new Set(traffic.tracks(area));
    expect([...wanted, traffic.track('t7')].every((track) => near.has(track))).toBe(true);
    expect([...near].every((track) => traffic.track(track.identity.id) === track)).toBe(true);
    [inside, found] = [inside + wanted.length, found + near.size];
  }
  expect(inside).toBeGreaterThan(500);
  expect(found).toBeLessThan((200 * traffic.size) / 5);
});
