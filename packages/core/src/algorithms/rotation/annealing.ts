/** Improves a labeling by simulated annealing: one label takes a random range, and its neighbours adapt. */
import { seededRandom } from '../../random.ts';
import { arc, type Arcs, intersect, intersects, lengthOf, NEVER, subtract, TURN } from './arcs.ts';
import { type ConflictGraph, freeAngles, longestRanges, type RangeLimit } from './conflicts.ts';

/** The search tries this many moves for each conflict, since more gain little. */
const TRIES_PER_CONFLICT = 50;
/** The search stops after visiting this many conflicts, which keeps it to about a second at any size. */
const MAX_WORK = 3_000_000;
/** The temperature is the typical loss of activity, in ticks, that a move may cause. It cools to zero. */
const START_TEMPERATURE = 0.04 * TURN;

/** Returns a labeling whose total activity is at least that of `start`. */
export function anneal(graph: ConflictGraph, limit: RangeLimit, start: readonly Arcs[]): Arcs[] {
  const { allowed, conflicts } = graph;
  const active = [...start];
  const random = seededRandom(1);
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)];
  /** This undo log holds the earlier ranges of the labels that the current move has changed. */
  const before = new Map<number, Arcs>();
  let work = 0;

  function assign(label: number, arcs: Arcs): void {
    if (!before.has(label)) before.set(label, active[label]);
    active[label] = arcs;
  }

  function grow(label: number): void {
    work += conflicts[label].length;
    const arcs = longestRanges(freeAngles(graph, active, label), limit);
    if (lengthOf(arcs) > lengthOf(active[label])) assign(label, arcs);
  }

  /** Proposes the arc between two random conflict events, since the best range is often not the longest free one. */
  function randomRange(label: number): Arcs {
    if (limit === 'all-or-nothing') return allowed[label];
    const event = () => pick(pick(conflicts[label]).during);
    const [from, to] = [event(), event()];
    return intersect(arc(from, to > from ? to : to + TURN), allowed[label]);
  }

  /** Gives a label a range, evicts those in conflict with it, and regrows all that are affected. Returns the gain. */
  function applyMove(label: number, range: Arcs): number {
    before.clear();
    assign(label, longestRanges(range, limit));
    for (const { other, during } of conflicts[label])
      if (intersects(intersect(during, active[label]), active[other])) assign(other, NEVER);
    for (const evicted of [...before.keys()].slice(1)) grow(evicted);
    for (const [changed, old] of before) {
      const released = subtract(old, active[changed]);
      for (const { other, during } of conflicts[changed]) if (intersects(during, released)) grow(other);
    }
    grow(label);
    return [...before].reduce((gain, [changed, old]) => gain + lengthOf(active[changed]) - lengthOf(old), 0);
  }

  const labels = conflicts.flatMap((list, label) => list.map(() => label));
  const maxTries = TRIES_PER_CONFLICT * labels.length;
  let gained = 0;
  for (let tries = 0; tries < maxTries && work < MAX_WORK; tries++) {
    const label = pick(labels);
    work += conflicts[label].length;
    const cooling = Math.max(0.9 - Math.max(tries / maxTries, work / MAX_WORK), 0);
    const gain = applyMove(label, randomRange(label));
    if (gain >= Math.log(1 - random()) * cooling * START_TEMPERATURE) gained += gain;
    else for (const [changed, old] of before) active[changed] = old;
  }
  return gained > 0 ? active : [...start];
}
