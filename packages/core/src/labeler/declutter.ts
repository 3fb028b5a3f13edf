import { Greedy } from '../algorithms/temporal/greedy.ts';
import { seededRandom } from '../random.ts';
import { type Candidate, type CandidateSet, lowestIndex, RING_PX } from './candidates.ts';
import type { CollisionIndex } from './collision-index.ts';
import { FreeIntervals, type ScanRules } from './free-intervals.ts';
import { EVICTION_RATIO, type Label, URGENT_WEIGHT } from './label.ts';
import { Objective } from './objective.ts';
import type { LabelerOptions } from './options.ts';
import { isEligible, repair, STAY_PADDING_PX } from './repair.ts';

/** Each round after the first finds places for the labels that heavier ones have just evicted. */
const MAX_ROUNDS = 3;
/** Checking a label on a full screen takes about this much work, which repair has on top of its budget. */
const REPAIR_EACH = 25;
/** Finding each label's best activity may use this share of the budget, which leaves enough to place and exchange. */
const REVIEW_SHARE = 0.3;
/** A new layout is gone through this often, since its labels cost little or nothing to rearrange. */
const LAYOUT_PASSES = 3;
/** In a new layout, exchanges that name more targets may use this share of the budget before any label grows. */
const NAMING_SHARE = 0.35;
/** No path foretells where a target that stands still will drift, so its label needs this many times the room to grow. */
const STANDING_FACTOR = 8;
/** Each try hides a label and up to so many neighbours, and places them afresh, this share of them as names first. */
const RUIN = { maxLabels: 100, triesEach: 20, neighbours: 10, namesFirst: 0.75 };
/** Values and times that differ by less than this are equal but for rounding. */
const EPSILON = 1e-6;

/** An activity interval starts at the commit time, and lasts until its candidate's first conflict. */
interface Activity {
  candidate: Candidate;
  until: number;
  /** The label's term of the objective. */
  value: number;
  /** The neighbour that must move before the label can take the candidate. */
  blocker?: Label;
}

/** A short label that is at rest changes of its own accord only to become whole. */
const isOnlyToGrow = ({ candidate, isChanging, isStale }: Label) => !!candidate?.isShort && !isChanging && !isStale;

const isStanding = ({ vx, vy }: Label) => vx === 0 && vy === 0;

/**
 * Declutter mode. Repair hides one party to every conflict that is due, and the k-restricted greedy then gives those
 * labels, and others whose review is due, the best of their candidates' free intervals.
 */
export class Declutter extends Greedy<Label, Activity> {
  readonly #index: CollisionIndex;
  readonly #options: LabelerOptions;
  readonly #free: FreeIntervals;
  #objective!: Objective;
  /** Under a cap, this holds the number of shown labels of each weight. */
  readonly #shown = new Map<number, number>();
  /** Repair must check these labels again. */
  #touched = new Set<Label>();
  readonly #random = seededRandom(1);
  /** No search goes on once the step's work is over this. */
  #stopAt = 0;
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
    const { budget, layoutBudget, repairBudget, maxWork } = this.#options;
    this.#objective = new Objective(index, this.#options, ({ candidate }) => candidate !== undefined);
    let waiting = [
      ...new Set([...repair(index, labels, repairBudget + REPAIR_EACH * labels.length), ...this.#dueLabels()]),
    ];
    const limit = index.work + (window.layoutInvalidated ? layoutBudget : budget);
    this.#stopAt = Math.max(maxWork, limit + budget);
    for (let round = 0; round < MAX_ROUNDS && waiting.length > 0; round++) {
      this.#touched = new Set();
      this.#improve(waiting, limit);
      waiting = repair(index, this.#touched, repairBudget / MAX_ROUNDS);
    }
    const { maxLabels } = layout;
    this.#wasFull = maxLabels !== undefined && labels.filter(({ candidate }) => candidate).length >= maxLabels;
  }

  /** Returns the labels that look for a better place in this step: the heaviest first, and then the most overdue. */
  #dueLabels(): Label[] {
    const index = this.#index;
    const { commit } = index.window;
    const due = index.labels.filter((label) => {
      const { candidate } = label;
      // A shorter leader alone is worth a change only in a new layout.
      if (candidate && !candidate.isShort && (candidate.gap <= RING_PX || !label.isStale)) return false;
      // A place among the k that has come free goes to the best of all labels, not to the next whose review is due.
      const isDue = label.restUntil <= commit && (label.reviewAt <= commit || (this.#wasFull && !candidate));
      return (isDue || (label.weight >= URGENT_WEIGHT && !candidate)) && isEligible(index, label);
    });
    const lateness = ({ reviewAt }: Label) => Math.floor(Math.min(commit - reviewAt, 1e3) / this.#options.dwell);
    return due.sort((a, b) => b.weight - a.weight || lateness(b) - lateness(a));
  }

  #improve(labels: Label[], limit: number): void {
    const { window, layout } = this.#index;
    this.#shown.clear();
    if (layout.maxLabels !== undefined) for (const label of this.#index.labels) this.#count(label, 1);
    // A name is worth more for its room than a whole label is, so all get their names before any grows.
    const reviewed: Label[] = [];
    this.#isNamesOnly = true;
    this.fill(this.#review(labels, this.work + REVIEW_SHARE * (limit - this.work), reviewed));
    if (window.layoutInvalidated) {
      const unnamed = reviewed.filter(({ candidate, sets }) => !candidate && sets.length > 1);
      this.exchangeAll(unnamed, this.work + NAMING_SHARE * (limit - this.work), LAYOUT_PASSES);
    }
    this.#isNamesOnly = false;
    this.fill(reviewed.filter(({ candidate, sets }) => candidate && sets.length > 1));
    // An exchange changes two labels, which pays only if one of them is changing anyway.
    let movers = reviewed.filter((label) => label.isChanging || (!label.candidate && label.isStale));
    // A pan changes many labels along the edges, where exchanges would name no more and the next pan would undo them.
    if (window.pan) movers = movers.filter(({ weight }) => weight >= URGENT_WEIGHT);
    movers.sort((a, b) => b.weight - a.weight || +!b.candidate - +!a.candidate);
    this.exchangeAll(movers, limit, window.layoutInvalidated ? LAYOUT_PASSES : 1);
    if (window.layoutInvalidated && movers.length <= RUIN.maxLabels && this.#index.labels.every(isStanding))
      this.#ruinAndRecreate(movers, limit + this.#options.stillBudget);
  }

  /** Takes off small groups around short and hidden labels, and keeps whatever new placement of them is better. */
  #ruinAndRecreate(movers: Label[], limit: number): void {
    this.#stopAt = Math.max(this.#stopAt, limit);
    const movable = new Set(movers.filter(({ pin }) => !pin));
    for (let tries = RUIN.triesEach * movable.size; tries > 0 && this.work < limit; tries--) {
      const unfinished = [...movable].filter(({ candidate }) => !candidate || candidate.isShort);
      this.#index.motion.work += movable.size;
      if (unfinished.length === 0) return;
      const label = unfinished[Math.floor(this.#random() * unfinished.length)];
      const distance = ({ x, y }: Label) => (x - label.x) ** 2 + (y - label.y) ** 2;
      const near = this.#index.neighbours(label, label.sets[0].hull).filter((other) => movable.has(other));
      const count = Math.ceil(this.#random() * RUIN.neighbours);
      const group = [label, ...near.sort((a, b) => distance(a) - distance(b)).slice(0, count)];
      this.keepIfBetter(() => {
        for (const member of group) this.set(member, undefined);
        for (const member of group) {
          this.#isNamesOnly = this.#random() < RUIN.namesFirst;
          this.fill([member]);
        }
        this.#isNamesOnly = false;
        this.fill(group.filter(({ candidate }) => candidate?.isShort));
      });
    }
  }

  /** Yields labels for as long as `work` is below `limit`, and adds them to `reviewed`. The rest stay due. */
  *#review(labels: Label[], limit: number, reviewed: Label[]): Iterable<Label> {
    for (const label of labels) {
      if (this.work > (label.weight < URGENT_WEIGHT ? limit : this.#stopAt / 2)) continue;
      label.postponeReview(this.#index.window, this.#options.reviewInterval);
      reviewed.push(label);
      yield label;
    }
  }

  protected order = ({ key }: Label) => key;
  protected worth = (_: Label, { value }: Activity) => value;

  protected activityOf(label: Label): Activity | undefined {
    const { candidate, sets } = label;
    if (!candidate) return undefined;
    const [index, objective] = [this.#index, this.#objective];
    const rules = { ignoresEdge: index.window.userTriggered && candidate === label.committed, ignoresEvicted: true };
    const until = index.firstConflict(label, candidate, index.window.end, STAY_PADDING_PX, rules);
    objective.setNeighbours(label, index.neighbours(label, sets[sets.length - 1].hull));
    const own = objective.ownValue(label, candidate, Math.min(until, this.#presentUntil(label)));
    return { candidate, until, value: label.weight * (own - objective.neighbourCost(candidate)) };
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
    const { candidate, sets } = label;
    if (this.work > this.#stopAt) return undefined;
    if (!this.#hasPlace(label) || (this.#isNamesOnly && candidate && sets.length > 1)) return undefined;
    if (earlier && this.#isStillFree(label, earlier)) return earlier;
    const wanted = this.#wantedSets(label);
    const best = this.#bestOf(label, wanted, {}).at(0);
    if (best || candidate || label.weight < URGENT_WEIGHT) return best;
    // An urgent label that the screen's edge cuts is better than none.
    return this.#bestOf(label, wanted, { ignoresEdge: true }).at(0);
  }

  #wantedSets(label: Label): CandidateSet[] {
    return this.#isNamesOnly ? label.sets.slice(0, 1) : isOnlyToGrow(label) ? label.sets.slice(1) : label.sets;
  }

  #isStillFree(label: Label, { candidate, until }: Activity): boolean {
    const rules = { ignoresEvicted: true };
    return this.#index.firstConflict(label, candidate, until, this.#options.padding, rules) >= until - EPSILON;
  }

  protected *exchangesFor(label: Label): Iterable<() => void> {
    if (!this.#hasPlace(label) || this.#options.exchanges === 0) return;
    const { commit } = this.#index.window;
    const mayMove = (other: Label) =>
      !other.pin && !other.evicts(label) && (other.isChanging || other.restUntil <= commit);
    for (const activity of this.#bestOf(label, this.#wantedSets(label), { mayMove }))
      yield () => {
        const { blocker } = activity;
        if (blocker) this.set(blocker, undefined);
        this.set(label, activity);
        if (blocker) this.fill([blocker]);
      };
  }

  /** Returns the activities that beat the label's own, best first: the best one, or with `mayMove` one for each blocker. */
  #bestOf(label: Label, sets: CandidateSet[], rules: Pick<ScanRules, 'ignoresEdge' | 'mayMove'>): Activity[] {
    const [free, objective] = [this.#free, this.#objective];
    const { dwell, minDuration, growPadding, exchanges } = this.#options;
    const { commit, validUntil, timescale, end } = this.#index.window;
    const isUrgent = label.weight >= URGENT_WEIGHT;
    const padding = isOnlyToGrow(label)
      ? growPadding * (isStanding(label) ? STANDING_FACTOR : 1)
      : this.#options.padding;
    const presentUntil = this.#presentUntil(label);
    const count = rules.mayMove ? exchanges : 1;
    const best: (Activity & { gain: number })[] = [];
    // The gain to beat is dear to find, and most scans in a crowd leave nothing open to compare with it.
    let bar: number | undefined;
    for (const set of sets.toReversed()) {
      const duration = Math.max(dwell, isUrgent || set.list[0].isShort ? 0 : minDuration * timescale);
      const needed = Math.min(Math.max(commit + duration, validUntil), end);
      const scan = { needed, padding, limit: this.#stopAt, ignoresEdge: rules.ignoresEdge, mayMove: rules.mayMove };
      if (objective.bestCase(label, set.list[0], presentUntil) <= (bar ?? 0) || !free.scan(label, set, scan)) continue;
      const mustShow = !label.candidate && (isUrgent || label.isNew);
      bar ??= mustShow ? -Infinity : (this.activityOf(label)?.value ?? 0) / label.weight + EPSILON;
      objective.setNeighbours(label, free.neighbours);
      for (let word = 0; word < set.words; word++)
        for (let bits = free.open[word]; bits !== 0; bits &= bits - 1) {
          const i = lowestIndex(word, bits);
          const candidate = set.list[i];
          const blocker = free.blockers[i];
          const until = free.until[i];
          const movedWeight = free.evicted[i] + (blocker && !blocker.isChanging ? blocker.weight : 0);
          const othersPay = (objective.changeCost * movedWeight) / label.weight;
          const own = objective.ownValue(label, candidate, Math.min(until, presentUntil));
          if (own - othersPay <= bar) continue;
          const value = own - objective.neighbourCost(candidate, own - othersPay - bar);
          const gain = value - othersPay;
          if (gain <= bar || best.some((other) => other.blocker === blocker && other.gain >= gain)) continue;
          const same = best.findIndex((other) => other.blocker === blocker);
          best[same < 0 ? best.length : same] = { candidate, until, value: label.weight * value, blocker, gain };
          best.sort((a, b) => b.gain - a.gain).splice(count);
          if (best.length === count) bar = best[count - 1].gain;
        }
    }
    return best;
  }
}
