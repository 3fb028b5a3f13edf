/** Measures how near the library's fast methods come to the proven optimum, on instances cut from the scenes. */
import {
  clipPath,
  endOf,
  isFix,
  type Path,
  pointAt,
  seededRandom,
  simplifyPath,
  startOf,
  toWorld,
  Viewport,
} from '@datablock/core';
import { presenceIntervalsOf, weightedDuration } from '../packages/core/src/algorithms/temporal/presence.ts';
import { solveGreedily } from '../packages/core/src/algorithms/temporal/schedule.ts';
import { violationsOf } from '../packages/core/src/algorithms/temporal/testing/validate.ts';
import { RelativeMotion } from '../packages/core/src/geometry/relative-motion.ts';
import { labelTimeline, minimizeOverlap, type Timeline } from '../packages/core/src/library.ts';
import { bar, mean, note, peakMb, spreadOf } from './kit/measure.ts';
import { loadScene, type Scene, SCENE_NAMES } from './kit/scenes.ts';

/** A window holds the targets that are nearest to a random one, for some seconds. */
const WINDOW = { count: 4, seconds: 240, targets: 24, k: 6 };
/** AM3 with a k is far harder to solve exactly, so it takes only the nearest targets, and a k that binds on so few. */
const AM3_WITH_K = { targets: 10, k: 3 };
const FRAMES_OF_A_SCENE = 5;
const PATH_TOLERANCE_PX = 0.5;
const TIME_LIMIT_S = 120;

const random = seededRandom(1);

/** Returns each target's path through its reports, in pixels. */
function pathsOf({ reports, settings }: Scene): Path[] {
  const viewport = new Viewport(settings.view);
  const paths = new Map<string, Path>();
  for (const { id, time, lon, lat } of reports.filter(isFix)) {
    const path = paths.get(id) ?? [];
    if (path.length === 0 || time > endOf(path)) path.push(time, ...viewport.toScreen(...toWorld(lon, lat)));
    paths.set(id, path);
  }
  return [...paths.values()].filter((path) => path.length > 3).map((path) => simplifyPath(path, PATH_TOLERANCE_PX));
}

function sitesAt({ settings: { view, labelSize } }: Scene, paths: Path[], time: number) {
  return paths
    .filter((path) => startOf(path) <= time && time <= endOf(path))
    .map((path) => pointAt(path, time))
    .filter(([x, y]) => x >= 0 && y >= 0 && x <= view.width && y <= view.height)
    .map(([x, y]) => ({ x, y, w: labelSize?.w ?? 0, h: labelSize?.h ?? 0 }));
}

/** Every label has one fixed candidate, as in the paper. It is present while its target is in view. */
function cutWindow(scene: Scene, all: Path[]): Timeline {
  const from = scene.from + random() * (scene.duration - WINDOW.seconds);
  const [middle, to] = [from + WINDOW.seconds / 2, from + WINDOW.seconds];
  const sites = sitesAt(scene, all, middle);
  const { x, y, w, h } = sites[Math.floor(random() * sites.length)];
  const distance = (path: Path) => Math.hypot(pointAt(path, middle)[0] - x, pointAt(path, middle)[1] - y);
  const paths = all
    .filter((path) => startOf(path) < to && endOf(path) > from)
    .map((path) => clipPath(path, Math.max(from, startOf(path)), Math.min(to, endOf(path))))
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, WINDOW.targets);

  const motion = new RelativeMotion();
  const inside = (a: Path, b: Path, ...[left, top, right, bottom]: number[]) =>
    motion.set(a, b, from, to)
      ? motion.overlapIntervals({ left, top, w: right - left, h: bottom - top }, { left: 0, top: 0, w: 0, h: 0 }, 0)
      : [];
  const { width, height } = scene.settings.view;
  return {
    labels: paths.map((path) => ({ presence: inside([from, 0, 0, to, 0, 0], path, 0, 0, width, height) })),
    conflicts: paths.flatMap((a, i) =>
      paths
        .slice(0, i)
        .flatMap((b, j) => inside(a, b, -w, -h, w, h).map((during) => ({ between: [i, j] as const, during }))),
    ),
  };
}

const firstLabels = ({ labels, conflicts }: Timeline, count: number): Timeline => ({
  labels: labels.slice(0, count),
  conflicts: conflicts.filter(({ between }) => Math.max(...between) < count),
});

async function timed<Result>(times: number[], work: () => Promise<Result>): Promise<Result> {
  const start = performance.now();
  const result = await work();
  times.push(performance.now() - start);
  return result;
}

async function compareTimelines(windows: Timeline[]): Promise<void> {
  note('conflicts in a window', spreadOf(windows.map(({ conflicts }) => conflicts.length)));
  const ms = { greedy: [] as number[], ilp: [] as number[] };
  for (const model of ['AM1', 'AM2', 'AM3'] as const)
    for (const k of [undefined, model === 'AM3' ? AM3_WITH_K.k : WINDOW.k]) {
      const [shares, plainShares]: number[][] = [[], []];
      for (const whole of windows) {
        const window = model === 'AM3' && k ? firstLabels(whole, AM3_WITH_K.targets) : whole;
        const solve = async (method: 'greedy' | 'ilp') => {
          const options = { model, k, method, timeLimit: TIME_LIMIT_S };
          const { active, value } = await timed(ms[method], () => labelTimeline(window, options));
          if (violationsOf(window, active, options).length > 0) throw new Error(`${method} broke a rule of ${model}`);
          return value;
        };
        const optimum = await solve('ilp');
        const plain = solveGreedily({ presences: presenceIntervalsOf(window), k: k ?? Infinity }, model, 0);
        shares.push((100 * (await solve('greedy'))) / optimum);
        plainShares.push((100 * [...plain].reduce((sum, entry) => sum + weightedDuration(...entry), 0)) / optimum);
      }
      bar(`${model}, ${k ? `k = ${k}` : 'no k'}: greedy, mean % of the optimum`, mean(shares), { atLeast: 90 });
      note('  by window', spreadOf(shares));
      note('  mean without exchanges', mean(plainShares));
    }
  for (const [method, times] of Object.entries(ms)) note(`${method}, ms a window`, spreadOf(times));
}

/** Returns by how many labels local search misses the optimum in each frame. */
async function comparePlies(scene: Scene, paths: Path[]): Promise<number[]> {
  const frames = Array.from({ length: FRAMES_OF_A_SCENE }, () =>
    sitesAt(scene, paths, scene.from + random() * scene.duration),
  );
  note(`${scene.name}: labels in a frame`, spreadOf(frames.map((sites) => sites.length)));
  const plies: Record<string, number[]> = {};
  for (const method of ['ilp', 'local-search', 'lp-rounding', 'upper-left'] as const) {
    const [results, ms] = [[], [] as number[]];
    for (const sites of frames)
      results.push(await timed(ms, () => minimizeOverlap(sites, { method, timeLimit: TIME_LIMIT_S })));
    plies[method] = results.map(({ ply }) => ply);
    note(`  ${method}, mean ply`, mean(plies[method]));
    if (method === 'lp-rounding') note('    its lower bound', mean(results.map(({ lowerBound }) => lowerBound ?? NaN)));
    note('    ms a frame', spreadOf(ms));
  }
  return plies['local-search'].map((ply, i) => ply - plies.ilp[i]);
}

const windows: Timeline[] = [];
const misses: number[] = [];
for (const name of SCENE_NAMES) {
  const scene = await loadScene(name);
  const paths = pathsOf(scene);
  windows.push(...Array.from({ length: WINDOW.count }, () => cutWindow(scene, paths)));
  misses.push(...(await comparePlies(scene, paths)));
}
bar(`local search equals the optimum, % of ${misses.length} frames`, 100 * mean(misses.map((miss) => +(miss === 0))), {
  atLeast: 90,
});
bar('local search at its worst, labels above the optimum', Math.max(...misses), { atMost: 1 });
await compareTimelines(windows);
note('peak memory, MB', peakMb());
