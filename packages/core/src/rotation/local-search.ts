/** Improves a labeling: a few neighbours give up their ranges, and take what is free in a new order. */
import { seededRandom } from '../random.ts';
import { type Arcs, common, lengthOf, meet, mostOf, NEVER, type RangeLimit, without } from './arcs.ts';
import { freeAngles, type Problem } from './conflicts.ts';

/** More tries than this, for each conflict that a label has, gain little. */
const TRIES_PER_CONFLICT = 20;
/** Conflicts looked at before the search stops, which keeps it to about a second at any size. */
const MOST_WORK = 5_000_000;
const MOST_DISPLACED = 3;

/** Never lowers the total activity. */
export function searchLocally(problem: Problem, limit: RangeLimit, start: readonly Arcs[]): Arcs[] {
  const { conflicts } = problem;
  const active = [...start];
  const random = seededRandom(1);
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)];
  const before = new Map<number, Arcs>();
  let work = 0;

  function assign(label: number, arcs: Arcs): void {
    if (!before.has(label)) before.set(label, active[label]);
    active[label] = arcs;
  }

  function grow(label: number, avoiding = NEVER): void {
    work += conflicts[label].length;
    const arcs = mostOf(without(freeAngles(problem, active, label), avoiding), limit);
    if (lengthOf(arcs) > lengthOf(active[label])) assign(label, arcs);
  }

  function tryFavouring(label: number): void {
    before.clear();
    const inTheWay = conflicts[label].filter(({ other, during }) => meet(during, active[other]));
    if (inTheWay.length === 0) return;
    const count = 1 + Math.floor(random() * MOST_DISPLACED);
    const displaced = new Set(Array.from({ length: count }, () => pick(inTheWay).other));
    for (const loser of [label, ...displaced]) assign(loser, NEVER);
    // Half the time it leaves one neighbour some room, since the best range is often not the longest.
    const spared = random() < 0.5 ? pick(pick([inTheWay, conflicts[label]])) : undefined;
    grow(label, spared && common(spared.during, before.get(spared.other) ?? active[spared.other]));
    for (const loser of displaced) grow(loser);
    grow(label);

    for (const [changed, old] of before) {
      const released = without(old, active[changed]);
      for (const { other, during } of conflicts[changed]) if (meet(during, released)) grow(other);
    }
    let gain = 0;
    for (const [changed, old] of before) gain += lengthOf(active[changed]) - lengthOf(old);
    // An even trade is kept, since it may open the way to a gain.
    if (gain < 0) for (const [changed, old] of before) active[changed] = old;
  }

  const labels = conflicts.flatMap((list, label) => list.map(() => label));
  for (let tries = TRIES_PER_CONFLICT * labels.length; tries > 0 && work < MOST_WORK; tries--) {
    const label = pick(labels);
    work += conflicts[label].length;
    tryFavouring(label);
  }
  return active;
}
