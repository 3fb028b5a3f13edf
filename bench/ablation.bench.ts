/** Turns each of the labeler's options off in turn, and shows what that does to the labels of the four scenes. */
import { DEFAULT_LABELER_OPTIONS, type LabelerOptions, type PublicFrame } from '@datablock/core';
import { maxPlyWithin } from '../packages/core/src/geometry/ply.ts';
import { plannedFrames, scoreOf, withFreedom } from './kit/compare.ts';
import { isWithin, reachOf, symbolAt } from './kit/crossings.ts';
import { mean } from './kit/measure.ts';
import { loadScene, type Scene, SCENE_NAMES } from './kit/scenes.ts';

const SECONDS = 480;
const { changeCost, moveCost, minTimescale } = DEFAULT_LABELER_OPTIONS;

/** An option is tried on the runs where it bears. Where it has no "off", the value given takes its purpose away. */
const RUNS: Record<string, { prepare: (scene: Scene) => Scene; off: Partial<LabelerOptions> }> = {
  'short labels and long leaders': {
    prepare: withFreedom,
    // prettier-ignore
    off: {
      timescalePx: 0, maxTimescale: minTimescale * 100, horizon: 0, detailValue: 0, rescueShare: 0, changeCost: 0,
      clearChangeCost: changeCost, growShare: 0, leaderCost: 0, readingCost: 0, crowdingCost: 0, passingCost: 0,
      padding: 0.16, growPadding: 0.16, dwell: 1e-3, minDuration: 0, reviewInterval: 0, exchanges: 0, budget: Infinity, layoutBudget: 0,
    },
  },
  'at most 20 labels': {
    prepare: (scene) => ({ ...scene, settings: { ...scene.settings, maxLabels: 20 } }),
    off: { scarcityFactor: 1 },
  },
  'all mode': {
    prepare: (scene) => ({ ...scene, settings: { ...scene.settings, mode: 'all', symbols: 'avoid' } }),
    off: { moveCost: 0, clearMoveCost: moveCost, plyCost: 0, coverCost: 0 },
  },
  paused: {
    prepare: (scene) => ({
      ...withFreedom(scene),
      reports: scene.reports
        .filter(({ time }) => time <= scene.from && time > scene.from - 10)
        .map(({ id, lon, lat }) => ({ id, lon, lat, time: scene.from })),
      duration: 60,
    }),
    off: { stillBudget: 0 },
  },
  'five times the pace': {
    prepare: (scene) => ({
      ...withFreedom(scene),
      reports: scene.reports.map((report) => ({ ...report, time: scene.from + (report.time - scene.from) / 2.5 })),
      settings: {
        ...withFreedom(scene).settings,
        view: { ...scene.settings.view, zoom: scene.settings.view.zoom + 1 },
      },
      duration: scene.duration / 2.5,
    }),
    off: { minTimescale: 0 },
  },
};

/** These figures need every pair of a frame's targets, so they are taken from a few frames. */
function looksOf({ targets }: PublicFrame) {
  const labels = targets.flatMap(({ x, y, w, h, label }) =>
    label ? { x, y, box: { left: label[0], top: label[1], w, h, weight: 1 } } : [],
  );
  const share = (test: (label: (typeof labels)[number]) => boolean) => labels.filter(test).length / labels.length;
  const gap = (label: (typeof labels)[number]) => Math.hypot(...reachOf(label));
  return {
    leader: mean(labels.map(gap)),
    ambiguous: share((label) => targets.some(({ x, y }) => gap({ ...label, x, y }) < gap(label) - 0.1)),
    covering: share(({ box }) => targets.some((target) => isWithin(box, symbolAt(target), -0.1))),
    ply: Math.max(
      ...labels.map(({ box }) =>
        maxPlyWithin(
          box,
          labels.map((other) => other.box).filter((other) => isWithin(box, other, -0.1)),
        ),
      ),
    ),
  };
}

/** Returns the mean of each figure over the scenes. */
async function measure(scenes: Scene[], options: Partial<LabelerOptions>): Promise<Record<string, number>> {
  const rows: Record<string, number>[] = [];
  for (const scene of scenes) {
    const start = process.cpuUsage();
    const frames = await plannedFrames(scene, options);
    const cpu = process.cpuUsage(start).user / 1e6;
    for (const frame of frames.filter((_, i) => i % 200 === 100)) rows.push(looksOf(frame));
    rows.push({ ...scoreOf(scene, frames), cpu });
  }
  const names = ['shown', 'whole', 'changes', 'twitches', 'leader', 'ambiguous', 'covering', 'ply', 'cpu'];
  return Object.fromEntries(names.map((name) => [name, +mean(rows.flatMap((row) => row[name] ?? [])).toPrecision(3)]));
}

const untried = Object.keys(DEFAULT_LABELER_OPTIONS).filter(
  (name) => !Object.values(RUNS).some(({ off }) => name in off),
);
if (untried.length > 0) throw new Error(`No run turns off ${untried.join(', ')}`);
const loaded = await Promise.all(SCENE_NAMES.map(loadScene));
for (const [name, { prepare, off }] of Object.entries(RUNS)) {
  const scenes = loaded.map((scene) => prepare({ ...scene, duration: SECONDS }));
  const table = { defaults: await measure(scenes, {}) } as Record<string, object>;
  for (const [option, value] of Object.entries(off))
    table[`${option}: ${value}`] = await measure(scenes, { [option]: value });
  console.log(`     ${name}`);
  console.table(table);
}
