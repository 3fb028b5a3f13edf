/** The solvers decide each presence interval on its own, so they see a timeline as a conflict graph of those. */
import type { Interval, Timeline } from './timeline.ts';

export interface PresenceInterval {
  /** Ids are unique, and break ties so that results are repeatable. */
  id: number;
  label: number;
  weight: number;
  from: number;
  to: number;
  /** Conflicts are sorted by start, and clipped to both presences. Two with the same `other` never overlap or touch. */
  conflicts: { other: PresenceInterval; from: number; to: number }[];
}

/** Maps each presence interval in which the label shows to its one activity interval. */
export type ActivityIntervals = Map<PresenceInterval, Interval>;

export const weightedDuration = (presence: PresenceInterval, [from, to]: Interval) => presence.weight * (to - from);

export const ascending = (times: Iterable<number>) => [...new Set(times)].sort((a, b) => a - b);

/** Finds by binary search the first index whose item is not `isBefore`. All that are must come first in the list. */
export function bisect<Item>(list: readonly Item[], isBefore: (item: Item) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(list[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Builds a timeline's conflict graph. The presence intervals are sorted by label, and then by time. */
export function presenceIntervalsOf({ labels, conflicts }: Timeline): PresenceInterval[] {
  let id = 0;
  const byLabel = labels.map(({ presence, weight = 1 }, label) =>
    presence
      .filter(([from, to]) => from < to)
      .sort((a, b) => a[0] - b[0])
      .map(([from, to]): PresenceInterval => ({ id: id++, label, weight, from, to, conflicts: [] })),
  );
  const within = (presences: PresenceInterval[], from: number, to: number) =>
    presences.slice(
      bisect(presences, (presence) => presence.to <= from),
      bisect(presences, (presence) => presence.from < to),
    );
  for (const { between, during } of conflicts)
    for (const a of within(byLabel[between[0]], ...during))
      for (const b of within(byLabel[between[1]], Math.max(during[0], a.from), Math.min(during[1], a.to))) {
        const [from, to] = [Math.max(during[0], a.from, b.from), Math.min(during[1], a.to, b.to)];
        if (from >= to) continue;
        a.conflicts.push({ other: b, from, to });
        b.conflicts.push({ other: a, from, to });
      }
  const presences = byLabel.flat();
  for (const presence of presences) presence.conflicts = mergeConflicts(presence.conflicts);
  return presences;
}

function mergeConflicts(conflicts: PresenceInterval['conflicts']): PresenceInterval['conflicts'] {
  const latest = new Map<PresenceInterval, PresenceInterval['conflicts'][number]>();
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

export interface Subproblem {
  presences: PresenceInterval[];
  /** The cap is Infinity if no more than k labels are ever present at once. */
  k: number;
}

/** Splits an instance into subproblems that affect each other neither through a conflict nor through the cap k. */
export function independentSubproblems(presences: PresenceInterval[], k: number): Subproblem[] {
  const periods: PresenceInterval[][] = [];
  let end = -Infinity;
  for (const presence of presences.toSorted((a, b) => a.from - b.from)) {
    if (presence.from >= end) periods.push([]);
    periods[periods.length - 1].push(presence);
    end = Math.max(end, presence.to);
  }
  return periods.flatMap((period) =>
    maxPresentAtOnce(period) > k
      ? [{ presences: period, k }]
      : components(period).map((presences) => ({ presences, k: Infinity })),
  );
}

/** Counts the most intervals that overlap at any one time. They must be sorted by start. */
function maxPresentAtOnce(presences: PresenceInterval[]): number {
  const ends = Float64Array.from(presences, ({ to }) => to).sort();
  let ended = 0;
  return presences.reduce((max, { from }, i) => {
    while (ends[ended] <= from) ended++;
    return Math.max(max, i + 1 - ended);
  }, 0);
}

function components(presences: PresenceInterval[]): PresenceInterval[][] {
  const left = new Set(presences);
  const found: PresenceInterval[][] = [];
  for (const first of presences) {
    if (!left.delete(first)) continue;
    const component = [first];
    for (const { conflicts } of component)
      for (const { other } of conflicts) if (left.delete(other)) component.push(other);
    found.push(component);
  }
  return found;
}

/**
 * Returns the maximal intervals of a presence that are free of conflict with active labels. An end that is not the
 * presence's own is caused by an active label, which is the witness that justifies it.
 */
export function freeIntervals(presence: PresenceInterval, activity: ActivityIntervals): Interval[] {
  const blocked: Interval[] = [];
  for (const conflict of presence.conflicts) {
    const active = activity.get(conflict.other);
    if (!active) continue;
    const [from, to] = [Math.max(conflict.from, active[0]), Math.min(conflict.to, active[1])];
    if (from < to) blocked.push([from, to]);
  }
  return freeParts([presence.from, presence.to], blocked);
}

/** Returns what is left of an interval when others are taken out of it. It sorts `blocked`. */
export function freeParts([start, end]: Interval, blocked: Interval[]): Interval[] {
  const free: Interval[] = [];
  for (const [from, to] of blocked.sort((a, b) => a[0] - b[0])) {
    if (from > start && start < end) free.push([start, Math.min(from, end)]);
    start = Math.max(start, to);
  }
  if (start < end) free.push([start, end]);
  return free;
}
