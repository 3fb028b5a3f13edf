/** An online GreedyMax for a map that is being rotated. Labels on screen start active, and others may join later. */
import TinyQueue from 'tinyqueue';
import type { Box } from '../../geometry/box.ts';
import { GridIndex } from '../../geometry/grid-index.ts';
import { type Segment, separatingAxes, shapesMeet } from '../../geometry/segment.ts';
import {
  ALWAYS,
  arc,
  type Arcs,
  includes,
  intersect,
  intersects,
  lengthOf,
  NEVER,
  rangesOf,
  subtract,
  toTicks,
  TURN,
} from './arcs.ts';
import { findConflicts, overlapAngles, reachOf, type RotationSite } from './conflicts.ts';

/** Heavier labels get their active ranges first. */
export interface WeightedSite extends RotationSite {
  weight: number;
  /** Sites with the same id are other offsets for one label. Text with no id, such as a place name, ignores leaders. */
  id?: string;
  leader?: Segment;
  /** Labels that have a symbol keep off each other's at every angle, since no leader could leave a covered one. */
  symbol?: Box;
}

const CELL_PX = 128;
/** A label that joins during a rotation must be free for this angle either way, or it would only flicker. */
const MIN_TICKS = toTicks(Math.PI / 60);
/** A label that must move takes the first offset that is free for this angle ahead, or else the one that lasts best. */
const AMPLE_TICKS = toTicks(Math.PI / 3);
/** Ranges are found for only this many of the offsets that are free now, which bounds the time of a frame. */
const MAX_TRIES = 6;
/** A label that joins late was hidden at angle 0. If its range held that angle, a full turn would change it thrice. */
const EXCEPT_ANGLE_ZERO = subtract(ALWAYS, [0, 1]);

function sweptBox(site: RotationSite) {
  const reach = reachOf(site);
  return { left: site.x - reach, top: site.y - reach, w: 2 * reach, h: 2 * reach };
}

/** Gives each site one active range, which never changes afterwards. Angles are as in `labelRotation`. */
export class ActiveRanges {
  readonly #ranges = new Map<RotationSite, Arcs>();
  readonly #grid = new GridIndex<{ site: WeightedSite; reach: number }>(CELL_PX);

  /** Gives ranges to the labels that are on screen at angle 0. */
  begin(shown: WeightedSite[]): void {
    const { conflicts } = findConflicts(shown, 'soft', 'greedy-max');
    const leastConflictFirst = shown
      .map((site, i) => ({ site, conflictLength: conflicts[i].reduce((sum, { during }) => sum + lengthOf(during), 0) }))
      .sort((a, b) => a.conflictLength - b.conflictLength)
      .map(({ site }) => site);
    for (const site of shown) this.#activate(site, NEVER);
    this.#assign(leastConflictFirst, 0, (free) => rangeAround(free, 0));
  }

  /** Gives a range to each of these labels that is free of conflict around the given angle. */
  admit(sites: WeightedSite[], radians: number): void {
    const at = toTicks(radians);
    this.#assign(sites, at, (free) => {
      const range = rangeAround(intersect(free, EXCEPT_ANGLE_ZERO), at);
      return subtract(arc(at - MIN_TICKS, at + MIN_TICKS), range).length === 0 ? range : NEVER;
    });
  }

  /** Carries a label on beyond the end of its range, at one of these other offsets. `way` is the sign of the turn. */
  extend<Site extends WeightedSite>(sites: Site[], radians: number, way: number): Site | undefined {
    const at = toTicks(radians);
    const ahead = way < 0 ? arc(at - AMPLE_TICKS, at) : arc(at, at + AMPLE_TICKS);
    let best: { site: Site; range: Arcs; lasts: number } | undefined;
    for (const site of this.#freeAt(sites, radians)) {
      const range = rangeAround(intersect(this.#freeAngles(site, at), EXCEPT_ANGLE_ZERO), at);
      const lasts = lengthOf(intersect(range, ahead));
      if (lasts > (best?.lasts ?? 0)) best = { site, range, lasts };
      if (lasts === AMPLE_TICKS) break;
    }
    if (best) this.#activate(best.site, best.range);
    return best?.site;
  }

  /** Shows a label at every angle, whatever is in its way. */
  force(site: WeightedSite): void {
    this.#activate(site, ALWAYS);
  }

  has(site: RotationSite): boolean {
    return (this.#ranges.get(site) ?? NEVER).length > 0;
  }

  shows(site: RotationSite, radians: number): boolean {
    return includes(this.#ranges.get(site) ?? NEVER, toTicks(radians));
  }

  /** Returns the first few of one label's sites that seem free at this angle. The last is taken to reach farthest. */
  #freeAt<Site extends WeightedSite>(sites: Site[], radians: number): Site[] {
    const farthest = sites[sites.length - 1];
    const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
    const obstacles: { shape: Box; x: number; y: number }[] = [];
    for (const { site: other } of new Set(this.#grid.query(sweptBox(farthest)))) {
      if (other.id === farthest.id || !this.shows(other, radians)) continue;
      const [east, south] = [other.x - farthest.x, other.y - farthest.y];
      const [x, y] = [east * cos - south * sin, east * sin + south * cos];
      for (const shape of [other, other.leader, farthest.symbol && other.symbol])
        if (shape) obstacles.push({ shape, x, y });
    }
    const isFree = (own: Box | undefined) => !own || !obstacles.some(({ shape, x, y }) => shapesMeet(own, shape, x, y));
    const free: Site[] = [];
    for (const site of sites) if (free.length < MAX_TRIES && isFree(site) && isFree(site.leader)) free.push(site);
    return free;
  }

  #assign(sites: WeightedSite[], at: number, choose: (free: Arcs) => Arcs): void {
    const queue = new TinyQueue(
      sites.map((site, order) => ({ site, order, length: lengthOf(ALWAYS) })),
      (a, b) => b.site.weight - a.site.weight || b.length - a.length || a.order - b.order,
    );
    // This is a lazy greedy: free ranges only shrink, so one that still has its queued length is the longest.
    for (let candidate = queue.pop(); candidate; candidate = queue.pop()) {
      const { site } = candidate;
      const range = choose(this.#freeAngles(site, at));
      const length = lengthOf(range);
      if (length === candidate.length) this.#activate(site, range);
      else if (length > 0) queue.push({ ...candidate, length });
    }
  }

  #activate(site: WeightedSite, range: Arcs): void {
    if (!this.#ranges.has(site)) this.#grid.add(sweptBox(site), { site, reach: reachOf(site) });
    this.#ranges.set(site, range);
  }

  /** The search ends early if the angle `at` is taken, since only a range around it is of use. */
  #freeAngles(site: WeightedSite, at: number): Arcs {
    const seen = new Set<RotationSite>();
    const reach = reachOf(site);
    let free = ALWAYS;
    this.#grid.some(sweptBox(site), ({ site: other, reach: otherReach }) => {
      if (seen.has(other)) return false;
      seen.add(other);
      const [x, y] = [other.x - site.x, other.y - site.y];
      if (x * x + y * y >= (reach + otherReach) ** 2) return false;
      if (site.symbol && other.symbol && site.id !== other.id) {
        const covering = overlapAngles(site, other.symbol, x, y);
        // A label that covers a symbol as the rotation begins, as it may after a zoom, is not hidden for that.
        if (at !== 0 || !includes(covering, 0)) free = subtract(free, covering);
      }
      const range = this.#ranges.get(other) ?? NEVER;
      if (intersects(free, range)) free = subtract(free, intersect(conflictAngles(site, other, x, y), range));
      return !includes(free, at);
    });
    return free;
  }
}

function conflictAngles(a: WeightedSite, b: WeightedSite, x: number, y: number): Arcs {
  if (a.id === undefined || b.id === undefined) return overlapAngles(a, b, x, y);
  if (a.id === b.id) return ALWAYS;
  let clear = ALWAYS;
  for (const own of [a, a.leader])
    for (const theirs of [b, b.leader]) if (own && theirs) clear = subtract(clear, meetingAngles(own, theirs, x, y));
  return subtract(ALWAYS, clear);
}

/** This is `overlapAngles` for boxes and segments alike. Each further separating axis cuts two arcs from the circle. */
function meetingAngles(a: Box, b: Box, x: number, y: number): Arcs {
  let during = overlapAngles(a, b, x, y);
  if (during.length === 0) return NEVER;
  const radius = Math.hypot(x, y);
  const beyond = (distance: number, facing: number) => {
    const half = distance >= radius ? 0 : distance <= -radius ? TURN : toTicks(Math.acos(distance / radius));
    return arc(facing - half, facing + half);
  };
  for (const { nx, ny, min, max } of separatingAxes(a, b)) {
    const facing = toTicks(Math.atan2(ny, nx) - Math.atan2(y, x));
    during = subtract(subtract(during, beyond(max, facing)), beyond(-min, facing + TURN / 2));
  }
  return during;
}

const rangeAround = (free: Arcs, ticks: number) =>
  rangesOf(free)
    .map(([from, to]) => arc(from, to))
    .find((range) => includes(range, ticks)) ?? NEVER;
