/** Our planner beside the real vega-label and the real MapLibre, on the same frames. */
import { publicFrame, type PublicFrame } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { labelFrames } from '@datablock/session';
import { chromiumPath, NO_CHROMIUM } from '../e2e/testing/chromium.ts';
import { maplibreLabels } from './kit/maplibre.ts';
import { note, peakMb, show } from './kit/measure.ts';
import { loadScene, SCENE_NAMES } from './kit/scenes.ts';
import { score, type Score } from './kit/score.ts';
import { vegaLabels } from './kit/vega.ts';

/** MapLibre lays out its tiles afresh for each frame, which keeps the stretch short and the rate low. */
const [SECONDS, FPS] = [120, 1];
/** At that rate a glide that straddles a frame counts as two moves and a twitch, so ours is also scored at this one. */
const FINE_FPS = 4;

const relabeled = (frames: PublicFrame[], labels: Map<string, [number, number]>[]): PublicFrame[] =>
  frames.map(({ t, targets }, i) => ({
    t,
    targets: targets.map((target) => ({ ...target, label: labels[i].get(target.id) ?? null })),
  }));

function print(name: string, { shown, changes, twitches }: Score): void {
  console.log(`       ${name}: shown ${show(shown)}, changes ${show(changes)}, twitches ${show(twitches)}`);
}

if (!chromiumPath) console.log(`     MapLibre is left out. ${NO_CHROMIUM}`);
for (const sceneName of SCENE_NAMES) {
  const scene = await loadScene(sceneName);
  // Neither peer is asked to keep labels off symbols, so ours is not either.
  const settings = { ...scene.settings, symbols: 'cover' as const };
  const options = { settings, from: scene.from, duration: SECONDS, fps: FINE_FPS, causal: true };
  const fine: PublicFrame[] = [];
  for await (const frame of labelFrames(new MemoryHistory(scene.reports), options))
    fine.push(publicFrame(frame, frame.time, settings));
  const frames = fine.filter((_, i) => i % (FINE_FPS / FPS) === 0);

  const { view, labelSize } = settings;
  const labelers: Record<string, PublicFrame[]> = {
    datablock: frames,
    'vega-label': relabeled(
      frames,
      frames.map((frame) => vegaLabels(frame, view)),
    ),
  };
  if (chromiumPath && labelSize) labelers.MapLibre = relabeled(frames, await maplibreLabels(frames, view, labelSize));

  console.log(`     ${scene.name}, ${SECONDS} s at ${FPS} frame a second`);
  for (const [name, labeled] of Object.entries(labelers)) print(name, score(labeled, FPS, settings));
  print(`datablock at ${FINE_FPS} frames a second`, score(fine, FINE_FPS, settings));
}
note('peak memory, MB', peakMb());
