import { Greedy } from '../algorithms/temporal/greedy.ts';
import { type Candidate, type CandidateSet, lowestIndex, RING_PX } from './candidates.ts';
import type { CollisionIndex } from './collision-index.ts';
import { FreeIntervals } from './free-intervals.ts';
import { EVICTION_RATIO, type Label, URGENT_WEIGHT } from './label.ts';
import { Objective } from './objective.ts';
import type { LabelerOptions } from './options.ts';
import { isEligible, repair, STAY_PADDING_PX } from './repair.ts';

const MAX_ROUNDS = 3;

/** A label holds a candidate from the commit time until its first conflict. `value` is its term of the objective. */
interface Activity {
  candidate: Candidate;
  until: number;
  value: number;
  blocker?: Label | undefined;
}

export class Declutter extends Greedy<Label, Activity> {
  readonly #index: CollisionIndex;
  readonly #options: LabelerOptions;
  readonly #free: FreeIntervals;
  #objective!: Objective;
  /** The number of shown labels of each weight. */
  readonly #shown = new Map<number, number>();
  #touched = new Set<Label>();
  #isNamesOnly = false;
  #wasFull = false;

  constructor(index: CollisionIndex, options: LabelerOptions) {
    super();
    [this.#index, this.#options, this.#free] = [index, options, new FreeIntervals(index)];
  }

  get work(): number {
    return this.#index.work;
  }

  step(): void {
    const index = this.#index;
    const { labels, window, layout } = index;
    let [seen, shown] = [0, 0];
    for (const { isNew, candidate } of labels) if (!isNew) [seen, shown] = [seen + 1, shown + (candidate ? 1 : 0)];
    this.#objective = new Objective(index, this.#options, shown / Math.max(seen, 1));

    let displaced = repair(index, labels);
    const limit = index.work + (window.layoutInvalidated ? this.#options.layoutBudget : this.#options.budget);
    let due = this.#dueLabels();
    // Each further round finds places for the labels that heavier ones have just evicted.
    for (let round = 0; round < MAX_ROUNDS && displaced.length + due.length > 0; round++) {
      this.#improve([...new Set([...displaced, ...due])], limit);
      [displaced, due] = [repair(index, this.#touched), []];
      this.#touched = new Set();
    }
    this.#wasFull = layout.maxLabels !== undefined && labels.filter((l) => l.candidate).length >= layout.maxLabels;
  }

  /** The labels that look for a better place in this step: the heaviest first, and then those that have waited longest. */
  #dueLabels(): Label[] {
    const index = this.#index;
    const { commit, layoutInvalidated } = index.window;
    // A place among the k that has come free goes to the best of all labels, not to the next whose review is due.
    const isOpenToAll = layoutInvalidated || this.#wasFull;
    const due = index.labels.filter((label) => {
      const { candidate } = label;
      if (candidate && !candidate.isShort && candidate.gap <= RING_PX) return false;
      const isDue = label.restUntil <= commit && (isOpenToAll || label.reviewAt <= commit);
      return (isDue || (label.weight >= URGENT_WEIGHT && !candidate)) && isEligible(index, label);
    });
    const lateness = ({ reviewAt }: Label) => Math.floor(Math.min(commit - reviewAt, 1e3) / this.#options.dwell);
    return due.sort((a, b) => b.weight - a.weight || lateness(b) - lateness(a));
  }

  #improve(labels: Label[], limit: number): void {
    const { window } = this.#index;
    this.#shown.clear();
    if (this.#index.layout.maxLabels !== undefined) for (const label of this.#index.labels) this.#count(label, 1);
    const reviewed: Label[] = [];
    const share = this.work + (limit - this.work) / 4;
    const options = this.#options;
    const work = () => this.work;
    function* affordable() {
      for (const label of labels) {
        if (work() > share && label.weight < URGENT_WEIGHT) return;
        label.postponeReview(window, options.reviewInterval);
        reviewed.push(label);
        yield label;
      }
    }
    this.#isNamesOnly = true;
    this.fill(affordable());
    this.#isNamesOnly = false;
    this.fill(reviewed.filter((label) => label.candidate?.isShort || (label.candidate && label.sets.length > 1)));
    const unsatisfied = reviewed.filter((label) => label.isChanging || (!label.candidate && window.layoutInvalidated));
    this.exchangeAll(unsatisfied, limit, window.layoutInvalidated ? 3 : 1);
  }

  protected order(label: Label): number {
    return label.key;
  }

  protected worth(_: Label, { value }: Activity): number {
    return value;
  }

  protected activityOf(label: Label): Activity | undefined {
    const { candidate } = label;
    if (!candidate) return undefined;
    const index = this.#index;
    const rules = { ignoresEdge: index.window.userTriggered && candidate === label.committed, ignoresEvicted: true };
    const until = index.firstConflict(label, candidate, index.window.end, STAY_PADDING_PX, rules);
    const neighbours = index.neighbours(label, label.sets[label.sets.length - 1].hull);
    const objective = this.#objective;
    const value =
      this.#ownValue(label, candidate, Math.min(until, this.#presentUntil(label))) -
      objective.neighbourCost(label, candidate, neighbours);
    return { candidate, until, value: label.weight * value };
  }

  #ownValue(label: Label, candidate: Candidate, until: number): number {
    const objective = this.#objective;
    return (
      objective.shownValue(label, candidate, until) +
      objective.changeValue(label, candidate) -
      objective.ownCost(label, candidate)
    );
  }

  #presentUntil(label: Label): number {
    return this.#index.presence(label).at(-1)?.[1] ?? this.#index.window.end;
  }

  protected apply(label: Label, activity: Activity | undefined): void {
    this.#count(label, -1);
    this.#index.place(label, activity?.candidate);
    this.#count(label, 1);
    this.#touched.add(label);
  }

  #count({ candidate, weight }: Label, change: number): void {
    if (candidate) this.#shown.set(weight, (this.#shown.get(weight) ?? 0) + change);
  }

  /** Whether the cap has a place for the label, if need be that of a label which it evicts. */
  #hasPlace(label: Label): boolean {
    let places = this.#index.layout.maxLabels ?? Infinity;
    if (label.candidate || places === Infinity) return true;
    for (const [weight, count] of this.#shown) if (label.weight < EVICTION_RATIO * weight) places -= count;
    return places > 0;
  }

  protected bestActivity(label: Label, earlier?: Activity): Activity | undefined {
    if (!this.#hasPlace(label) || (this.#isNamesOnly && label.candidate && label.sets.length > 1)) return undefined;
    const index = this.#index;
    const rules = { ignoresEvicted: true };
    if (
      earlier &&
      index.firstConflict(label, earlier.candidate, earlier.until, this.#options.padding, rules) >= earlier.until - 1e-6
    )
      return earlier;
    const isOnlyToGrow = label.candidate?.isShort && label.candidate.gap <= RING_PX;
    const sets = this.#isNamesOnly ? [label.sets[0]] : isOnlyToGrow ? [label.sets[1]] : label.sets;
    const best = this.#bestOf(label, sets, false)[0];
    if (best || label.candidate || label.weight < URGENT_WEIGHT) return best;
    // Part of an urgent label is better than none.
    return this.#bestOf(label, sets, true)[0];
  }

  protected *exchangesFor(label: Label): Iterable<() => void> {
    if (!this.#hasPlace(label) || this.#options.exchanges === 0) return;
    const { commit } = this.#index.window;
    const mayMove = (other: Label) =>
      !other.pin && !other.evicts(label) && (other.isChanging || other.restUntil <= commit);
    for (const activity of this.#bestOf(label, label.sets, false, mayMove))
      yield () => {
        const { blocker } = activity;
        if (blocker) this.set(blocker, undefined);
        this.set(label, activity);
        if (blocker) this.fill([blocker]);
      };
  }

  /** Returns the best activities that are worth more than `floor`, best first: one for each neighbour that must move. */
  #bestOf(label: Label, sets: CandidateSet[], ignoresEdge: boolean, mayMove?: (other: Label) => boolean): Activity[] {
    const [free, objective, options] = [this.#free, this.#objective, this.#options];
    const { commit, validUntil, timescale, end } = this.#index.window;
    const isUrgent = label.weight >= URGENT_WEIGHT;
    const duration = Math.max(options.dwell, isUrgent ? 0 : options.minDuration * timescale);
    const scan = {
      needed: Math.min(Math.max(commit + duration, validUntil), end),
      padding: options.padding,
      ignoresEdge,
      mayMove,
    };
    const presentUntil = this.#presentUntil(label);
    const count = mayMove ? options.exchanges : 1;
    const best: (Activity & { gain: number })[] = [];
    let bar = label.candidate || isUrgent || label.isNew ? -Infinity : 0;
    let hasBar = !label.candidate;
    for (let s = sets.length - 1; s >= 0; s--) {
      const set = sets[s];
      const most =
        objective.shownValue(label, set.list[0], presentUntil) +
        (label.committed?.isShort === set.list[0].isShort
          ? objective.changeCost
          : objective.changeValue(label, set.list[0]));
      if (most <= bar || !free.scan(label, set, scan)) continue;
      if (!hasBar) [hasBar, bar] = [true, (this.activityOf(label)?.value ?? 0) / label.weight + 1e-6];
      for (let word = 0; word < set.boxes.words; word++)
        for (let bits = free.open[word]; bits !== 0; bits &= bits - 1) {
          const i = lowestIndex(word, bits);
          const candidate = set.list[i];
          const blocker = free.blockers[i];
          const moved = free.evicted[i] + (blocker && !blocker.isChanging ? blocker.weight : 0);
          const price = (objective.changeCost * moved) / label.weight;
          let value = this.#ownValue(label, candidate, Math.min(free.until[i], presentUntil));
          if (value - price <= bar) continue;
          value -= objective.neighbourCost(label, candidate, free.neighbours);
          const gain = value - price;
          if (gain <= bar) continue;
          const same = best.findIndex((other) => other.blocker === blocker);
          if (same >= 0 && best[same].gain >= gain) continue;
          best[same >= 0 ? same : best.length] = {
            candidate,
            until: free.until[i],
            value: label.weight * value,
            blocker,
            gain,
          };
          best.sort((a, b) => b.gain - a.gain);
          if (best.length < count) continue;
          best.length = count;
          bar = best[count - 1].gain;
        }
    }
    return best;
  }
}
