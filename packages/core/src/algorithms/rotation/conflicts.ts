/** Finds the angles at which upright labels on a rotating map conflict, after Gemsa, Nöllenburg and Rutter. */
import type { Box } from '../../geometry/box.ts';
import { tooLarge } from '../solver/input.ts';
import {
  ALWAYS,
  arc,
  type Arcs,
  arcsOf,
  intersect,
  lengthOf,
  NEVER,
  rangesOf,
  SLIVER,
  subtract,
  toTicks,
  TURN,
} from './arcs.ts';

/** A site is a point with its label. The label's offset from it, `left` and `top`, stays fixed as the map rotates. */
export interface RotationSite {
  x: number;
  y: number;
  w: number;
  h: number;
  left: number;
  top: number;
}

interface AngleConflict {
  other: number;
  during: Arcs;
}

/** Each label has the angles at which it is allowed to be active, and its conflicts within those angles. */
export interface ConflictGraph {
  allowed: Arcs[];
  conflicts: AngleConflict[][];
}

/** An overlap no deeper than this share of the sizes involved comes of rounding, and counts as a touch. */
const ROUNDING = 1e-13;
/** Beyond these limits, conflicts take many seconds to find, and gigabytes to hold. */
const MAX_PAIRS = 1_000_000;
const MAX_COMPARISONS = 300_000_000;

const POINT: Box = { left: 0, top: 0, w: 0, h: 0 };

/**
 * Returns the angles at which box `a` on the origin overlaps box `b` on (x, y), as that point circles the origin.
 * They overlap while the point is inside one rectangle, and each side of it cuts one arc from the circle.
 */
export function overlapAngles(a: Box, b: Box, x: number, y: number): Arcs {
  const radius = Math.sqrt(x * x + y * y);
  // These are the distances to the rectangle's sides, in the order in which the point faces them: right, bottom,
  // left and top.
  const sides = [a.left + a.w - b.left, a.top + a.h - b.top, b.left + b.w - a.left, b.top + b.h - a.top];
  const tolerance = ROUNDING * (radius + a.w + a.h + b.w + b.h);
  const farthest = Math.sqrt(Math.max(sides[0], sides[2]) ** 2 + Math.max(sides[1], sides[3]) ** 2);
  if (radius >= farthest - tolerance || Math.min(sides[0], sides[1], sides[2], sides[3]) <= tolerance - radius)
    return NEVER;

  const direction = toTicks(Math.atan2(y, x));
  let inside = ALWAYS;
  for (let side = 0; side < 4; side++) {
    if (sides[side] >= radius - tolerance) continue;
    const facing = (side * TURN) / 4 - direction;
    const half = toTicks(Math.acos(sides[side] / radius));
    inside = subtract(inside, arc(facing - half, facing + half));
  }
  // A circle through a corner of the rectangle leaves a sliver, which `rangesOf` drops.
  return arcsOf(rangesOf(inside));
}

/** A label's reach is the distance from its site to its farthest corner. */
export const reachOf = ({ left, top, w, h }: Box) => Math.hypot(Math.max(-left, left + w), Math.max(-top, top + h));

/** Lists the pairs of sites whose labels can meet, as a flat array of indices, by a sweep along the longer axis. */
function nearPairs(sites: readonly RotationSite[], method: string): number[] {
  const spread = (axis: 'x' | 'y') =>
    sites.reduce((max, site) => Math.max(max, site[axis]), -Infinity) -
    sites.reduce((min, site) => Math.min(min, site[axis]), Infinity);
  const wide = spread('x') >= spread('y');
  const discs = sites
    .map((site, index) => ({ index, u: wide ? site.x : site.y, v: wide ? site.y : site.x, reach: reachOf(site) }))
    .sort((a, b) => a.u - a.reach - (b.u - b.reach));
  const pairs: number[] = [];
  let comparisons = 0;
  for (let i = 0; i < discs.length; i++) {
    const a = discs[i];
    for (let j = i + 1; j < discs.length && discs[j].u - discs[j].reach <= a.u + a.reach; j++, comparisons++) {
      const b = discs[j];
      if ((a.u - b.u) ** 2 + (a.v - b.v) ** 2 < (a.reach + b.reach) ** 2) pairs.push(a.index, b.index);
    }
    if (pairs.length > 2 * MAX_PAIRS) throw tooLarge(method, `over ${MAX_PAIRS} pairs of labels can meet`);
    if (comparisons > MAX_COMPARISONS) throw tooLarge(method, `it has too many sites, ${sites.length}`);
  }
  return pairs;
}

/** With hard conflicts, a label is not allowed to be active while it covers another site. Errors name `method`. */
export function findConflicts(sites: readonly RotationSite[], kind: 'soft' | 'hard', method: string): ConflictGraph {
  const pairs = nearPairs(sites, method);
  const between = (i: number, j: number, box: Box) =>
    overlapAngles(sites[i], box, sites[j].x - sites[i].x, sites[j].y - sites[i].y);

  const allowed = sites.map(() => ALWAYS);
  if (kind === 'hard')
    pairs.forEach((i, at) => {
      if (allowed[i].length > 0) allowed[i] = subtract(allowed[i], between(i, pairs[at ^ 1], POINT));
    });

  const conflicts = sites.map((): AngleConflict[] => []);
  for (let at = 0; at < pairs.length; at += 2) {
    const [i, j] = [pairs[at], pairs[at + 1]];
    const during = intersect(intersect(between(i, j, sites[j]), allowed[i]), allowed[j]);
    if (during.length === 0) continue;
    conflicts[i].push({ other: j, during });
    conflicts[j].push({ other: i, during });
  }
  return { allowed, conflicts };
}

/** Returns the angles at which a label is allowed, and is in conflict with no active label. */
export function freeAngles({ allowed, conflicts }: ConflictGraph, active: readonly Arcs[], label: number): Arcs {
  let free = allowed[label];
  for (const { other, during } of conflicts[label]) free = subtract(free, intersect(during, active[other]));
  return free;
}

/** Restricts the graph to some labels, renumbered in their order. Hard conflicts with all other sites still hold. */
export function subgraphOf({ allowed, conflicts }: ConflictGraph, labels: readonly number[]): ConflictGraph {
  const numbers = new Map(labels.map((label, i) => [label, i]));
  return {
    allowed: labels.map((label) => allowed[label]),
    conflicts: labels.map((label) =>
      conflicts[label].flatMap(({ other, during }) => {
        const number = numbers.get(other);
        return number === undefined ? [] : [{ other: number, during }];
      }),
    ),
  };
}

/** A label may have this many active ranges. With 'all-or-nothing' it has the whole turn, or none. */
export type RangeLimit = number | 'all-or-nothing';

/** Returns the longest ranges of `free`, as many as the limit allows one label. */
export function longestRanges(free: Arcs, limit: RangeLimit): Arcs {
  if (limit === 'all-or-nothing') return lengthOf(free) === TURN ? ALWAYS : NEVER;
  if (free.length <= 2) return lengthOf(free) > SLIVER ? free : NEVER;
  const longestFirst = rangesOf(free).sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
  return arcsOf(longestFirst.slice(0, limit));
}
