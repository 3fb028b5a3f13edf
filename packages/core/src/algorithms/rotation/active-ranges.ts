/** GreedyMax for a map that is being turned: what is on screen stays for now, and labels may join on the way. */
import TinyQueue from 'tinyqueue';
import { GridIndex } from '../../geometry/grid-index.ts';
import { ALWAYS, arc, type Arcs, common, includes, lengthOf, NEVER, rangesOf, ticksOf, without } from './arcs.ts';
import { findConflicts, overlapAngles, reachOf, type RotationSite } from './conflicts.ts';

/** Heavier labels choose first. */
export interface WeightedSite extends RotationSite {
  weight: number;
}

const CELL_PX = 128;
/** A label that joins late must have this much room either way, or it would only blink. */
const MIN_TICKS = ticksOf(Math.PI / 60);
/** Such a label was not shown at angle 0. Showing it there would cost a full turn a third change. */
const BUT_THE_START = without(ALWAYS, [0, 1]);

function sweptBox(site: RotationSite) {
  const reach = reachOf(site);
  return { left: site.x - reach, top: site.y - reach, w: 2 * reach, h: 2 * reach };
}

/** One range of angle for each label, which never changes once given. Angles are as in `labelRotation`. */
export class ActiveRanges {
  readonly #ranges = new Map<RotationSite, Arcs>();
  readonly #grid = new GridIndex<RotationSite>(CELL_PX);

  /** Gives ranges to the labels that are on screen at angle 0. */
  begin(shown: WeightedSite[]): void {
    const { conflicts } = findConflicts(shown, 'soft', 'greedy-max');
    const leastHarmfulFirst = shown
      .map((site, i) => ({ site, harm: conflicts[i].reduce((sum, { during }) => sum + lengthOf(during), 0) }))
      .sort((a, b) => a.harm - b.harm)
      .map(({ site }) => site);
    this.#assign(leastHarmfulFirst, (free) => rangeAround(free, 0));
  }

  /** Gives a range to each of these labels that has room around the angle. */
  admit(sites: WeightedSite[], radians: number): void {
    const at = ticksOf(radians);
    this.#assign(sites, (free) => {
      const range = rangeAround(common(free, BUT_THE_START), at);
      return without(arc(at - MIN_TICKS, at + MIN_TICKS), range).length === 0 ? range : NEVER;
    });
  }

  /** Shows a label at every angle, whatever is in its way. */
  force(site: RotationSite): void {
    this.#give(site, ALWAYS);
  }

  has(site: RotationSite): boolean {
    return this.#ranges.has(site);
  }

  shows(site: RotationSite, radians: number): boolean {
    return includes(this.#ranges.get(site) ?? NEVER, ticksOf(radians));
  }

  #assign(sites: WeightedSite[], choose: (free: Arcs) => Arcs): void {
    const queue = new TinyQueue(
      sites.map((site, order) => ({ site, order, length: lengthOf(ALWAYS) })),
      (a, b) => b.site.weight - a.site.weight || b.length - a.length || a.order - b.order,
    );
    // Ranges only shrink, so one that is as long as was last thought is the longest.
    for (let claim = queue.pop(); claim; claim = queue.pop()) {
      const { site } = claim;
      const range = choose(this.#freeAngles(site));
      const length = lengthOf(range);
      if (length === claim.length) this.#give(site, range);
      else if (length > 0) queue.push({ ...claim, length });
    }
  }

  #give(site: RotationSite, range: Arcs): void {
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
      free = without(free, common(during, this.#ranges.get(other) ?? NEVER));
      return free.length === 0;
    });
    return free;
  }
}

const rangeAround = (free: Arcs, ticks: number) =>
  rangesOf(free)
    .map(([from, to]) => arc(from, to))
    .find((range) => includes(range, ticks)) ?? NEVER;
