/** Improves a labeling by simulated annealing: one label takes a random range, and its neighbours adapt. */
import { seededRandom } from '../../random.ts';
import { arc, type Arcs, common, lengthOf, meet, mostOf, NEVER, type RangeLimit, TURN, without } from './arcs.ts';
import { freeAngles, type Problem } from './conflicts.ts';

/** More tries than this, for each conflict that a label has, gain little. */
const TRIES_PER_CONFLICT = 50;
/** Conflicts looked at before the search stops, which keeps it to about a second at any size. */
const MAX_WORK = 3_000_000;
/** The typical loss that is put up with at first. It falls to nothing. */
const FIRST_TOLERANCE = 0.04 * TURN;

/** Never lowers the total activity. */
export function searchLocally(problem: Problem, limit: RangeLimit, start: readonly Arcs[]): Arcs[] {
  const { allowed, conflicts } = problem;
  const active = [...start];
  const random = seededRandom(1);
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)];
  /** What the labels that this try has changed had before it. */
  const before = new Map<number, Arcs>();
  let work = 0;

  function assign(label: number, arcs: Arcs): void {
    if (!before.has(label)) before.set(label, active[label]);
    active[label] = arcs;
  }

  function grow(label: number): void {
    work += conflicts[label].length;
    const arcs = mostOf(freeAngles(problem, active, label), limit);
    if (lengthOf(arcs) > lengthOf(active[label])) assign(label, arcs);
  }

  /** The arc between two of a label's events. The best range is often not the longest that is free. */
  function randomWish(label: number): Arcs {
    if (limit === 'all-or-nothing') return allowed[label];
    const event = () => pick(pick(conflicts[label]).during);
    const [from, to] = [event(), event()];
    return common(arc(from, to > from ? to : to + TURN), allowed[label]);
  }

  /** Gives a label its wish, and lets all who are affected make the most of what is left. Returns the gain. */
  function grant(label: number, wish: Arcs): number {
    before.clear();
    assign(label, mostOf(wish, limit));
    for (const { other, during } of conflicts[label])
      if (meet(common(during, active[label]), active[other])) assign(other, NEVER);
    for (const loser of [...before.keys()].slice(1)) grow(loser);
    for (const [changed, old] of before) {
      const released = without(old, active[changed]);
      for (const { other, during } of conflicts[changed]) if (meet(during, released)) grow(other);
    }
    grow(label);
    return [...before].reduce((gain, [changed, old]) => gain + lengthOf(active[changed]) - lengthOf(old), 0);
  }

  const labels = conflicts.flatMap((list, label) => list.map(() => label));
  const mostTries = TRIES_PER_CONFLICT * labels.length;
  let gained = 0;
  for (let tries = 0; tries < mostTries && work < MAX_WORK; tries++) {
    const label = pick(labels);
    work += conflicts[label].length;
    const heat = Math.max(0.9 - Math.max(tries / mostTries, work / MAX_WORK), 0);
    const gain = grant(label, randomWish(label));
    if (gain >= Math.log(1 - random()) * heat * FIRST_TOLERANCE) gained += gain;
    else for (const [changed, old] of before) active[changed] = old;
  }
  return gained > 0 ? active : [...start];
}
