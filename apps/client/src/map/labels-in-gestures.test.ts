import { destination, seededRandom } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { expect, test } from 'vitest';
import { blinksIn, labelsOf, overlapsIn, piercingsIn } from '../../../../e2e/testing/frames.ts';
import { openViewer } from './testing/viewer.ts';

const time = 1_700_000_000;
const view = { lon: 8, lat: 50, zoom: 6, bearing: 0, width: 560, height: 400 };

/** Aircraft at all levels, ever denser towards the middle, so that the screen is crowded at each zoom. */
function crowd(count) {
  const random = seededRandom(5);
  const reports = Array.from({ length: count }, (_, i) => {
    const start = destination([view.lon, view.lat], random() * 360, 5000 + random() * 350_000);
    const [course, speed] = [random() * 360, 100 + random() * 150];
    return [-10, -5, 0, 5, 10, 15, 20].map((elapsed) => {
      const [lon, lat] = destination(start, course, speed * elapsed);
      const identity = { id: `t${i}`, name: `TST${100 + i}`, kind: 'aircraft' };
      return { ...identity, time: time + elapsed, lon, lat, course, speed, altitude: 1000 + 320 * (i % 36) };
    });
  });
  return new MemoryHistory(reports.flat().sort((a, b) => a.time - b.time));
}

const history = crowd(220);

async function watch(gesture, options) {
  const viewer = openViewer(history, { time, view, latencyMs: 100, ...options });
  await viewer.pass(600);
  const start = viewer.frames.length - 1;
  await gesture(viewer);
  await viewer.pass(2000);
  const frames = viewer.frames.slice(start);
  viewer.close();
  expect(labelsOf(frames[0]).length).toBeLessThan(0.8 * frames[0].targets.length);
  expect(frames.flatMap(overlapsIn)).toEqual([]);
  expect(frames.flatMap(piercingsIn)).toEqual([]);
  expect(blinksIn(frames)).toEqual([]);
  const isCut = ({ left, top, w, h }) => Math.min(left, top, view.width - left - w, view.height - top - h) < -0.1;
  // In moving traffic, a label may be on its way in from the edge, or fading out beyond it.
  if (options.speed === 0) expect(labelsOf(frames.at(-1)).filter(isCut)).toEqual([]);
  // A fresh plan of the last view has no resting labels and no active ranges, so it is the strictest to compare with.
  const fresh = openViewer(history, { time, view: viewer.store.view.value, latencyMs: 100, ...options });
  await fresh.pass(600);
  return { counts: frames.map((frame) => labelsOf(frame).length), settled: fresh.frames.at(-1) };
}

test.each([
  ['the wheel zooms in', 1, (viewer) => viewer.wheel(1.5)],
  ['the wheel zooms out', 0, (viewer) => viewer.wheel(-1.5)],
  ['the wheel zooms in and out again', 1, (viewer) => viewer.wheel(0.5).then(() => viewer.wheel(-0.5))],
  ['a key zooms in', 0, (viewer) => viewer.zoomKeys(1)],
  ['a key zooms out', 1, (viewer) => viewer.zoomKeys(-1)],
  ['fingers zoom out and turn at once', 1, (viewer) => viewer.fingers(-1, 90)],
  ['keys turn the map', 1, (viewer) => viewer.turnKeys(90)],
  ['the mouse turns the map', 0, (viewer) => viewer.turnMouse(180)],
])(
  'while %s at speed %i, every frame has three fifths of the settled labels, and none blinks',
  async (_, speed, gesture) => {
    const { counts, settled } = await watch(gesture, { speed });
    expect(Math.min(...counts)).toBeGreaterThanOrEqual(0.6 * labelsOf(settled).length);
  },
);

test("after a pan, the screen's edge cuts no label", () =>
  watch((viewer) => viewer.store.move({ lon: 8.5, lat: 50.2 }), { speed: 0 }));

test('the cap holds through a zoom and a turn', async () => {
  const gesture = (viewer) => viewer.zoomKeys(1).then(() => viewer.turnKeys(45));
  const { counts } = await watch(gesture, { speed: 1, settings: { maxLabels: 12 } });
  expect(Math.max(...counts)).toBe(12);
});
