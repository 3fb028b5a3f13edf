import { expect, test } from 'vitest';
import { seededRandom } from '../random.ts';
import { pointAt, simplifyPath } from './path.ts';
import { RelativeMotion } from './relative-motion.ts';

function randomPath(random) {
  const path = [];
  for (let time = 10 * random(); path.length < 15; time += 0.1 + 10 * random())
    path.push(time, 40 * random(), 40 * random());
  return path;
}

test('the intervals in closed form hold just the instants at which sampling finds an overlap', () => {
  const random = seededRandom(7);
  const encounter = new RelativeMotion();
  let inside = 0;
  for (let run = 0; run < 300; run++) {
    const [a, b] = [randomPath(random), randomPath(random)];
    const intervals = encounter.set(a, b, 5, 30) ? encounter.intervalsInside(-10, -5, 12, 8) : [];
    for (let time = 0.013; time < 50; time += 0.25) {
      const [[ax, ay], [bx, by]] = [pointAt(a, time), pointAt(b, time)];
      const areThere = time > Math.max(5, a[0], b[0]) && time < Math.min(30, a[12], b[12]);
      const expected = areThere && bx - ax > -10 && bx - ax < 12 && by - ay > -5 && by - ay < 8;
      if (intervals.some(([from, to]) => from < time && time < to) !== expected) expect.fail(`run ${run} at ${time}`);
      inside += expected;
    }
  }
  expect(inside).toBeGreaterThan(1000);
});

test('sliding along an edge is no overlap, and an overlap across a bend is one interval', () => {
  const encounter = new RelativeMotion();
  encounter.set([0, 0, 0, 10, 0, 0], [0, -20, 5, 5, 0, 5, 10, 20, 5], 0, 10);
  expect(encounter.intervalsInside(-10, -5, 10, 5)).toEqual([]);
  expect(encounter.intervalsInside(-10, -6, 10, 6)).toEqual([[2.5, 7.5]]);
});

test('a simplified path stays within its tolerance at every vertex of the original', () => {
  const path = Array.from({ length: 200 }, (_, t) => [t, t, 20 * Math.sin(t / 30)]).flat();
  const simple = simplifyPath(path, 0.5);
  expect(simple.length).toBeLessThan(path.length / 5);
  for (let t = 0; t < 200; t++) expect(Math.abs(pointAt(simple, t)[1] - path[3 * t + 2])).toBeLessThanOrEqual(0.5);
});
