import { expect, test } from 'vitest';
import { seededRandom } from '../random.ts';
import { pointAt, simplifyPath } from './path.ts';
import { RelativeMotion } from './relative-motion.ts';
import { segment } from './segment.ts';

const intervalsInside = (motion, left, top, right, bottom) =>
  motion.overlapIntervals({ left, top, w: right - left, h: bottom - top }, { left: 0, top: 0, w: 0, h: 0 }, 0);

function randomPath(random) {
  const path = [];
  for (let time = 10 * random(); path.length < 15; time += 0.1 + 10 * random())
    path.push(time, 40 * random(), 40 * random());
  return path;
}

test('the intervals in closed form hold just the instants at which sampling finds an overlap', () => {
  const random = seededRandom(7);
  const motion = new RelativeMotion();
  let inside = 0;
  for (let run = 0; run < 300; run++) {
    const [a, b] = [randomPath(random), randomPath(random)];
    const intervals = motion.set(a, b, 5, 30) ? intervalsInside(motion, -10, -5, 12, 8) : [];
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
  const motion = new RelativeMotion();
  motion.set([0, 0, 0, 10, 0, 0], [0, -20, 5, 5, 0, 5, 10, 20, 5], 0, 10);
  expect(intervalsInside(motion, -10, -5, 10, 5)).toEqual([]);
  expect(intervalsInside(motion, -10, -6, 10, 6)).toEqual([[2.5, 7.5]]);
});

test('a simplified path stays within its tolerance at every vertex of the original', () => {
  const path = Array.from({ length: 200 }, (_, t) => [t, t, 20 * Math.sin(t / 30)]).flat();
  const simple = simplifyPath(path, 0.5);
  expect(simple.length).toBeLessThan(path.length / 5);
  for (let t = 0; t < 200; t++) expect(Math.abs(pointAt(simple, t)[1] - path[3 * t + 2])).toBeLessThanOrEqual(0.5);
});

test('a segment pierces a box, or crosses another segment, in just the intervals found', () => {
  const [random, motion] = [seededRandom(2), new RelativeMotion()];
  const around = () => 60 * random() - 30;
  const ends = ({ x1, y1, x2, y2 }, [x, y]) => [x1 + x, y1 + y, x2 + x, y2 + y];
  const side = ([x1, y1, x2, y2], x, y) => (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1);
  const straddles = (a, b) => side(a, b[0], b[1]) * side(a, b[2], b[3]) < 0;
  const crosses = (a, b) => straddles(a, b) && straddles(b, a);
  const pierces = (line, { left, top, w, h }, [x, y]) => {
    const [l, t, r, b] = [left + x, top + y, left + x + w, top + y + h];
    const sides = [
      [l, t, r, t],
      [r, t, r, b],
      [l, b, r, b],
      [l, t, l, b],
    ];
    return (line[0] > l && line[0] < r && line[1] > t && line[1] < b) || sides.some((other) => crosses(line, other));
  };
  let hits = 0;
  for (let run = 0; run < 200; run++) {
    const [a, b] = [0, 1].map(() => [0, around(), around(), 4, around(), around(), 10, around(), around()]);
    const [first, second] = [0, 1].map(() => segment(around(), around(), around(), around()));
    const box = { left: around(), top: around(), w: 20, h: 8 };
    motion.set(a, b, 0, 10);
    for (const [intervals, holds] of [
      [motion.setPierceTest(first, 'a', box, 0) && motion.intervals(), (p, q) => pierces(ends(first, p), box, q)],
      [motion.setPierceTest(first, 'b', box, 0) && motion.intervals(), (p, q) => pierces(ends(first, q), box, p)],
      [
        motion.setCrossingTest(first, second, 0) && motion.intervals(),
        (p, q) => crosses(ends(first, p), ends(second, q)),
      ],
    ])
      for (let time = 0.013; time < 10; time += 0.25) {
        const isInside = (intervals || []).some(([from, to]) => from < time && time < to);
        if (isInside !== holds(pointAt(a, time), pointAt(b, time))) expect.fail(`Run ${run} differs at ${time}`);
        hits += isInside;
      }
  }
  expect(hits).toBeGreaterThan(1000);
});
