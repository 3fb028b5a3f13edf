/** The greedy for the paper's own problem, in which each presence interval is a label with one candidate. */
import { Greedy } from './greedy.ts';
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
  const schedule = new Schedule(presences, model, k);
  schedule.fill(presences);
  const heaviestFirst = presences.toSorted(
    (a, b) => weightedDuration(b, [b.from, b.to]) - weightedDuration(a, [a.from, a.to]),
  );
  schedule.exchangeAll(heaviestFirst, schedule.work + budget);
  return schedule.activity;
}

/** Holds activity intervals that obey the paper's rules after every change. */
class Schedule extends Greedy<PresenceInterval, Interval> {
  readonly activity: ActivityIntervals = new Map();
  work = 0;
  readonly #presences: PresenceInterval[];
  readonly #model: TimelineRules['model'];
  readonly #activeCount: ActiveCount;

  constructor(presences: PresenceInterval[], model: TimelineRules['model'], k: number) {
    super();
    [this.#presences, this.#model, this.#activeCount] = [presences, model, new ActiveCount(k)];
  }

  protected order = ({ id }: PresenceInterval) => id;
  protected activityOf = (presence: PresenceInterval) => this.activity.get(presence);
  protected worth = weightedDuration;

  protected apply(presence: PresenceInterval, interval: Interval | undefined): void {
    const old = this.activity.get(presence);
    if (old) this.#activeCount.add(old, -1);
    if (interval) {
      this.#activeCount.add(interval, 1);
      this.activity.set(presence, interval);
    } else {
      this.activity.delete(presence);
    }
  }

  protected bestActivity(presence: PresenceInterval): Interval | undefined {
    if (this.activity.has(presence)) return undefined;
    return this.#freeIntervals(presence)
      .filter(
        ([from, to]) =>
          this.#model === 'AM3' || (from === presence.from && (this.#model === 'AM2' || to === presence.to)),
      )
      .sort((a, b) => b[1] - b[0] - (a[1] - a[0]))
      .find((interval) => this.#activeCount.firstFull(interval) === undefined);
  }

  /** A neighbour that the cap kept out may fit now, since the new label is a witness that lets it end early. */
  protected override unblockedBy({ conflicts }: PresenceInterval): PresenceInterval[] {
    return this.#model !== 'AM1' && this.#activeCount.isCapped ? conflicts.map(({ other }) => other) : [];
  }

  protected exchangesFor(presence: PresenceInterval): (() => void)[] {
    const active = this.activity.get(presence);
    return active?.[0] === presence.from && active[1] === presence.to ? [] : [() => this.#activateWhole(presence)];
  }

  #activateWhole(presence: PresenceInterval): void {
    const blockers = presence.conflicts.filter(({ other, from, to }) => {
      const active = this.activity.get(other);
      return active && active[0] < to && from < active[1];
    });
    const evicted = [presence, ...blockers.map(({ other }) => other)].flatMap((other) => this.#deactivate(other));
    for (let time; (time = this.#activeCount.firstFull([presence.from, presence.to])) !== undefined;)
      for (const other of this.#deactivate(this.#lightestAt(time))) evicted.push(other);
    this.fill([presence]);
    // Under a cap, an eviction frees a place that any label may take. With no cap, only its neighbours can gain.
    this.fill(
      this.#activeCount.isCapped
        ? this.#presences
        : new Set(evicted.flatMap((one) => [one, ...one.conflicts.map(({ other }) => other)])),
    );
  }

  #lightestAt(time: number): PresenceInterval {
    this.work += this.activity.size;
    const active = [...this.activity].filter(([, [from, to]]) => from <= time && time < to);
    return active.reduce((lightest, next) =>
      weightedDuration(...next) < weightedDuration(...lightest) ? next : lightest,
    )[0];
  }

  /** Deactivates a presence interval, and then each that is left without a witness. Returns all that it deactivated. */
  #deactivate(first: PresenceInterval): PresenceInterval[] {
    if (!this.activity.has(first)) return [];
    this.set(first, undefined);
    const evicted = [first];
    for (const { conflicts } of evicted)
      for (const { other } of conflicts) {
        if (this.#isJustified(other)) continue;
        this.set(other, undefined);
        evicted.push(other);
      }
    return evicted;
  }

  #freeIntervals(presence: PresenceInterval): Interval[] {
    this.work += 1 + presence.conflicts.length;
    return freeIntervals(presence, this.activity);
  }

  #isJustified(presence: PresenceInterval): boolean {
    const active = this.activity.get(presence);
    if (!active || (active[0] === presence.from && active[1] === presence.to)) return true;
    return this.#freeIntervals(presence).some(([from, to]) => from === active[0] && to === active[1]);
  }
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
