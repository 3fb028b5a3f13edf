/** Sets of angles. They are counted in whole ticks, so that going round the circle rounds nothing. */

/** The starts and ends of disjoint arcs, ascending from 0 to `TURN`. An arc that crosses 0 is stored in two parts. */
export type Arcs = readonly number[];
/** One arc, whose end may lie past `TURN`. */
export type Range = [from: number, to: number];

export const TURN = 2 ** 44;
export const TICK_RADIANS = (2 * Math.PI) / TURN;
/** In ticks. An arc this short comes of rounding two angles that are equal. */
const SLIVER = 64;

export const NEVER: Arcs = [];
export const ALWAYS: Arcs = [0, TURN];

export const ticksOf = (radians: number) => Math.round(radians / TICK_RADIANS);
const withinTurn = (ticks: number) => ticks - TURN * Math.floor(ticks / TURN);

export function arc(from: number, to: number): Arcs {
  if (to <= from) return NEVER;
  if (to - from >= TURN) return ALWAYS;
  const start = withinTurn(from);
  const end = start + (to - from);
  return end <= TURN ? [start, end] : [0, end - TURN, start, TURN];
}

/** Sweeps both sets. `keeps` has a bit for each case: 1 in `a` alone, 2 in `b` alone, 3 in both. */
function combine(a: Arcs, b: Arcs, keeps: number): Arcs {
  const result: number[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length || j < b.length) {
    const at = j === b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
    if (i < a.length && a[i] === at) i++;
    if (j < b.length && b[j] === at) j++;
    const inside = (keeps >> ((i & 1) + 2 * (j & 1))) & 1;
    if (inside !== (result.length & 1)) result.push(at);
  }
  return result;
}

export const union = (a: Arcs, b: Arcs) => (b.length === 0 ? a : combine(a, b, 0b1110));
export const without = (a: Arcs, b: Arcs) => (meet(a, b) ? combine(a, b, 0b0010) : a);
export const common = (a: Arcs, b: Arcs) => (b === ALWAYS ? a : meet(a, b) ? combine(a, b, 0b1000) : NEVER);

/** Arcs that only touch do not meet. */
export function meet(a: Arcs, b: Arcs): boolean {
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i + 1] <= b[j]) i += 2;
    else if (b[j + 1] <= a[i]) j += 2;
    else return true;
  }
  return false;
}

export function lengthOf(arcs: Arcs): number {
  let length = 0;
  for (let i = 0; i < arcs.length; i += 2) length += arcs[i + 1] - arcs[i];
  return length;
}

export function includes(arcs: Arcs, ticks: number): boolean {
  const at = withinTurn(ticks);
  return arcs.findIndex((bound) => bound > at) % 2 === 1;
}

/** The unbroken ranges in order, without slivers. */
export function rangesOf(arcs: Arcs): Range[] {
  const ranges: Range[] = [];
  const wraps = arcs.length > 2 && arcs[0] === 0 && arcs[arcs.length - 1] === TURN;
  for (let i = wraps ? 2 : 0; i < arcs.length; i += 2) {
    const to = wraps && i === arcs.length - 2 ? TURN + arcs[1] : arcs[i + 1];
    if (to - arcs[i] > SLIVER) ranges.push([arcs[i], to]);
  }
  return ranges;
}

export const arcsOf = (ranges: Range[]) => ranges.reduce((arcs, [from, to]) => union(arc(from, to), arcs), NEVER);

/** How many active ranges a label may have. With 'all-or-nothing' it has the whole turn, or none. */
export type RangeLimit = number | 'all-or-nothing';

/** The most of `free` that one label may take. */
export function mostOf(free: Arcs, limit: RangeLimit): Arcs {
  if (limit === 'all-or-nothing') return lengthOf(free) === TURN ? ALWAYS : NEVER;
  if (free.length <= 2) return lengthOf(free) > SLIVER ? free : NEVER;
  const longestFirst = rangesOf(free).sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
  return arcsOf(longestFirst.slice(0, limit));
}
