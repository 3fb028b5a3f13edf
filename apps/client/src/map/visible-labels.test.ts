import { DEFAULT_SETTINGS, hideLabels, overlap, seededRandom, Viewport } from '@datablock/core';
import { expect, test } from 'vitest';
import { VisibleLabels } from './visible-labels.ts';

const VIEW = { lon: 0, lat: 0, zoom: 8, bearing: 0, width: 800, height: 800 };
const SLOTS = [8, -68].flatMap((left) => [8, -32].map((top) => ({ left, top, w: 60, h: 24 })));

/** A scene that stays on screen, with a stand-in for a server that places every label afresh for each frame. */
function scene(choices = {}) {
  const random = seededRandom(3);
  const place = () => {
    const [x, y] = new Viewport(VIEW).toWorld(130 + random() * 540, 130 + random() * 540);
    return { x, y };
  };
  const places = Array.from({ length: 70 }, place);
  const landmarks = Array.from({ length: 30 }, (_, i) => ({ ...place(), kind: 'place', name: `Town ${i}` }));
  const labels = new VisibleLabels();
  let now = 0;
  return (view, trafficTime = 0) => {
    const settings = { ...DEFAULT_SETTINGS, labelSize: { w: 60, h: 24 }, ...choices };
    const projection = new Viewport({ ...VIEW, ...view });
    const targets = places.map((at, i) => {
      const [x, y] = projection.toScreen(at.x, at.y);
      const box = SLOTS[Math.floor(random() * SLOTS.length)];
      const target = { identity: { id: `t${i}` }, label: { box }, weight: i === 5 ? 100 : 1 };
      return { target, x, y, label: { ...box, left: x + box.left, top: y + box.top }, opacity: 1 };
    });
    const rules = { declutter: settings.mode === 'declutter', maxLabels: settings.maxLabels };
    const frame = { time: 0, view: projection.view, targets: hideLabels(targets, rules) };
    const taken = frame.targets.flatMap(({ label }) => label ?? []);
    const placeNames = landmarks.flatMap((landmark) => {
      const [x, y] = projection.toScreen(landmark.x, landmark.y);
      const room = { left: x + 2, top: y - 9, w: 48, h: 18 };
      if (taken.some((other) => overlap(room, other))) return [];
      taken.push(room);
      return { landmark, caption: {}, x, y, box: { left: x + 6, top: y - 5, w: 40, h: 10 } };
    });
    const input = {
      placeNames,
      renderState: { frame, settings, trafficTime, isViewPlanned: true },
      settings,
      landmarks,
    };
    return { planned: textOf({ frame, placeNames }), shown: textOf(labels.update(input, false, (now += 1200))) };
  };
}

const textOf = ({ frame, placeNames }) =>
  new Map([
    ...frame.targets.filter(({ label }) => label).map(({ target, label }) => [target.identity.id, label]),
    ...placeNames.filter(({ caption }) => caption).map(({ landmark, box }) => [landmark.name, box]),
  ]);
const labelsIn = (text) => [...text.keys()].filter((id) => id.startsWith('t'));

/** Rotates the map all the way round in steps of 3 degrees, with a pause after each. */
const fullRotation = (draw, way = 1) =>
  Array.from({ length: 242 }, (_, i) => draw({ bearing: (400 + way * 3 * (i >> 1) + 360) % 360 }).shown).slice(1);

test.each([1, -1])(
  'in a full rotation nothing overlaps, and each label and name goes and returns at most once',
  (way) => {
    const frames = fullRotation(scene(), way);
    const changes = [...new Set(frames.flatMap((text) => [...text.keys()]))].map(
      (id) => frames.filter((text, i) => i > 0 && text.has(id) !== frames[i - 1].has(id)).length,
    );
    expect(Math.max(...changes)).toBe(2);
    for (const text of frames) {
      const boxes = [...text.values()];
      expect(boxes.filter((a, i) => boxes.slice(0, i).some((b) => overlap(a, b)))).toEqual([]);
      expect(text.size).toBeGreaterThan(labelsIn(text).length);
      expect(text.has('t5')).toBe(true);
    }
    expect(frames.flatMap(labelsIn).length / frames.length).toBeGreaterThan(labelsIn(frames[0]).length / 2);
    expect([...frames.at(-1).keys()].sort()).toEqual([...frames[0].keys()].sort());
  },
);

test('all mode hides no label, and the cap holds in declutter mode', () => {
  const counts = (choices) => fullRotation(scene(choices)).map((text) => labelsIn(text).length);
  expect(Math.min(...counts({ mode: 'all' }))).toBe(70);
  expect(Math.max(...counts({ maxLabels: 10 }))).toBe(10);
});

test.each([
  ['the traffic moves', {}, 1],
  ['the map is panned', { lon: 0.1 }, 0],
  ['the map is zoomed', { zoom: 8.5 }, 0],
])('the plan takes over again when %s', (_, view, trafficTime) => {
  const draw = scene();
  draw({});
  const turned = draw({ bearing: 30 });
  expect(turned.shown).not.toEqual(turned.planned);
  // A zoom keeps the labels that it found for a moment.
  if (view.zoom) for (let i = 0; i < 4; i++) draw({ bearing: 30, ...view });
  const after = draw({ bearing: 30, ...view }, trafficTime);
  expect(after.shown).toEqual(after.planned);
});

test.each([
  ['the plan is for this view', true, [], ['light', 'heavy']],
  ['the plan is for another view', false, [], ['heavy']],
  ['the lighter has just been pinned', true, [{ id: 'light', x: 30, y: 0 }], ['light']],
])('of two labels that overlap, the right ones show when %s', (_, isViewPlanned, pins, expected) => {
  const targets = ['light', 'heavy'].map((id, weight) => ({
    target: { identity: { id }, label: { box: SLOTS[0] }, weight },
    x: 0,
    y: 0,
    label: SLOTS[0],
  }));
  const renderState = { frame: { view: VIEW, targets }, settings: DEFAULT_SETTINGS, isViewPlanned };
  const settings = pins.length > 0 ? { ...DEFAULT_SETTINGS, pins } : DEFAULT_SETTINGS;
  const shown = new VisibleLabels().update({ renderState, settings, landmarks: [], placeNames: [] }, false, 0);
  expect([...textOf(shown).keys()]).toEqual(expected);
  // The same frame may be drawn again with other settings.
  expect(targets.map(({ label }) => label)).toEqual([SLOTS[0], SLOTS[0]]);
});
