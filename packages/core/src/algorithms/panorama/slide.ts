/** Where labels lie along their rows, once each has its row. */
import { clamp } from '../../geometry/mercator.ts';
import type { Rules, Seat } from './problem.ts';

/** How straying from a wish is judged: its cost, and the place at which several wishes together cost least. */
export interface Measure {
  cost: (distance: number) => number;
  middle: (wishes: number[]) => number;
}

/** The paper's measure (section 4.5). */
export const DISTANCES: Measure = {
  cost: Math.abs,
  middle(wishes) {
    wishes.sort((a, b) => a - b);
    return (wishes[(wishes.length - 1) >> 1] + wishes[wishes.length >> 1]) / 2;
  },
};

/** It has one best answer, which moves smoothly when the sites do. */
export const SQUARES: Measure = {
  cost: (distance) => distance * distance,
  middle: (wishes) => wishes.reduce((sum, wish) => sum + wish, 0) / wishes.length,
};

/** A label's left edge less the room that those before it in the row take: in a valid row, this never falls. */
interface Link {
  seat: number;
  taken: number;
  low: number;
  high: number;
}

/** `spare` is what a ring has left over when the row's labels are pushed together. */
interface Chain {
  links: Link[];
  spare: number;
}

/** For each seat, the nearest leader on one side that passes its row. */
function passingLeaders(seats: readonly Seat[], { period }: Rules, side: -1 | 1): number[] {
  const found: number[] = [];
  const passed: { x: number; row: number }[] = [];
  for (const shift of period ? [side * period, 0] : [0]) {
    for (let n = 0; n < seats.length; n++) {
      const i = side < 0 ? n : seats.length - 1 - n;
      const { x, row } = seats[i];
      while (passed.length > 0 && passed[passed.length - 1].row <= row) passed.pop();
      found[i] = passed.at(-1)?.x ?? side * Infinity;
      passed.push({ x: x + shift, row });
    }
  }
  return found;
}

/** Each row packed to the left, which is SingleRow (section 3.1), and to the right. */
function chainsOf(seats: readonly Seat[], rules: Rules): Chain[] {
  const { gap, border, period = Infinity } = rules;
  const [before, after] = [passingLeaders(seats, rules, -1), passingLeaders(seats, rules, 1)];
  const rows = new Map<number, { links: Link[]; taken: number }>();
  seats.forEach(({ site: { w }, x, row }, seat) => {
    const { links, taken } = rows.get(row) ?? { links: [], taken: 0 };
    const low = Math.max(x - w, before[seat] + gap, border === undefined ? -Infinity : 0) - taken;
    const high = Math.min(x, after[seat] - gap - w, (border ?? Infinity) - w) - taken;
    links.push({ seat, taken, low: Math.max(low, links.at(-1)?.low ?? low), high });
    rows.set(row, { links, taken: taken + w + gap });
  });
  return [...rows.values()].map(({ links, taken }) => {
    for (let i = links.length - 2; i >= 0; i--) links[i].high = Math.min(links[i].high, links[i + 1].high);
    return { links, spare: period - taken };
  });
}

/** Whether the labels can lie in these rows at all. */
export const canSlide = (seats: readonly Seat[], rules: Rules, slack: number) =>
  chainsOf(seats, rules).every(
    ({ links, spare }) =>
      spare >= -slack &&
      links.every(({ low, high }) => low <= high + slack) &&
      links[links.length - 1].low - links[0].high <= spare + slack,
  );

/** The left edges nearest to those wished for. The seats must be able to slide. */
export function slide(seats: readonly Seat[], rules: Rules, wishes: readonly number[], measure: Measure): number[] {
  const lefts: number[] = [];
  for (const chain of chainsOf(seats, rules)) {
    const wanted = chain.links.map(({ seat, taken }) => wishes[seat] - taken);
    const places = settleRing(chain, wanted, measure);
    chain.links.forEach(({ seat, taken }, i) => (lefts[seat] = places[i] + taken));
  }
  return lefts;
}

/** Pools neighbours that would overlap, and puts each pool in the middle of its wishes. */
function settle(links: Link[], wishes: number[], { middle }: Measure, least = -Infinity, most = Infinity): number[] {
  const pools: { from: number; to: number; place: number }[] = [];
  for (let to = 1; to <= links.length; to++) {
    for (let from = to - 1; ;) {
      const [low, high] = [Math.max(links[to - 1].low, least), Math.min(links[from].high, most)];
      const place = clamp(middle(wishes.slice(from, to)), low, high);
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

/** Enough thirds to narrow any range to a billionth. */
const SEARCH_STEPS = 52;
/** A multiple of this adds to whole numbers without rounding. */
const ROUND_STEP = 2 ** -24;

/** If the row's ends meet round the ring, searches for the place where they do. The cost is convex in it. */
function settleRing({ links, spare }: Chain, wishes: number[], measure: Measure): number[] {
  const free = settle(links, wishes, measure);
  if (free[free.length - 1] - free[0] <= spare) return free;
  const from = (start: number) => settle(links, wishes, measure, start, start + spare);
  const costFrom = (start: number) => from(start).reduce((sum, place, i) => sum + measure.cost(place - wishes[i]), 0);
  const [least, most] = [links[links.length - 1].low - spare, links[0].high];
  let [low, high] = [least, most];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const third = (high - low) / 3;
    if (costFrom(low + third) < costFrom(high - third)) high -= third;
    else low += third;
  }
  return from(clamp(Math.round(low / ROUND_STEP) * ROUND_STEP, least, most));
}
