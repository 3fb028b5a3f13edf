/** Upright labels on a turning map, after Gemsa, Nöllenburg and Rutter: at which angles they are in each other's way. */
import type { Box } from '../../geometry/box.ts';
import { tooLarge } from '../solver/input.ts';
import { ALWAYS, arc, type Arcs, arcsOf, common, NEVER, rangesOf, ticksOf, TURN, without } from './arcs.ts';

/** A point and its label. `left` and `top` are the label's offset from the point, which stays as the map turns. */
export interface RotationSite {
  x: number;
  y: number;
  w: number;
  h: number;
  left: number;
  top: number;
}

export interface Conflict {
  other: number;
  during: Arcs;
}

/** By label: the angles at which it may show at all, and its conflicts within those. */
export interface Problem {
  allowed: Arcs[];
  conflicts: Conflict[][];
}

/** An overlap no deeper than this share of the sizes involved comes of rounding, and counts as a touch. */
const ROUNDING = 1e-13;
/** Past these, conflicts take many seconds to find, and gigabytes to hold. */
const MAX_PAIRS = 1_000_000;
const MAX_COMPARISONS = 300_000_000;

const POINT: Box = { left: 0, top: 0, w: 0, h: 0 };

/**
 * The angles at which box `a` on the origin overlaps box `b` on the point (x, y), as that point circles the origin.
 * They overlap while the point is inside one rectangle, and each side of it cuts one arc from the circle.
 */
export function overlapAngles(a: Box, b: Box, x: number, y: number): Arcs {
  const radius = Math.sqrt(x * x + y * y);
  // How far out each side lies, in the order in which the point faces them: right, bottom, left, top.
  const sides = [a.left + a.w - b.left, a.top + a.h - b.top, b.left + b.w - a.left, b.top + b.h - a.top];
  const slack = ROUNDING * (radius + a.w + a.h + b.w + b.h);
  const farthest = Math.sqrt(Math.max(sides[0], sides[2]) ** 2 + Math.max(sides[1], sides[3]) ** 2);
  if (radius >= farthest - slack || Math.min(sides[0], sides[1], sides[2], sides[3]) <= slack - radius) return NEVER;

  const direction = ticksOf(Math.atan2(y, x));
  let inside = ALWAYS;
  for (let side = 0; side < 4; side++) {
    if (sides[side] >= radius - slack) continue;
    const facing = (side * TURN) / 4 - direction;
    const half = ticksOf(Math.acos(sides[side] / radius));
    inside = without(inside, arc(facing - half, facing + half));
  }
  // A circle through a corner leaves a sliver.
  return arcsOf(rangesOf(inside));
}

/** How far from its site a label reaches. */
export const reachOf = ({ left, top, w, h }: Box) => Math.hypot(Math.max(-left, left + w), Math.max(-top, top + h));

/** The pairs of sites whose labels can reach each other, two numbers a pair. Sweeps along the longer side of the map. */
function nearPairs(sites: readonly RotationSite[], method: string): number[] {
  const spread = (axis: 'x' | 'y') =>
    sites.reduce((most, site) => Math.max(most, site[axis]), -Infinity) -
    sites.reduce((least, site) => Math.min(least, site[axis]), Infinity);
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

/** With hard conflicts, a label may not show while it covers another site. `method` is to be named in errors. */
export function findConflicts(sites: readonly RotationSite[], kind: 'soft' | 'hard', method: string): Problem {
  const pairs = nearPairs(sites, method);
  const between = (i: number, j: number, box: Box) =>
    overlapAngles(sites[i], box, sites[j].x - sites[i].x, sites[j].y - sites[i].y);

  const allowed = sites.map(() => ALWAYS);
  if (kind === 'hard')
    pairs.forEach((i, at) => {
      if (allowed[i].length > 0) allowed[i] = without(allowed[i], between(i, pairs[at ^ 1], POINT));
    });

  const conflicts = sites.map((): Conflict[] => []);
  for (let at = 0; at < pairs.length; at += 2) {
    const [i, j] = [pairs[at], pairs[at + 1]];
    const during = common(common(between(i, j, sites[j]), allowed[i]), allowed[j]);
    if (during.length === 0) continue;
    conflicts[i].push({ other: j, during });
    conflicts[j].push({ other: i, during });
  }
  return { allowed, conflicts };
}

/** The angles at which a label could show, given when the others do. */
export function freeAngles({ allowed, conflicts }: Problem, active: readonly Arcs[], label: number): Arcs {
  let free = allowed[label];
  for (const { other, during } of conflicts[label]) free = without(free, common(during, active[other]));
  return free;
}

/** The problem of some labels alone, numbered in their order. They still keep off all other sites. */
export function partOf({ allowed, conflicts }: Problem, labels: readonly number[]): Problem {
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
