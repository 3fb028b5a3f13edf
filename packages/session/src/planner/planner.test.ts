import { overlap, ROOMY_LABELS, seededRandom, translate } from '@datablock/core';
import { decodeServerMessage, encodeServerMessage, Plan } from '@datablock/proto';
import { expect, test, vi } from 'vitest';
import { isWithin, symbolAt } from '../../../../bench/kit/crossings.ts';
import { candidateBoxes } from '../../../core/src/labeler/candidates.ts';
import { changesIn, faultsOf, offsetOf, reportsAlong, Rig, straight, T0, VIEW } from '../testing/rig.ts';
import { StepLoop } from './step-loop.ts';

function crowd(count, { seed = 1, speed = 0.4, spread = 1, noise = 0, ...options } = {}) {
  const [random, jitter] = [seededRandom(seed), seededRandom(seed + 1)];
  const around = (size) => (random() - 0.5) * size;
  const gaussian = () => noise * Math.sqrt(-2 * Math.log(1 - jitter())) * Math.cos(2 * Math.PI * jitter());
  return Array.from({ length: count }, (_, i) => {
    const course = around(2 * Math.PI);
    const at = straight(
      400 + around(500 * spread),
      300 + around(400 * spread),
      speed * Math.cos(course),
      speed * Math.sin(course),
    );
    return reportsAlong(`t${i}`, (t) => at(t).map((px) => px + gaussian()), options);
  }).flat();
}

const shown = (frame) => frame.targets.filter(({ label }) => label);
const pannedBy = (px) => ({ ...VIEW, lon: VIEW.lon + (360 * px) / (512 * 2 ** VIEW.zoom) });
const offsets = (frame) => Object.fromEntries(frame.targets.map((target) => [target.id, offsetOf(target)]));

test('no traffic makes an empty plan', () => {
  expect(new Rig([]).frame(3).targets).toEqual([]);
});

test('two targets that will pass each other get places in which neither label ever changes', () => {
  const rig = new Rig([...reportsAlong('a', straight(380, 300, 0.2)), ...reportsAlong('b', straight(420, 302, -0.2))]);
  const frames = rig.frames(0, 200);
  expect(frames.every((frame) => shown(frame).length === 2)).toBe(true);
  expect(changesIn(frames)).toBe(0);
});

test('the edge of the screen cuts no label, and none a moment after a pan', () => {
  const rig = new Rig(crowd(300, { speed: 0.5, spread: 1.9, to: 20 }), { symbols: 'cover' });
  const frames = rig.frames(0, 10, 1);
  rig.change({ view: { ...VIEW, lon: VIEW.lon + 0.1 } });
  const labels = [...frames, rig.frame(12.5)].flatMap(shown);
  const cuts = labels.map(({ label: { left, top, w, h } }) =>
    Math.max(-left / w, -top / h, (left + w - VIEW.width) / w, (top + h - VIEW.height) / h),
  );
  expect(cuts.filter((cut) => cut > -0.3).length).toBeGreaterThan(10);
  expect(Math.max(...cuts)).toBeLessThanOrEqual(0);
});

test('a target never jumps when a report corrects it', () => {
  const rig = new Rig(reportsAlong('a', (t) => [400 + t, t < 20 ? 300 : 310], { every: 10 }));
  const frames = rig.frames(0, 70, 20).map((frame) => frame.get('a'));
  frames.slice(1).forEach(({ x, y }, i) => expect(Math.hypot(x - frames[i].x, y - frames[i].y)).toBeLessThan(1));
  expect(Math.abs(frames.at(-1).y - 310)).toBeLessThan(2);
});

test('a plan that gets no more updates stops', () => {
  const rig = new Rig(crowd(5));
  rig.runTo(10);
  expect(rig.plan.advance(T0 + 60)).toBe(rig.updates.at(-1).validUntil);
});

test('a label glides where the way is clear, and others fade', () => {
  const frames = new Rig(crowd(60)).frames(1, 90, 4);
  const placements = frames.flatMap(({ targets }) =>
    targets.map((target) => ({ ...target, offset: target.label && target.label.left - target.x })),
  );
  expect(placements.some(({ offset }) => offset && Math.abs(offset - Math.round(offset)) > 0.1)).toBe(true);
  expect(placements.some(({ label, opacity }) => label && opacity > 0 && opacity < 1)).toBe(true);
});

test.each(['declutter', 'all'])('a pan moves no label in %s mode', (mode) => {
  const rig = new Rig(crowd(50, { speed: 0, spread: 0.8 }), { mode });
  const before = offsets(rig.frame(30));
  rig.change({ view: { ...VIEW, lon: VIEW.lon + 0.5 } });
  expect(offsets(rig.frame(45))).toEqual(before);
});

test('a drag is mostly answered without a step, and targets enter the screen with their labels', () => {
  const row = Array.from({ length: 30 }, (_, i) =>
    reportsAlong(`t${i}`, straight(90 * i, 200 + 100 * (i % 3)), { to: 20 }),
  );
  const rig = new Rig(row.flat(), { covered: [{ left: 300, top: 0, w: 100, h: 600 }] });
  const [before, step] = [offsets(rig.frame(10.1)), vi.spyOn(rig.planner, 'step')];
  for (let move = 1; move <= 20; move++) {
    const now = 10.1 + 0.2 * move;
    rig.runTo(now);
    // The page draws the new view at once, with the plan that it has.
    rig.settings = { ...rig.settings, view: pannedBy(40 * move) };
    const { targets } = rig.frame(now);
    expect(targets.length).toBeGreaterThanOrEqual(8);
    expect(targets.filter(({ id, label }) => !label && !(id in before))).toEqual([]);
    rig.change({}, now);
    expect(rig.updates.at(-1).settingsCount).toBe(1 + move);
  }
  expect(step.mock.calls.length).toBeLessThanOrEqual(7);
});

test('an answer to a pan does not bring a waiting step forward', () => {
  const rig = new Rig(crowd(5, { to: 10 }));
  rig.runTo(5);
  rig.change({ view: pannedBy(10) }, 5.1);
  expect(rig.updates.at(-1)).toMatchObject({
    targets: [],
    commit: T0 + 5.5,
    validUntil: rig.updates.at(-2).validUntil,
  });
});

test.each([
  ['a long pan', {}, { view: pannedBy(101) }],
  ['a zoom', {}, { view: { ...VIEW, zoom: 7.01 } }],
  ['a selection', {}, { selected: 't0' }],
  ['a pan under a cap', { maxLabels: 3 }, { view: pannedBy(10) }],
  ['a pan of the whole world', { view: { ...VIEW, zoom: 1 } }, { view: { ...VIEW, zoom: 1, lon: 9 } }],
  ['a pan after the plan is due', {}, { view: pannedBy(10) }, 7],
])('%s needs a step', (_, settings, change, now = 5.1) => {
  const rig = new Rig(crowd(5, { to: 10 }), settings);
  rig.runTo(5);
  rig.planner.configure({ ...rig.settings, ...change });
  expect(rig.planner.answerPan(T0 + now)).toBeUndefined();
});

test('a snapshot gives a viewer who missed every update the same picture', () => {
  const rig = new Rig(crowd(40));
  rig.runTo(29);
  const frame = rig.frame(30.9);
  rig.plan = new Plan();
  rig.plan.receive(rig.planner.snapshot());
  expect(rig.frame(30.9).targets).toEqual(frame.targets);
});

/** Two aircraft that meet head on raise a conflict, beside a crowd in which some targets come and go. */
const busyTraffic = () => [
  ...crowd(50, { to: 60 }),
  ...reportsAlong('late', straight(140, 110), { from: 40, to: 60 }),
  ...reportsAlong('lost', straight(700, 100), { from: -60, to: -32 }),
  ...[1, -1].flatMap((way) =>
    reportsAlong(`c${way}`, straight(400 - 50 * way, 40, 0.55 * way), { altitude: 9000, to: 60 }),
  ),
];

test('a viewer who joins with a snapshot follows the updates of the others, and disturbs none of them', () => {
  const [rig, alone] = [new Rig(busyTraffic(), ROOMY), new Rig(busyTraffic(), ROOMY)];
  expect(rig.planner.snapshot()).toBeUndefined();
  for (const joinsAt of [0, 10.2, 20.7, 35.9]) {
    rig.runTo(joinsAt);
    const joiner = new Plan();
    joiner.receive(decodeServerMessage(encodeServerMessage({ update: rig.planner.snapshot() })).update);
    rig.deliver = (update) => [rig.plan, joiner].forEach((plan) => plan.receive(update));
    for (let now = joinsAt + 0.4; now < joinsAt + 9; now += 0.2) {
      const [theirs, own] = [rig.frame(now), rig.frame(now, joiner)];
      expect(faultsOf(own, rig.settings)).toEqual([]);
      if (now > joinsAt + 1) expect([offsets(own), joiner.alerts]).toEqual([offsets(theirs), rig.plan.alerts]);
    }
  }
  expect(rig.plan.alerts).toHaveLength(1);
  alone.runTo(rig.now);
  expect(rig.updates).toEqual(alone.updates);
});

test.each(['declutter', 'all'])('a viewer who pans away on a fork sees no label jump, in %s mode', (mode) => {
  const [shared, leaver, alone] = [1, 2, 3].map(() => new Rig(busyTraffic(), { ...ROOMY, mode }));
  shared.runTo(20);
  const before = offsets(leaver.frame(20.95));
  leaver.planner = shared.planner.fork();
  leaver.loop = Object.assign(new StepLoop(leaver.planner, { surroundings: true }), { lastAt: T0 + 20 });
  expect(offsets(leaver.change({ view: pannedBy(110) }, 20.96))).toEqual(before);
  expect(leaver.updates.at(-1)).toMatchObject({ reset: false, gone: [] });
  expect(leaver.updates.at(-1).targets.filter(({ identity }) => identity)).toEqual([]);
  expect(leaver.plan.alerts).toHaveLength(1);

  leaver.change({ view: { ...VIEW, zoom: VIEW.zoom + 0.5 } });
  const frames = leaver.frames(22, 50, 2);
  expect(frames.at(-1).get('late').label).toBeDefined();
  if (mode === 'declutter') expect(frames.flatMap((frame) => faultsOf(frame, leaver.settings))).toEqual([]);
  for (const rig of [shared, alone]) rig.runTo(50);
  expect(shared.updates).toEqual(alone.updates);
});

test('selected and emergency labels evict others, even under a cap', () => {
  const pile = (squawk) =>
    crowd(30, { speed: 0, spread: 0.05 }).map((report) => (report.id === 't29' ? { ...report, squawk } : report));
  const rig = new Rig(pile('7700'), { symbols: 'cover', maxLabels: 3 });
  const hidden = rig.frame(10).targets.find(({ label }) => !label).id;
  const frame = rig.change({ selected: hidden });
  expect(shown(frame).map(({ id }) => id)).toEqual(expect.arrayContaining(['t29', hidden]));
  expect(faultsOf(frame, rig.settings)).toEqual([]);
});

test('a moving target wins a place over parked ones', () => {
  const parked = Array.from({ length: 20 }, (_, i) => reportsAlong(`p${i}`, straight(400, 300))).flat();
  const rig = new Rig([...parked, ...reportsAlong('mover', straight(401, 301, 0.03))], { symbols: 'cover' });
  expect(rig.frame(1).get('mover').label).toBeDefined();
});

test('under a cap, moving targets get the places before parked ones', () => {
  const targets = [0, 1, 2, 3, 4, 5].flatMap((i) =>
    reportsAlong(`t${i}`, straight(150 + 250 * (i % 3), i < 3 ? 150 : 450, 0, i > 3 ? 0.1 : 0)),
  );
  expect(shown(new Rig(targets, { maxLabels: 2 }).frame(1)).map(({ id }) => id)).toEqual(['t4', 't5']);
});

test.each(['declutter', 'all'])('a pinned label stays where it is put while others make way, in %s mode', (mode) => {
  const rig = new Rig([...reportsAlong('a', straight(400, 300)), ...reportsAlong('b', straight(400, 360))], { mode });
  const b = rig.frame(10).get('b').label;
  rig.change({ pins: [{ id: 'a', x: Math.round(b.left + 30 - 400), y: Math.round(b.top + 12 - 300) }] });
  const frame = rig.frame(12);
  expect(frame.get('a').label.left).toBeCloseTo(b.left, 0);
  expect(overlap(frame.get('a').label, frame.get('b').label)).toBe(false);
});

test('labels keep out from under panels, also a moment after a pan', () => {
  const panel = { left: 400, top: 0, w: 400, h: 600 };
  const rig = new Rig(crowd(30), { covered: [panel] });
  const frames = rig.frames(0, 60, 1);
  expect(frames.flatMap(shown).length).toBeGreaterThan(300);
  rig.change({ view: { ...VIEW, lon: VIEW.lon - 0.4 } });
  frames.push(rig.frame(rig.now + 2.2));
  expect(frames.flatMap(shown).filter(({ label }) => overlap(label, panel))).toEqual([]);
});

test('a filter frees room, and the update says how many it leaves out', () => {
  const rig = new Rig([...crowd(5), ...reportsAlong('ship', straight(400, 300), { kind: 'vessel' })]);
  rig.runTo(2);
  const frame = rig.change({ filter: { hiddenKinds: ['aircraft'], hideGround: false } });
  expect([frame.targets.map(({ id }) => id), rig.updates.at(-1).filtered]).toEqual([['ship'], 5]);
});

test.each([true, false])('all mode shows every label, whatever the cap (causal: %s)', (causal) => {
  const late = reportsAlong('late', straight(400, 300), { from: 20.7 });
  for (const frame of new Rig([...crowd(80), ...late], { mode: 'all', maxLabels: 5 }, { causal }).frames(0, 30))
    expect(shown(frame)).toHaveLength(frame.targets.length);
});

test('all mode gives four targets on one spot a corner each', () => {
  const rig = new Rig(
    ['a', 'b', 'c', 'd'].flatMap((id) => reportsAlong(id, straight(400, 300))),
    { mode: 'all' },
  );
  expect(faultsOf(rig.frame(5), rig.settings)).toEqual([]);
});

test('300 m of noise and no reported velocity raise the changes by less than half', () => {
  const METRES_A_PIXEL = 393;
  const changes = (metres) =>
    changesIn(
      new Rig(crowd(70, { noise: metres / METRES_A_PIXEL, speed: 0.55, from: -120, to: 400, every: 5 })).frames(
        0,
        400,
        1,
      ),
    );
  expect(changes(300)).toBeLessThan(1.5 * changes(0));
});

const ROOMY = { ...ROOMY_LABELS, shortSize: { w: 60, h: 12 } };
const gapOf = ({ x, y, label: { left, top, w, h } }) =>
  Math.hypot(Math.max(left - x, x - left - w, 0), Math.max(top - y, y - top - h, 0));

test('short labels and long leaders each name more of a bunch, and neither comes unasked', () => {
  const labelsWith = (settings) => shown(new Rig(crowd(36, { speed: 0, spread: 0.35, to: 0 }), settings).frame(0));
  const [plain, short, long, both] = [
    { leader: 64 },
    { ...ROOMY, declutterLeader: undefined },
    { ...ROOMY, shortLabels: false },
    ROOMY,
  ].map(labelsWith);
  expect(plain.filter((target) => target.label.h < 24 || gapOf(target) > 12.01)).toEqual([]);
  expect(Math.min(short.length, long.length)).toBeGreaterThan(plain.length);
  expect(both.length).toBeGreaterThanOrEqual(Math.max(short.length, long.length, 1.4 * plain.length));
  expect(Math.max(...both.map(gapOf))).toBeLessThanOrEqual(64);
});

test('every short label grows back once its crowd has dispersed', () => {
  const burst = Array.from({ length: 24 }, (_, i) => {
    const reach = (t) => 25 + 2 * (i % 3) + (1 + 0.4 * (i % 2)) * Math.min(Math.max(t - 10, 0), 150);
    return reportsAlong(`t${i}`, (t) => [
      400 + 1.4 * reach(t) * Math.cos(i / 3.82),
      300 + reach(t) * Math.sin(i / 3.82),
    ]);
  });
  const rig = new Rig(burst.flat(), ROOMY);
  const heights = (time) => rig.frame(time).targets.map(({ label }) => label?.h);
  expect(heights(5)).toContain(12);
  expect(heights(220)).toEqual(Array(24).fill(24));
});

test('zooming in on a bunch brings whole labels on short leaders within seconds', () => {
  const rig = new Rig(crowd(20, { speed: 0, spread: 0.12 }), ROOMY);
  expect(shown(rig.frame(10)).filter((target) => gapOf(target) > 13).length).toBeGreaterThan(3);
  rig.change({ view: { ...VIEW, zoom: VIEW.zoom + 3.3 } });
  expect(rig.frame(14).targets.filter((target) => target.label?.h !== 24 || gapOf(target) > 13)).toEqual([]);
});

test.each([
  ['that say so', { onGround: true }],
  ['that do not say so', {}],
])('an arrival is labeled all along its final approach, past aircraft on the ground %s', (_, ground) => {
  const view = { ...VIEW, zoom: 12.5 };
  const random = seededRandom(3);
  const apron = Array.from({ length: 150 }, (_, i) =>
    reportsAlong(`g${i}`, straight(150 + 500 * random(), (i % 3 ? 345 : 145) + 110 * random(), i % 5 ? 0 : 0.4), {
      view,
      to: 100,
      ...ground,
    }),
  );
  const arrival = reportsAlong('arrival', straight(-100, 300, 8), { view, to: 100, altitude: 200 });
  const frames = new Rig([...apron.flat(), ...arrival], { view }).frames(20, 100, 1);
  expect(frames.filter((frame) => frame.get('arrival').label).length).toBeGreaterThanOrEqual(0.9 * frames.length);
  expect(shown(frames.at(-1)).length).toBeGreaterThan(15);
});

test.each(['declutter', 'all'])('a lone label keeps off its speed vector on every course, in %s mode', (mode) => {
  for (let course = 0; course < 6.28; course += 0.2) {
    const [dx, dy] = [Math.cos(course), Math.sin(course)];
    const { x, y, label } = new Rig(reportsAlong('a', straight(400, 300, dx / 2, dy / 2), { to: 0 }), { mode })
      .frame(0)
      .get('a');
    const vector = [10, 15, 20, 25].map((px) => ({ left: x + px * dx, top: y + px * dy, w: 0.1, h: 0.1 }));
    expect(vector.filter((point) => overlap(point, label))).toEqual([]);
  }
});

test('a label is nearer to its own symbol than to another, where it has the choice', () => {
  const rig = new Rig([...reportsAlong('a', straight(400, 300)), ...reportsAlong('b', straight(430, 297.5))]);
  const [a, b] = rig.frame(1).targets;
  expect(gapOf(a)).toBeLessThanOrEqual(gapOf({ ...b, label: a.label }));
  expect(gapOf(b)).toBeLessThanOrEqual(gapOf({ ...a, label: b.label }));
});

test('in all mode, labels cover no symbol, panel or other label where there is room not to', () => {
  const panel = { left: 0, top: 0, w: 140, h: 600 };
  const rig = new Rig(crowd(40, { speed: 0 }), { mode: 'all', covered: [panel] });
  const { targets } = rig.frame(5);
  const isClear = (own, box) =>
    !isWithin(box, panel, own.label === box ? 0 : 1) &&
    targets.every(
      (other) =>
        other === own ||
        ![other.label, symbolAt(other)].some((taken) => isWithin(box, taken, own.label === box ? 0 : 1)),
    );
  const hasRoom = (target) =>
    candidateBoxes(target.label, 12).some((box) => isClear(target, translate(box, target.x, target.y)));
  const covering = targets.filter((target) => !isClear(target, target.label));
  expect(covering.filter(hasRoom)).toEqual([]);
  expect(covering.length).toBeLessThan(4);
});
