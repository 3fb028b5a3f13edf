/** Set operations on angles. Angles are counted in whole ticks, so that wrapping round the circle rounds nothing. */

/** A set of angles lists the ends of its disjoint arcs, ascending from 0 to `TURN`. An arc over 0 is split in two. */
export type Arcs = readonly number[];
/** A range is one unbroken arc, whose end may lie past `TURN`. */
export type AngleRange = [from: number, to: number];

export const TURN = 2 ** 44;
export const TICK_RADIANS = (2 * Math.PI) / TURN;
/** An arc of no more than this many ticks is an artefact of rounding two angles that are equal. */
export const SLIVER = 64;

export const NEVER: Arcs = [];
export const ALWAYS: Arcs = [0, TURN];

export const toTicks = (radians: number) => Math.round(radians / TICK_RADIANS);
const withinTurn = (ticks: number) => ticks - TURN * Math.floor(ticks / TURN);

export function arc(from: number, to: number): Arcs {
  if (to <= from) return NEVER;
  if (to - from >= TURN) return ALWAYS;
  const start = withinTurn(from);
  const end = start + (to - from);
  return end <= TURN ? [start, end] : [0, end - TURN, start, TURN];
}

/** Merges two sets by a truth table. Bit 1 of `keeps` keeps what is only in `a`, bit 2 only in `b`, and bit 3 both. */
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

export const unionOfArcs = (a: Arcs, b: Arcs) => (b.length === 0 ? a : combine(a, b, 0b1110));
export const subtract = (a: Arcs, b: Arcs) => (intersects(a, b) ? combine(a, b, 0b0010) : a);
export const intersect = (a: Arcs, b: Arcs) => (b === ALWAYS ? a : intersects(a, b) ? combine(a, b, 0b1000) : NEVER);

/** Arcs that only touch do not intersect. */
export function intersects(a: Arcs, b: Arcs): boolean {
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

/** Lists a set's unbroken ranges in order. It joins the two parts of an arc over 0, and drops slivers. */
export function rangesOf(arcs: Arcs): AngleRange[] {
  const ranges: AngleRange[] = [];
  const wraps = arcs.length > 2 && arcs[0] === 0 && arcs[arcs.length - 1] === TURN;
  for (let i = wraps ? 2 : 0; i < arcs.length; i += 2) {
    const to = wraps && i === arcs.length - 2 ? TURN + arcs[1] : arcs[i + 1];
    if (to - arcs[i] > SLIVER) ranges.push([arcs[i], to]);
  }
  return ranges;
}

export const arcsOf = (ranges: AngleRange[]) =>
  ranges.reduce((arcs, [from, to]) => unionOfArcs(arc(from, to), arcs), NEVER);
