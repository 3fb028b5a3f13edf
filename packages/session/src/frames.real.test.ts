import { publicFrame } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadScene } from '../../../bench/kit/scenes.ts';
import { SHARED } from '../../../scripts/shared-folder.js';
import { labelFrames } from './frames.ts';

const FPS = 4;
const fromReferee = (file) => import(pathToFileURL(join(SHARED, 'referee', file)).href);
const [{ Scorecard }, { RIVALS }] = await Promise.all(['scorecard.mjs', 'rivals.mjs'].map(fromReferee));

/** The referee's scores for our labels, and for its `sticky` on the same frames. */
async function judge({ reports, settings, from, duration }, causal) {
  const { view, labelSize, leader, symbols } = settings;
  const scene = { size: [view.width, view.height], label: [labelSize.w, labelSize.h], leader, symbols };
  const [ours, sticky, place] = [new Scorecard(scene), new Scorecard(scene), RIVALS.declutter.sticky(scene)];
  for await (const frame of labelFrames(new MemoryHistory(reports), { settings, from, duration, fps: FPS, causal })) {
    const { t, targets } = publicFrame(frame, frame.time, settings);
    targets.sort((a, b) => (a.id < b.id ? -1 : 1));
    ours.add(t, targets, new Map(targets.filter(({ label }) => label).map(({ id, label }) => [id, label])));
    sticky.add(t, targets, place(targets));
  }
  return { ours: ours.result(FPS), sticky: sticky.result(FPS) };
}

test('a replay that knows its future shows more labels than a causal one, with fewer changes', async () => {
  // One scene's figures swing by a few percent with any small change, so their products over the scenes are compared.
  const gain = { shown: 1, changes: 1 };
  for (const name of ['baltic', 'heathrow', 'harbour']) {
    const scene = await loadScene(name);
    const [{ ours: causal }, { ours: knowing }] = [await judge(scene, true), await judge(scene, false)];
    expect(knowing).toMatchObject({ overlaps: 0, coveredSymbols: 0, misplaced: 0 });
    gain.shown *= knowing.shown / causal.shown;
    gain.changes *= knowing.changes / causal.changes;
  }
  expect(gain.shown).toBeGreaterThan(1);
  expect(gain.changes).toBeLessThan(1);
});

/** The aircraft that turn furthest while the scene lasts, with the times that they are in it. */
function holders({ reports, from, duration }, count) {
  const flights = new Map();
  for (const report of reports.filter(({ time }) => time >= from && time <= from + duration))
    flights.set(report.id, [...(flights.get(report.id) ?? []), report]);
  const turned = (fixes) => {
    const courses = fixes.slice(1).map((fix, i) => Math.atan2(0.62 * (fix.lon - fixes[i].lon), fix.lat - fixes[i].lat));
    return Math.abs(courses.slice(1).reduce((sum, course, i) => sum + Math.asin(Math.sin(course - courses[i])), 0));
  };
  return [...flights.values()]
    .sort((a, b) => turned(b) - turned(a))
    .slice(0, count)
    .map((fixes) => ({
      follow: fixes[0].id,
      from: fixes[0].time + 10,
      duration: Math.floor(fixes.at(-1).time - fixes[0].time - 10),
    }));
}

test.each([true, false])(
  'heading-up on holding aircraft halves the changes at no fewer labels (causal: %s)',
  async (causal) => {
    const scene = await loadScene('heathrow');
    for (const { follow, from, duration } of holders(scene, 4)) {
      const { ours, sticky } = await judge(
        { ...scene, from, duration, settings: { ...scene.settings, follow, headingUp: true } },
        causal,
      );
      expect.soft(ours).toMatchObject({ overlaps: 0, misplaced: 0 });
      expect.soft(ours.shown).toBeGreaterThanOrEqual(sticky.shown);
      expect.soft(ours.changes).toBeLessThanOrEqual(sticky.changes / 2);
    }
  },
);
