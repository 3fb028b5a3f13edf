/** The paper's greedy algorithms, GreedyMaxTotal and GreedyRestrictedMaxTotal, followed by exchanges of our own. */
import Queue from 'tinyqueue';
import {
  type ActivityIntervals,
  bisect,
  freeIntervals,
  type PresenceInterval,
  type Subproblem,
  weightedDuration,
} from './presence.ts';
import type { Interval, TimelineRules } from './timeline.ts';

/** The exchanges of one call may visit this many presence and conflict intervals, which takes under a second. */
export const EXCHANGE_BUDGET = 3_000_000;

/**
 * Runs the paper's greedy, and then makes exchanges until none gains or `budget` is spent. An exchange only raises
 * the value, so the paper's bounds hold. A budget of 0 gives the greedy alone.
 */
export function solveGreedily(
  { presences, k }: Subproblem,
  model: TimelineRules['model'],
  budget: number,
): ActivityIntervals {
  const schedule = new Schedule(model, k);
  schedule.fill(presences);
  schedule.commit();
  const limit = schedule.work + budget;
  const heaviestFirst = presences.toSorted(
    (a, b) => weightedDuration(b, [b.from, b.to]) - weightedDuration(a, [a.from, a.to]),
  );
  for (let hasGained = true; hasGained;) {
    hasGained = false;
    for (const presence of heaviestFirst) {
      if (schedule.work >= limit) return schedule.activity;
      const active = schedule.activity.get(presence);
      if (active?.[0] === presence.from && active[1] === presence.to) continue;
      exchange(presence, schedule, presences);
      if (schedule.commitIfBetter()) hasGained = true;
    }
  }
  return schedule.activity;
}

/** Activates a whole presence interval, evicts the labels that block it, and refills the room that they leave. */
function exchange(presence: PresenceInterval, schedule: Schedule, presences: PresenceInterval[]): void {
  const { activity, activeCount } = schedule;
  const blockers = presence.conflicts.filter(({ other, from, to }) => {
    const active = activity.get(other);
    return active && active[0] < to && from < active[1];
  });
  const evicted = [presence, ...blockers.map(({ other }) => other)].flatMap((other) => schedule.deactivate(other));
  for (let time; (time = activeCount.firstFull([presence.from, presence.to])) !== undefined;)
    for (const other of schedule.deactivate(lightestAt(time, schedule))) evicted.push(other);
  schedule.fill([presence]);
  // Under a cap, an eviction frees a place that any label may take. With no cap, only its neighbours can gain.
  schedule.fill(
    activeCount.isCapped
      ? presences
      : new Set(evicted.flatMap((one) => [one, ...one.conflicts.map(({ other }) => other)])),
  );
}

function lightestAt(time: number, schedule: Schedule): PresenceInterval {
  schedule.work += schedule.activity.size;
  const active = [...schedule.activity].filter(([, [from, to]]) => from <= time && time < to);
  return active.reduce((lightest, next) =>
    weightedDuration(...next) < weightedDuration(...lightest) ? next : lightest,
  )[0];
}

/** Counts the active labels as a step function of time, to enforce the cap k. */
class ActiveCount {
  readonly #k: number;
  /** Each step's count holds from its time until the next step's. */
  readonly #steps = [{ time: -Infinity, count: 0 }];

  constructor(k: number) {
    this.#k = k;
  }

  get isCapped(): boolean {
    return this.#k < Infinity;
  }

  add([from, to]: Interval, change: 1 | -1): void {
    if (!this.isCapped) return;
    const [first, end] = [this.#split(from), this.#split(to)];
    for (let i = first; i < end; i++) this.#steps[i].count += change;
  }

  /** Returns the first time in the interval at which k labels are already active, if there is one. */
  firstFull([from, to]: Interval): number | undefined {
    const steps = this.#steps;
    for (let i = this.#stepAt(from); i < steps.length && steps[i].time < to; i++)
      if (steps[i].count >= this.#k) return Math.max(steps[i].time, from);
    return undefined;
  }

  #stepAt(time: number): number {
    return bisect(this.#steps, (step) => step.time <= time) - 1;
  }

  #split(time: number): number {
    const i = this.#stepAt(time);
    if (this.#steps[i].time === time) return i;
    this.#steps.splice(i + 1, 0, { time, count: this.#steps[i].count });
    return i + 1;
  }
}

/** Holds activity intervals that obey the paper's rules after every change, and can roll back to the last commit. */
class Schedule {
  readonly activity: ActivityIntervals = new Map();
  readonly activeCount: ActiveCount;
  /** Time is measured in intervals visited, so that a budget gives the same result on every machine. */
  work = 0;
  readonly #model: TimelineRules['model'];
  readonly #before = new Map<PresenceInterval, Interval | undefined>();

  constructor(model: TimelineRules['model'], k: number) {
    this.#model = model;
    this.activeCount = new ActiveCount(k);
  }

  /** Activates the heaviest free interval of the given presences, again and again, until none is left. */
  fill(presences: Iterable<PresenceInterval>): void {
    const queue = new Queue<{ presence: PresenceInterval; value: number }>(
      [],
      (a, b) => b.value - a.value || a.presence.id - b.presence.id,
    );
    const queued = new Set<PresenceInterval>();
    const enqueue = (presence: PresenceInterval, interval: Interval | undefined) => {
      if (!interval) return;
      queued.add(presence);
      queue.push({ presence, value: weightedDuration(presence, interval) });
    };
    for (const presence of presences) enqueue(presence, this.#bestInterval(presence));
    for (let next; (next = queue.pop());) {
      const { presence, value } = next;
      queued.delete(presence);
      const interval = this.#bestInterval(presence);
      if (!interval || weightedDuration(presence, interval) < value) {
        enqueue(presence, interval);
        continue;
      }
      this.#set(presence, interval);
      // A neighbour that the cap kept out may fit now, since the new label is a witness that lets it end early.
      if (this.#model === 'AM1' || !this.activeCount.isCapped) continue;
      for (const { other } of presence.conflicts) if (!queued.has(other)) enqueue(other, this.#bestInterval(other));
    }
  }

  /** Deactivates a presence interval, and then each that is left without a witness. Returns all that it deactivated. */
  deactivate(first: PresenceInterval): PresenceInterval[] {
    if (!this.activity.has(first)) return [];
    this.#set(first, undefined);
    const evicted = [first];
    for (const { conflicts } of evicted)
      for (const { other } of conflicts) {
        if (this.#isJustified(other)) continue;
        this.#set(other, undefined);
        evicted.push(other);
      }
    return evicted;
  }

  commit(): void {
    this.#before.clear();
  }

  /** Commits the latest changes if they raise the value by more than rounding could, and otherwise rolls them back. */
  commitIfBetter(): boolean {
    let [gained, lost] = [0, 0];
    for (const [presence, before] of this.#before) {
      const now = this.activity.get(presence);
      if (now) gained += weightedDuration(presence, now);
      if (before) lost += weightedDuration(presence, before);
    }
    const isBetter = gained > lost * (1 + 1e-12);
    if (!isBetter) for (const [presence, before] of this.#before) this.#set(presence, before);
    this.commit();
    return isBetter;
  }

  #set(presence: PresenceInterval, interval: Interval | undefined): void {
    const old = this.activity.get(presence);
    if (!this.#before.has(presence)) this.#before.set(presence, old);
    if (old) this.activeCount.add(old, -1);
    if (interval) {
      this.activeCount.add(interval, 1);
      this.activity.set(presence, interval);
    } else {
      this.activity.delete(presence);
    }
  }

  #freeIntervals(presence: PresenceInterval): Interval[] {
    this.work += 1 + presence.conflicts.length;
    return freeIntervals(presence, this.activity);
  }

  /** Returns the longest activity interval that the model and the cap allow to an inactive presence interval. */
  #bestInterval(presence: PresenceInterval): Interval | undefined {
    if (this.activity.has(presence)) return undefined;
    return this.#freeIntervals(presence)
      .filter(
        ([from, to]) =>
          this.#model === 'AM3' || (from === presence.from && (this.#model === 'AM2' || to === presence.to)),
      )
      .sort((a, b) => b[1] - b[0] - (a[1] - a[0]))
      .find((interval) => this.activeCount.firstFull(interval) === undefined);
  }

  #isJustified(presence: PresenceInterval): boolean {
    const active = this.activity.get(presence);
    if (!active || (active[0] === presence.from && active[1] === presence.to)) return true;
    return this.#freeIntervals(presence).some(([from, to]) => from === active[0] && to === active[1]);
  }
}
