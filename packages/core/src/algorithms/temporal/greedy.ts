import Queue from 'tinyqueue';

/**
 * The paper's GreedyRestrictedMaxTotal, followed by exchanges of our own, for labels with any number of candidates. A
 * subclass says what a label's best activity is: `labelTimeline` has one candidate for each label and reads conflicts
 * from its input, and the live labeler has many and computes their conflicts from paths.
 */
export abstract class Greedy<Label, Activity> {
  /** The activities that the labels had before the exchange that is being tried. */
  #before: Map<Label, Activity | undefined> | undefined;

  /** Time is measured in intervals or neighbours visited, so that a budget gives the same result on every machine. */
  abstract readonly work: number;
  /** Of two labels with equal values, the one with the lower number goes first. */
  protected abstract order(label: Label): number;
  protected abstract activityOf(label: Label): Activity | undefined;
  protected abstract worth(label: Label, activity: Activity): number;
  protected abstract apply(label: Label, activity: Activity | undefined): void;
  /**
   * Returns the heaviest free interval of any of the label's candidates that the cap k allows, if that is better than
   * what the label has. `earlier` is the last answer, which need not be sought again if it is still free.
   */
  protected abstract bestActivity(label: Label, earlier?: Activity): Activity | undefined;
  /** Returns the ways to make room for a label. Each evicts others, activates the label and refills the room left. */
  protected abstract exchangesFor(label: Label): Iterable<() => void>;
  /** Returns the labels that may have gained an activity from the activation of this one. */
  protected unblockedBy?(label: Label): Iterable<Label>;

  /** Activates the heaviest of the labels' best activities, again and again, until none is left. */
  fill(labels: Iterable<Label>): void {
    const queue = new Queue<{ label: Label; activity: Activity; value: number }>(
      [],
      (a, b) => b.value - a.value || this.order(a.label) - this.order(b.label),
    );
    const queued = new Set<Label>();
    const enqueue = (label: Label, activity: Activity | undefined) => {
      if (!activity) return;
      queued.add(label);
      queue.push({ label, activity, value: this.worth(label, activity) });
    };
    for (const label of labels) enqueue(label, this.bestActivity(label));
    for (let next; (next = queue.pop());) {
      const { label, value } = next;
      queued.delete(label);
      const activity = this.bestActivity(label, next.activity);
      if (!activity || this.worth(label, activity) < value) {
        enqueue(label, activity);
        continue;
      }
      this.set(label, activity);
      for (const other of this.unblockedBy?.(label) ?? [])
        if (!queued.has(other)) enqueue(other, this.bestActivity(other));
    }
  }

  /** Tries each label's exchanges and keeps those that gain, until none does, the passes are over or `work` hits `limit`. */
  exchangeAll(labels: Label[], limit: number, passes = Infinity): void {
    for (let hasGained = true; hasGained && passes-- > 0;) {
      hasGained = false;
      for (const label of labels) {
        if (this.work >= limit) return;
        for (const exchange of this.exchangesFor(label)) {
          if (!this.keepIfBetter(exchange)) continue;
          hasGained = true;
          break;
        }
      }
    }
  }

  protected set(label: Label, activity: Activity | undefined): void {
    if (this.#before && !this.#before.has(label)) this.#before.set(label, this.activityOf(label));
    this.apply(label, activity);
  }

  /** Makes an exchange, and rolls it back unless it raises the total value by more than rounding could. */
  protected keepIfBetter(exchange: () => void): boolean {
    const before = (this.#before = new Map<Label, Activity | undefined>());
    exchange();
    this.#before = undefined;
    let [gained, lost] = [0, 0];
    for (const [label, old] of before) {
      const now = this.activityOf(label);
      if (now) gained += this.worth(label, now);
      if (old) lost += this.worth(label, old);
    }
    const isBetter = gained - lost > 1e-12 * Math.abs(lost);
    if (!isBetter) for (const [label, old] of before) this.apply(label, old);
    return isBetter;
  }
}
