import { clipPath, endOf, RelativeMotion, seededRandom, startOf, Viewport } from '@datablock/core';
import { Plan } from '@datablock/proto';
import { expect, test } from 'vitest';
import { violationsOf } from '../../../core/src/algorithms/temporal/testing/validate.ts';
import { reportsAlong, Rig, VIEW } from '../testing/rig.ts';

const SECONDS = 90;
const SCREEN = { left: 0, top: 0, w: VIEW.width, h: VIEW.height };
const POINT = { left: 0, top: 0, w: 0, h: 0 };

/** Targets that turn, cross the view's edge, and come and go. */
function traffic(count) {
  const random = seededRandom(1);
  return Array.from({ length: count }, (_, i) => {
    const [x, y, phase, turn] = [random() * 600 - 50, random() * 400, random() * 7, (random() - 0.5) / 30];
    const at = (t) => [x + 80 * Math.cos(phase + turn * t), y + 80 * Math.sin(phase + turn * t)];
    return reportsAlong(`t${i}`, at, { from: i % 4 === 0 ? i : -30, to: i % 7 === 1 ? 5 : SECONDS });
  }).flat();
}

function updatesOf(settings, options) {
  const rig = new Rig(traffic(60), settings, options);
  rig.runTo(SECONDS);
  return rig.updates;
}

function join(intervals, [from, to]) {
  if (intervals.at(-1)?.[1] >= from) intervals.at(-1)[1] = to;
  else intervals.push([from, to]);
}

/**
 * What a viewer is told, as the paper's instance and activity. Each stay at one offset is a label of its own, present
 * while its target has a path. Conflicts come in closed form from the paths in force between one commit and the next.
 */
function timelineOf(updates) {
  const [plan, viewport, motion] = [new Plan(), new Viewport(VIEW), new RelativeMotion()];
  const [labels, conflicts, active, inView] = [[], [], [], []];
  const [presences, stays] = [new Map(), new Map()];
  const inPixels = (path) =>
    path.flatMap((time, i) => (i % 3 ? [] : [time, ...viewport.toScreen(path[i + 1], path[i + 2])]));

  for (const [step, update] of updates.entries()) {
    const [from, to] = [update.commit, updates[step + 1]?.commit ?? update.validUntil];
    plan.receive(update);
    plan.advance(from);
    const shown = [];
    for (const [key, { path, label }] of plan.targets) {
      const drawn = [Math.max(from, startOf(path)), Math.min(to, endOf(path))];
      if (!presences.has(key)) presences.set(key, []);
      if (drawn[0] < drawn[1]) join(presences.get(key), drawn);
      if (!label.box) continue;
      let stay = stays.get(key);
      if (stay?.slot !== JSON.stringify(label.box) || active[stay.index].at(-1)[1] < drawn[0]) {
        stays.set(key, (stay = { slot: JSON.stringify(label.box), index: labels.length }));
        labels.push({ presence: presences.get(key) });
        active.push([]);
        inView.push([]);
      }
      // A label comes and goes with its target within a step. For a whole step it must not hold a slot without one.
      join(active[stay.index], drawn[0] < drawn[1] ? drawn : [from, to]);
      if (drawn[0] < drawn[1])
        shown.push({ index: stay.index, box: label.box, path: inPixels(clipPath(path, ...drawn)) });
    }
    for (const [i, { index, box: a, path }] of shown.entries()) {
      motion.set([from, 0, 0, to, 0, 0], path, from, to);
      for (const interval of motion.overlapIntervals(SCREEN, POINT, 0)) join(inView[index], interval);
      for (const { index: other, box: b, path: otherPath } of shown.slice(0, i)) {
        if (!motion.set(path, otherPath, from, to)) continue;
        for (const during of motion.overlapIntervals(a, b, 0)) conflicts.push({ between: [index, other], during });
      }
    }
  }
  return { timeline: { labels, conflicts }, active, inView };
}

const rulesBroken = (timeline, active, k) => [
  ...new Set(violationsOf(timeline, active, { k }).map(({ rule }) => rule)),
];

test.each([
  ['live', {}, {}],
  ['with long leaders and short labels', { declutterLeader: 64, shortLabels: true, symbols: 'cover' }, {}],
  ['in a replay that knows its future', {}, { causal: false }],
])('plans keep to presence and conflict, %s', (_, settings, options) => {
  const { timeline, active } = timelineOf(updatesOf(settings, options));
  expect(active.length).toBeGreaterThan(30);
  expect(rulesBroken(timeline, active)).toEqual([]);
});

test('plans have at most k labels in view, and use them all', () => {
  const { timeline, active, inView } = timelineOf(updatesOf({ maxLabels: 10 }));
  expect(rulesBroken(timeline, active)).toEqual([]);
  expect(rulesBroken(timeline, inView, 10)).not.toContain('k');
  expect(rulesBroken(timeline, inView, 9)).toContain('k');
});

test('a plan with every label at the same offset is caught', () => {
  const updates = structuredClone(updatesOf({}));
  for (const { label } of updates.flatMap(({ targets }) => targets))
    if (label?.box) label.box = { ...label.box, left: 8, top: 8 };
  const { timeline, active } = timelineOf(updates);
  expect(rulesBroken(timeline, active)).toEqual(['R3']);
});

test('a plan that labels a target whose path has ended is caught', () => {
  const updates = structuredClone(updatesOf({}));
  const { commit, targets } = updates[0];
  const target = targets.find(({ label }) => label?.box);
  target.path = clipPath(target.path, commit, commit + 0.5);
  const { timeline, active } = timelineOf(updates);
  expect(rulesBroken(timeline, active)).toContain('R1');
});
