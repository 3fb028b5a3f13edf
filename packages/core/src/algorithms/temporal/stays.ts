/** The solvers' form of a timeline. Each presence is decided on its own, so each becomes a stay. */
import type { Interval, Timeline } from './timeline.ts';

export interface Stay {
  /** Unique, and the tie-break that makes results repeatable. */
  id: number;
  label: number;
  weight: number;
  from: number;
  to: number;
  /** In order of start. Each lies within both stays, and those with one other stay neither overlap nor touch. */
  conflicts: { other: Stay; from: number; to: number }[];
}

/** When each stay that is shown at all is active. */
export type Activity = Map<Stay, Interval>;

export const worthOf = (stay: Stay, [from, to]: Interval) => stay.weight * (to - from);

export const ascending = (times: Iterable<number>) => [...new Set(times)].sort((a, b) => a - b);

/** The first index whose item is not `isBefore`, in a list that has all such items last. */
export function bisect<Item>(list: readonly Item[], isBefore: (item: Item) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(list[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** In order of label, then time. */
export function staysOf({ labels, conflicts }: Timeline): Stay[] {
  let id = 0;
  const byLabel = labels.map(({ presence, weight = 1 }, label) =>
    presence
      .filter(([from, to]) => from < to)
      .sort((a, b) => a[0] - b[0])
      .map(([from, to]): Stay => ({ id: id++, label, weight, from, to, conflicts: [] })),
  );
  const within = (stays: Stay[], from: number, to: number) =>
    stays.slice(
      bisect(stays, (stay) => stay.to <= from),
      bisect(stays, (stay) => stay.from < to),
    );
  for (const { between, during } of conflicts)
    for (const a of within(byLabel[between[0]], ...during))
      for (const b of within(byLabel[between[1]], Math.max(during[0], a.from), Math.min(during[1], a.to))) {
        const [from, to] = [Math.max(during[0], a.from, b.from), Math.min(during[1], a.to, b.to)];
        if (from >= to) continue;
        a.conflicts.push({ other: b, from, to });
        b.conflicts.push({ other: a, from, to });
      }
  const stays = byLabel.flat();
  for (const stay of stays) stay.conflicts = merged(stay.conflicts);
  return stays;
}

function merged(conflicts: Stay['conflicts']): Stay['conflicts'] {
  const latest = new Map<Stay, Stay['conflicts'][number]>();
  return conflicts
    .sort((a, b) => a.from - b.from)
    .filter((conflict) => {
      const last = latest.get(conflict.other);
      const isNew = !last || last.to < conflict.from;
      if (isNew) latest.set(conflict.other, conflict);
      else last.to = Math.max(last.to, conflict.to);
      return isNew;
    });
}

export interface Part {
  stays: Stay[];
  /** Infinity if the part never has more than k stays at a time. */
  k: number;
}

/** Splits a problem into parts that do not bear on each other, through a conflict or through k. */
export function independentParts(stays: Stay[], k: number): Part[] {
  const spells: Stay[][] = [];
  let end = -Infinity;
  for (const stay of stays.toSorted((a, b) => a.from - b.from)) {
    if (stay.from >= end) spells.push([]);
    spells[spells.length - 1].push(stay);
    end = Math.max(end, stay.to);
  }
  return spells.flatMap((spell) =>
    mostAtOnce(spell) > k ? [{ stays: spell, k }] : components(spell).map((stays) => ({ stays, k: Infinity })),
  );
}

/** `stays` are in order of start. */
function mostAtOnce(stays: Stay[]): number {
  const ends = Float64Array.from(stays, ({ to }) => to).sort();
  let ended = 0;
  return stays.reduce((most, { from }, i) => {
    while (ends[ended] <= from) ended++;
    return Math.max(most, i + 1 - ended);
  }, 0);
}

function components(stays: Stay[]): Stay[][] {
  const left = new Set(stays);
  const found: Stay[][] = [];
  for (const first of stays) {
    if (!left.delete(first)) continue;
    const component = [first];
    for (const { conflicts } of component)
      for (const { other } of conflicts) if (left.delete(other)) component.push(other);
    found.push(component);
  }
  return found;
}

/** The longest intervals of a stay that meet no active conflict. What bounds one is a witness, so each is justified. */
export function freeIntervals(stay: Stay, activity: Activity): Interval[] {
  const blocked: Interval[] = [];
  for (const conflict of stay.conflicts) {
    const active = activity.get(conflict.other);
    if (!active) continue;
    const [from, to] = [Math.max(conflict.from, active[0]), Math.min(conflict.to, active[1])];
    if (from < to) blocked.push([from, to]);
  }
  const free: Interval[] = [];
  let start = stay.from;
  for (const [from, to] of blocked.sort((a, b) => a[0] - b[0])) {
    if (from > start) free.push([start, from]);
    start = Math.max(start, to);
  }
  if (start < stay.to) free.push([start, stay.to]);
  return free;
}
