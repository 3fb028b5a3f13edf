import { expect, test } from 'vitest';
import { reactiveLabeler } from '../../../../bench/kit/rival.ts';
import { score } from '../../../../bench/kit/score.ts';
import { overlap } from '../geometry/box.ts';
import { candidateSetOf } from '../labeler/candidates.ts';
import { seededRandom } from '../random.ts';
import { createLabeler } from './create-labeler.ts';
import { MotionEstimator } from './motion.ts';
import { curvingPoints } from './testing/points.ts';

const SCREEN = { width: 800, height: 600 };
const SIZE = { w: 61.5, h: 16 };
const still = (count) => curvingPoints({ count, speed: 0, ...SCREEN })(0).map((point) => ({ ...point, ...SIZE }));
const shown = (labels) => labels.filter(Boolean);
const overlaps = (labels) => shown(labels).filter((a, i, all) => all.some((b, j) => j < i && overlap(a, b)));
const offsets = (labels, points) =>
  labels.map((label, i) => label && [label.left - points[i].x, label.top - points[i].y].map((px) => px.toFixed(3)));

test('nothing overlaps, and the cap and the leader hold, while points jump, come, go and change size', () => {
  const random = seededRandom(3);
  const labeler = createLabeler({ ...SCREEN, leader: 40, maxLabels: 60 });
  const points = still(150).map((point) => ({ ...point, short: { w: 30, h: 10 }, priority: 10 * random() }));
  let [time, total] = [0, 0];
  for (let frame = 0; frame < 100; frame++) {
    time += frame % 50 === 49 ? -3 : random() / 20;
    for (const point of points) {
      point.x += random() < 0.01 ? 400 * (random() - 0.5) : 4 * (random() - 0.5);
      if (random() < 0.01) Object.assign(point, { w: 30 + 60 * random(), h: 10 + 30 * random() });
    }
    const present = points.filter(() => random() > 0.01);
    const labels = labeler.place(time, present);
    expect(overlaps(labels)).toEqual([]);
    expect(shown(labels).length).toBeLessThanOrEqual(60);
    const gaps = present.map(({ x, y }, i) => {
      const { left = x, top = y, w = 0, h = 0 } = labels[i] ?? {};
      return Math.hypot(Math.max(left - x, 0, x - left - w), Math.max(top - y, 0, y - top - h));
    });
    expect(Math.max(...gaps)).toBeLessThanOrEqual(40.001);
    total += shown(labels).length;
  }
  expect(total / 100).toBeGreaterThan(45);
});

test('still points have their labels in the first frame, keep them, and then ask for no more frames', () => {
  const [labeler, points] = [createLabeler(SCREEN), still(100)];
  const first = labeler.place(0, points);
  const inside = points.filter(({ x, y }) => x >= 0 && y >= 0 && x <= 800 && y <= 600);
  expect(shown(first).length).toBeGreaterThan(0.95 * inside.length);
  expect(shown(first)[0]).toMatchObject({ ...SIZE, opacity: 1 });
  for (let time = 0; labeler.nextFrameIn < Infinity;) {
    expect(labeler.place((time += labeler.nextFrameIn + 0.01), points)).toEqual(first);
    expect(time).toBeLessThan(20);
  }
});

test('a crowd is laid out over several calls, even if time stands still', () => {
  const [labeler, points] = [createLabeler(SCREEN), still(1500).map((point) => ({ ...point, w: 20, h: 8 }))];
  const first = shown(labeler.place(0, points)).length;
  for (let call = 0; call < 100 && labeler.nextFrameIn === 0; call++) labeler.place(0, points);
  const labels = shown(labeler.place(0, points));
  expect(labeler.nextFrameIn).toBeGreaterThan(0);
  expect(labels.length).toBeGreaterThan(1.5 * first);
  expect(labels.every(({ opacity }) => opacity === 1)).toBe(true);
});

test('a pan that the labeler is told of changes no label', () => {
  const labeler = createLabeler({ width: 3000, height: 2000 });
  const at = (shift) => still(150).map((point) => ({ ...point, x: point.x + 400 + shift, y: point.y + 400 }));
  for (let i = 0; i < 10; i++) labeler.place(i - 10, at(0));
  const before = offsets(labeler.place(0, at(0)), at(0));
  for (let frame = 1; frame < 60; frame++) {
    const points = at(30 * Math.min(frame, 30));
    if (frame <= 30) labeler.viewChanged();
    expect(offsets(labeler.place(frame / 10, points), points)).toEqual(before);
  }
});

test('a zoom in brings out the hidden labels, and so does a larger screen', () => {
  const labeler = createLabeler(SCREEN);
  const at = (scale) =>
    Array.from({ length: 36 }, (_, i) => ({
      id: i,
      x: 99 + scale * (i % 6),
      y: 99 + scale * Math.floor(i / 6),
      ...SIZE,
    }));
  expect(shown(labeler.place(0, at(10))).length).toBeLessThan(20);
  labeler.viewChanged();
  expect(shown(labeler.place(0.5, at(80)))).toHaveLength(36);
  labeler.viewChanged();
  labeler.setOptions({ width: 2000, height: 2000 });
  expect(shown(labeler.place(0.6, at(300)))).toHaveLength(36);
});

test('priority decides who gets the one place, and all mode shows every label', () => {
  const points = [0, 5e6, 2].map((priority, id) => ({ id, x: 400, y: 300 + id, ...SIZE, priority }));
  expect(
    createLabeler({ ...SCREEN, maxLabels: 1 })
      .place(0, points)
      .map(Boolean),
  ).toEqual([false, true, false]);
  const pile = Array.from({ length: 30 }, (_, id) => ({ id, x: 400, y: 300, ...SIZE }));
  expect(shown(createLabeler({ ...SCREEN, mode: 'all' }).place(0, pile))).toHaveLength(30);
});

test('points far away, labels larger than the screen and absurd speeds cost nothing', () => {
  const point = { x: 400, y: 300, ...SIZE };
  const points = [{ x: 1e300 }, { w: 1e12 }, { vx: 1e300, vy: 0, y: 100 }, {}].map((more, id) => ({
    id,
    ...point,
    ...more,
  }));
  const [far, large, , plain] = createLabeler(SCREEN).place(1.7e9, points);
  expect([far, large, plain]).toMatchObject([null, null, SIZE]);
});

test('the candidates of old sizes are forgotten', () => {
  const get = (size) => candidateSetOf(size, false, { leader: 12, symbols: 'avoid' });
  const first = get({ w: 1, h: 1 });
  expect(get({ w: 1, h: 1 })).toBe(first);
  for (let i = 0; i < 1300; i++) get({ w: 2 + (i % 40), h: 2 + Math.floor(i / 40) });
  expect(get({ w: 1, h: 1 })).not.toBe(first);
});

test.for([
  ['in each frame', (time) => time],
  ['every 2 s', (time) => 2 * Math.floor(time / 2)],
])('velocity is estimated from positions that change %s, and is zero after they stop', ([, stepped]) => {
  const motion = new MotionEstimator({ x: 0, y: 0 });
  for (let time = 0; time < 20; time += 1 / 16) {
    motion.update(time, { x: 3 * stepped(Math.min(time, 10)), y: 0 });
    if (time > 2 && time < 10) expect(motion.vx).toBeCloseTo(3);
  }
  expect(motion.vx).toBe(0);
});

test.for([
  [{ id: undefined }, 'points[1].id'],
  [{ id: 'a' }, 'points[1].id must be unique'],
  [{ x: NaN }, 'points[1].x'],
  [{ y: '3' }, 'points[1].y'],
  [{ w: 0 }, 'points[1].w'],
  [{ vx: 1 }, 'points[1].vy'],
  [{ short: null }, 'points[1].short'],
  [{ short: { w: 5 } }, 'points[1].short.h'],
  [{ priority: -1 }, 'points[1].priority'],
])('a point with %o is refused by name, and the labeler goes on', ([fault, name]) => {
  const [labeler, good] = [createLabeler(SCREEN), { id: 'a', x: 400, y: 300, ...SIZE }];
  const before = labeler.place(0, [good]);
  expect(() => labeler.place(1, [good, { ...good, id: 'b', ...fault }])).toThrow(name);
  expect(labeler.place(1, [good])).toEqual(before);
});

test('bad options and arguments are refused by name', () => {
  for (const fault of [{ width: 0 }, { height: undefined }, { leader: 1e9 }, { maxLabels: 1.5 }, { mode: 'some' }])
    expect(() => createLabeler({ ...SCREEN, ...fault })).toThrow(Object.keys(fault)[0]);
  expect(() => createLabeler(SCREEN).place(NaN, [])).toThrow('seconds');
  expect(() => createLabeler(SCREEN).place(0, {})).toThrow('points must be an array');
});

test.for([3, 12])(
  '200 points that curve at %d px/s have the labels of a reactive rival, with fewer changes',
  (speed) => {
    const [view, fps, labelSize] = [{ width: 1280, height: 800 }, 5, { w: 70, h: 16 }];
    const pointsAt = curvingPoints({ count: 200, speed, ...view, seed: 4 });
    const labeler = createLabeler(view);
    const frames = Array.from({ length: 25 * fps }, (_, frame) => {
      const points = pointsAt(frame / fps).map((point) => ({ ...point, ...labelSize }));
      const labels = labeler.place(frame / fps, points);
      expect(overlaps(labels)).toEqual([]);
      const cornerOf = (label) => label && [label.left, label.top];
      return { t: frame / fps, targets: points.map((point, i) => ({ ...point, label: cornerOf(labels[i]) })) };
    });
    const rules = { view, leader: 12, symbols: 'avoid', labelSize, sizesOf: () => [labelSize] };
    const [ours, rival] = [frames, frames.map(reactiveLabeler(rules))].map((drawn) => score(drawn, fps, rules));
    expect(ours.shown / rival.shown).toBeGreaterThanOrEqual(0.95);
    expect(ours.changes / rival.changes).toBeLessThanOrEqual(0.6);
  },
);

test('playing in reverse gives the labels that the same frames get in rising time, and a seek loses none', () => {
  const pointsAt = curvingPoints({ count: 60, speed: 8, ...SCREEN });
  const at = (time) => pointsAt(time).map((point) => ({ ...point, ...SIZE }));
  const [forwards, backwards] = [createLabeler(SCREEN), createLabeler(SCREEN)];
  for (let time = 0; time < 10; time += 1 / 4)
    expect(backwards.place(-time, at(time))).toEqual(forwards.place(time, at(time)));
  const afresh = shown(createLabeler(SCREEN).place(0, at(-60)));
  expect(shown(backwards.place(-60, at(-60))).length).toBeGreaterThan(0.9 * afresh.length);
});

test('a point that jumps under a label is uncovered at once', () => {
  const [labeler, first] = [createLabeler(SCREEN), { id: 1, x: 400, y: 300, ...SIZE }];
  const [{ left, top }] = labeler.place(0, [first, { ...first, id: 2, x: 100 }]);
  const [label] = labeler.place(1e-4, [first, { ...first, id: 2, x: left + 30, y: top + 8 }]);
  expect(label && overlap(label, { left: left + 26, top: top + 4, w: 8, h: 8 })).toBeFalsy();
});

test('motion is measured through a change of view in every frame, and a jump is not taken for speed', () => {
  const motion = new MotionEstimator({ x: 0, y: 0 });
  for (let frame = 0; frame < 80; frame++) {
    const [pan, jump] = [50 * frame, (at) => (at > 40 ? 90 : 0)];
    motion.rebase(0, { x: pan + Math.max(frame - 1, 0) / 4 + jump(frame - 1), y: 0 }, [1, 0]);
    motion.update(frame / 16, { x: pan + frame / 4 + jump(frame), y: 0 });
    if (frame > 8) expect(motion.vx).toBeCloseTo(4);
  }
});
