/** Finds the optimum for a handful of labels, by trying every set of them between every two events. */
import type { RotationSite } from '../conflicts.ts';
import type { RotationOptions } from '../label-rotation.ts';
import { sceneAt } from './validate.ts';

const TURN = 2 * Math.PI;

/** Lists every angle at which an edge or a site lines up with another, which includes all conflict events. */
function alignments(sites: RotationSite[]): number[] {
  const angles = [0, TURN];
  sites.forEach((a, i) => {
    for (const b of sites.slice(0, i)) {
      const [radius, direction] = [Math.hypot(b.x - a.x, b.y - a.y), Math.atan2(b.y - a.y, b.x - a.x)];
      const gaps = (start: 'left' | 'top', size: 'w' | 'h') =>
        [0, a[start], a[start] + a[size]].flatMap((p) => [0, b[start], b[start] + b[size]].map((q) => p - q));
      const found = [
        ...gaps('left', 'w').flatMap((gap) => [Math.acos(gap / radius), -Math.acos(gap / radius)]),
        ...gaps('top', 'h').flatMap((gap) => [Math.asin(gap / radius), Math.PI - Math.asin(gap / radius)]),
      ];
      angles.push(...found.filter(Number.isFinite).map((angle) => (angle - direction + 2 * TURN) % TURN));
    }
  });
  return angles.sort((a, b) => a - b);
}

/** Cuts the turn into stretches, each with the sets of labels that can be active throughout it, as bit masks. */
function stretchesOf(sites: RotationSite[], hard: boolean) {
  const labels = [...sites.keys()];
  const stretches: { length: number; sets: number[] }[] = [];
  alignments(sites).reduce((from, to) => {
    if (to - from < 1e-7) return from;
    const { overlap, covers } = sceneAt(sites, from + 0.37 * (to - from));
    const sets = [...Array(2 ** sites.length).keys()].filter((set) => {
      const shown = labels.filter((i) => (set >> i) & 1);
      return shown.every((i) => !(hard && covers(i)) && !shown.some((j) => overlap(i, j)));
    });
    const last = stretches.at(-1);
    if (last?.sets.join() === sets.join()) last.length += to - from;
    else stretches.push({ length: to - from, sets });
    return to;
  });
  return stretches;
}

/** Returns the greatest total activity, and the fewest ranges that reach it. */
export function optimalActivity(sites: RotationSite[], model: Pick<RotationOptions, 'ranges' | 'conflicts'>) {
  const stretches = stretchesOf(sites, model.conflicts === 'hard');
  const most = model.ranges === 'all-or-nothing' ? 0 : model.ranges;
  const sizeOf = (set: number) => sites.filter((_, i) => (set >> i) & 1).length;
  type Score = { value: number; ranges: number };
  const beats = (a: Score, b?: Score) =>
    !b || a.value > b.value + 1e-7 || (a.value > b.value - 1e-7 && a.ranges < b.ranges);

  let best = { value: 0, ranges: 0 };
  for (const first of stretches[0].sets) {
    // `starts` counts each label's ranges so far, and `steady` holds those that have never been hidden.
    let states = [{ set: first, steady: first, starts: sites.map(() => 0), value: 0, ranges: 0 }];
    for (const { length, sets } of [...stretches, { length: 0, sets: [first] }]) {
      const next = new Map<string, (typeof states)[number]>();
      for (const state of states)
        for (const set of sets) {
          const starting = set & ~state.set;
          const starts = state.starts.map((count, i) => count + ((starting >> i) & 1));
          if (starts.some((count) => count > most)) continue;
          const steady = state.steady & set;
          const score = { value: state.value + length * sizeOf(set), ranges: state.ranges + sizeOf(starting) };
          const key = `${set} ${steady} ${most < Infinity ? starts.join() : ''}`;
          if (beats(score, next.get(key))) next.set(key, { set, steady, starts, ...score });
        }
      states = [...next.values()];
    }
    for (const { value, ranges, steady } of states) {
      const score = { value, ranges: ranges + sizeOf(steady) };
      if (beats(score, best)) best = score;
    }
  }
  return best;
}
