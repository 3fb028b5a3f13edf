/** Positions labels along their rows, once each label has been assigned a row. */
import { clamp } from '../../geometry/mercator.ts';
import type { RowAssignment, RowRules } from './problem.ts';

/** A norm prices a label's distance from its preferred position. `middle` finds the cheapest position for a pool. */
interface Norm {
  cost: (distance: number) => number;
  middle: (preferred: number[]) => number;
}

/** The paper minimizes the sum of distances (section 4.5), whose optimum is a median. */
export const L1_NORM: Norm = {
  cost: Math.abs,
  middle(preferred) {
    preferred.sort((a, b) => a - b);
    return (preferred[(preferred.length - 1) >> 1] + preferred[preferred.length >> 1]) / 2;
  },
};

/** The sum of squares has a unique optimum, which moves smoothly when the sites do. */
export const L2_NORM: Norm = {
  cost: (distance) => distance * distance,
  middle: (preferred) => preferred.reduce((sum, position) => sum + position, 0) / preferred.length,
};

/** Bounds a label's left edge, less the length `taken` by earlier labels. That difference never falls along a row. */
interface Link {
  label: number;
  taken: number;
  low: number;
  high: number;
}

/** A chain is one row. `spare` is the length that a ring has left when the row's labels are pushed together. */
interface Chain {
  links: Link[];
  spare: number;
}

/** Finds, for each label, the x of the nearest leader on one side that passes through its row. */
function passingLeaders(assignments: readonly RowAssignment[], { period }: RowRules, side: -1 | 1): number[] {
  const found: number[] = [];
  const passed: { x: number; row: number }[] = [];
  for (const shift of period ? [side * period, 0] : [0]) {
    for (let n = 0; n < assignments.length; n++) {
      const i = side < 0 ? n : assignments.length - 1 - n;
      const { x, row } = assignments[i];
      while (passed.length > 0 && passed[passed.length - 1].row <= row) passed.pop();
      found[i] = passed.at(-1)?.x ?? side * Infinity;
      passed.push({ x: x + shift, row });
    }
  }
  return found;
}

/** Bounds each label by packing its row to the left, which is SingleRow (section 3.1), and then to the right. */
function chainsOf(assignments: readonly RowAssignment[], rules: RowRules): Chain[] {
  const { gap, border, period = Infinity } = rules;
  const [before, after] = [passingLeaders(assignments, rules, -1), passingLeaders(assignments, rules, 1)];
  const rows = new Map<number, { links: Link[]; taken: number }>();
  assignments.forEach(({ site: { w }, x, row }, label) => {
    const { links, taken } = rows.get(row) ?? { links: [], taken: 0 };
    const low = Math.max(x - w, before[label] + gap, border === undefined ? -Infinity : 0) - taken;
    const high = Math.min(x, after[label] - gap - w, (border ?? Infinity) - w) - taken;
    links.push({ label, taken, low: Math.max(low, links.at(-1)?.low ?? low), high });
    rows.set(row, { links, taken: taken + w + gap });
  });
  return [...rows.values()].map(({ links, taken }) => {
    for (let i = links.length - 2; i >= 0; i--) links[i].high = Math.min(links[i].high, links[i + 1].high);
    return { links, spare: period - taken };
  });
}

/** Tells whether the labels fit in their assigned rows at all. */
export const canSlide = (assignments: readonly RowAssignment[], rules: RowRules, tolerance: number) =>
  chainsOf(assignments, rules).every(
    ({ links, spare }) =>
      spare >= -tolerance &&
      links.every(({ low, high }) => low <= high + tolerance) &&
      links[links.length - 1].low - links[0].high <= spare + tolerance,
  );

/** Returns the valid left edges that are nearest to the preferred ones. `canSlide` must hold for the labels. */
export function slide(assignments: RowAssignment[], rules: RowRules, preferred: number[], norm: Norm): number[] {
  const lefts: number[] = [];
  for (const chain of chainsOf(assignments, rules)) {
    const wanted = chain.links.map(({ label, taken }) => preferred[label] - taken);
    const places = poolOnRing(chain, wanted, norm);
    chain.links.forEach(({ label, taken }, i) => (lefts[label] = places[i] + taken));
  }
  return lefts;
}

/** Isotonic regression by pooling adjacent violators: labels that would overlap are pooled, and move as one. */
function poolViolators(links: Link[], preferred: number[], { middle }: Norm, min = -Infinity, max = Infinity) {
  const pools: { from: number; to: number; place: number }[] = [];
  for (let to = 1; to <= links.length; to++) {
    for (let from = to - 1; ;) {
      const [low, high] = [Math.max(links[to - 1].low, min), Math.min(links[from].high, max)];
      const place = clamp(middle(preferred.slice(from, to)), low, high);
      const last = pools.at(-1);
      if (!last || last.place <= place) {
        pools.push({ from, to, place });
        break;
      }
      from = last.from;
      pools.pop();
    }
  }
  return pools.flatMap(({ from, to, place }) => Array<number>(to - from).fill(place));
}

/** This many steps of a ternary search narrow any range to a billionth. */
const SEARCH_STEPS = 52;
/** The search's result is rounded to a multiple of this, which can be added to whole numbers exactly. */
const ROUND_STEP = 2 ** -24;

/** If a row's two ends meet round the ring, a ternary search finds where they should, since the cost is convex. */
function poolOnRing({ links, spare }: Chain, preferred: number[], norm: Norm): number[] {
  const free = poolViolators(links, preferred, norm);
  if (free[free.length - 1] - free[0] <= spare) return free;
  const from = (start: number) => poolViolators(links, preferred, norm, start, start + spare);
  const costFrom = (start: number) => from(start).reduce((sum, place, i) => sum + norm.cost(place - preferred[i]), 0);
  const [min, max] = [links[links.length - 1].low - spare, links[0].high];
  let [low, high] = [min, max];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const third = (high - low) / 3;
    if (costFrom(low + third) < costFrom(high - third)) high -= third;
    else low += third;
  }
  return from(clamp(Math.round(low / ROUND_STEP) * ROUND_STEP, min, max));
}
