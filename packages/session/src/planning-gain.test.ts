import { DEFAULT_SETTINGS } from '@datablock/core';
import { createSimulator } from '@datablock/simulator';
import { expect, test } from 'vitest';
import { plannedFrames, reactiveFrames, scoreOf, withFreedom } from '../../../bench/kit/compare.ts';

const from = Date.UTC(2026, 0, 1, 12) / 1000;
const view = { lon: 6, lat: 49.5, zoom: 4.4, bearing: 0, width: 800, height: 600 };
const crowded = {
  reports: createSimulator({ seed: 7, aircraft: 260 }).reports(from - 30, from + 400),
  settings: { ...DEFAULT_SETTINGS, view, labelSize: { w: 64, h: 28 } },
  from,
  duration: 400,
};

async function compare(freedom) {
  const scene = withFreedom(crowded, freedom);
  const frames = await plannedFrames(scene);
  const [ours, rival] = [frames, reactiveFrames(scene, frames)].map((labeled) => scoreOf(scene, labeled));
  return { ours, rival, ratio: (key) => ours[key] / rival[key] };
}

test('on a crowded screen, planning changes labels far less often than a rival with the same candidates', async () => {
  const [plain, roomy] = [await compare({ short: false, long: false }), await compare()];
  for (const { ours, rival } of [plain, roomy]) {
    // The scene is crowded and the rival is busy, so that the ratios mean something.
    expect(rival.shown).toBeLessThan(0.85);
    expect(rival.changes).toBeGreaterThan(0.15);
    expect(ours.twitches).toBeLessThan(0.01);
  }
  expect(plain.ratio('shown')).toBeGreaterThan(1.07);
  expect(plain.ratio('changes')).toBeLessThan(0.72);
  expect(roomy.ratio('shown')).toBeGreaterThan(0.97);
  expect(roomy.ratio('whole')).toBeGreaterThan(0.85);
  expect(roomy.ratio('changes')).toBeLessThan(0.55);
  expect(roomy.ours.shown).toBeGreaterThan(1.25 * plain.ours.shown);
});
