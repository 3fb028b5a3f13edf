/** An online GreedyMax for a map that is being rotated. Labels on screen start active, and others may join later. */
import TinyQueue from 'tinyqueue';
import { GridIndex } from '../../geometry/grid-index.ts';
import { ALWAYS, arc, type Arcs, includes, intersect, lengthOf, NEVER, rangesOf, subtract, toTicks } from './arcs.ts';
import { findConflicts, overlapAngles, reachOf, type RotationSite } from './conflicts.ts';

/** Heavier labels get their active ranges first. */
export interface WeightedSite extends RotationSite {
  weight: number;
}

const CELL_PX = 128;
/** A label that joins during a rotation must be free for this angle either way, or it would only flicker. */
const MIN_TICKS = toTicks(Math.PI / 60);
/** A label that joins late was hidden at angle 0. If its range held that angle, a full turn would change it thrice. */
const EXCEPT_ANGLE_ZERO = subtract(ALWAYS, [0, 1]);

function sweptBox(site: RotationSite) {
  const reach = reachOf(site);
  return { left: site.x - reach, top: site.y - reach, w: 2 * reach, h: 2 * reach };
}

/** Gives each label one active range, which never changes afterwards. Angles are as in `labelRotation`. */
export class ActiveRanges {
  readonly #ranges = new Map<RotationSite, Arcs>();
  readonly #grid = new GridIndex<RotationSite>(CELL_PX);

  /** Gives ranges to the labels that are on screen at angle 0. */
  begin(shown: WeightedSite[]): void {
    const { conflicts } = findConflicts(shown, 'soft', 'greedy-max');
    const leastConflictFirst = shown
      .map((site, i) => ({ site, conflictLength: conflicts[i].reduce((sum, { during }) => sum + lengthOf(during), 0) }))
      .sort((a, b) => a.conflictLength - b.conflictLength)
      .map(({ site }) => site);
    this.#assign(leastConflictFirst, (free) => rangeAround(free, 0));
  }

  /** Gives a range to each of these labels that is free of conflict around the given angle. */
  admit(sites: WeightedSite[], radians: number): void {
    const at = toTicks(radians);
    this.#assign(sites, (free) => {
      const range = rangeAround(intersect(free, EXCEPT_ANGLE_ZERO), at);
      return subtract(arc(at - MIN_TICKS, at + MIN_TICKS), range).length === 0 ? range : NEVER;
    });
  }

  /** Shows a label at every angle, whatever is in its way. */
  force(site: RotationSite): void {
    this.#activate(site, ALWAYS);
  }

  has(site: RotationSite): boolean {
    return this.#ranges.has(site);
  }

  shows(site: RotationSite, radians: number): boolean {
    return includes(this.#ranges.get(site) ?? NEVER, toTicks(radians));
  }

  #assign(sites: WeightedSite[], choose: (free: Arcs) => Arcs): void {
    const queue = new TinyQueue(
      sites.map((site, order) => ({ site, order, length: lengthOf(ALWAYS) })),
      (a, b) => b.site.weight - a.site.weight || b.length - a.length || a.order - b.order,
    );
    // This is a lazy greedy: free ranges only shrink, so one that still has its queued length is the longest.
    for (let candidate = queue.pop(); candidate; candidate = queue.pop()) {
      const { site } = candidate;
      const range = choose(this.#freeAngles(site));
      const length = lengthOf(range);
      if (length === candidate.length) this.#activate(site, range);
      else if (length > 0) queue.push({ ...candidate, length });
    }
  }

  #activate(site: RotationSite, range: Arcs): void {
    this.#ranges.set(site, range);
    this.#grid.add(sweptBox(site), site);
  }

  #freeAngles(site: RotationSite): Arcs {
    const seen = new Set<RotationSite>();
    let free = ALWAYS;
    this.#grid.some(sweptBox(site), (other) => {
      if (seen.has(other)) return false;
      seen.add(other);
      const during = overlapAngles(site, other, other.x - site.x, other.y - site.y);
      free = subtract(free, intersect(during, this.#ranges.get(other) ?? NEVER));
      return free.length === 0;
    });
    return free;
  }
}

const rangeAround = (free: Arcs, ticks: number) =>
  rangesOf(free)
    .map(([from, to]) => arc(from, to))
    .find((range) => includes(range, ticks)) ?? NEVER;
