import Queue from 'tinyqueue';
import { Load } from './load.ts';
import { type Activity, freeIntervals, type Stay, worthOf } from './stays.ts';
import type { Interval, TimelineRules } from './timeline.ts';

/** An activity that is valid after every change, and whose latest changes can be undone. */
export class Schedule {
  readonly activity: Activity = new Map();
  readonly load: Load;
  /** Stays and conflicts looked at so far: a measure of time that is the same on every machine. */
  work = 0;
  readonly #model: TimelineRules['model'];
  readonly #before = new Map<Stay, Interval | undefined>();

  constructor(model: TimelineRules['model'], k: number) {
    this.#model = model;
    this.load = new Load(k);
  }

  /** GreedyMaxTotal, and with a k GreedyRestrictedMaxTotal: again and again, show the heaviest interval left. */
  fill(stays: Iterable<Stay>): void {
    const queue = new Queue<{ stay: Stay; worth: number }>([], (a, b) => b.worth - a.worth || a.stay.id - b.stay.id);
    const queued = new Set<Stay>();
    const enqueue = (stay: Stay, interval: Interval | undefined) => {
      if (!interval) return;
      queued.add(stay);
      queue.push({ stay, worth: worthOf(stay, interval) });
    };
    for (const stay of stays) enqueue(stay, this.#bestInterval(stay));
    for (let next; (next = queue.pop());) {
      const { stay, worth } = next;
      queued.delete(stay);
      const interval = this.#bestInterval(stay);
      if (!interval || worthOf(stay, interval) < worth) {
        enqueue(stay, interval);
        continue;
      }
      this.#set(stay, interval);
      // A stay for which k left no room may fit now that this witness cuts it short.
      if (this.#model === 'AM1' || !this.load.isCapped) continue;
      for (const { other } of stay.conflicts) if (!queued.has(other)) enqueue(other, this.#bestInterval(other));
    }
  }

  /** Hides a stay, and those that are left without a witness. Returns them all. */
  hide(first: Stay): Stay[] {
    if (!this.activity.has(first)) return [];
    this.#set(first, undefined);
    const hidden = [first];
    for (const { conflicts } of hidden)
      for (const { other } of conflicts) {
        if (this.#isJustified(other)) continue;
        this.#set(other, undefined);
        hidden.push(other);
      }
    return hidden;
  }

  keep(): void {
    this.#before.clear();
  }

  /** Keeps the latest changes if they raise the value by more than rounding could, or else undoes them. */
  keepIfBetter(): boolean {
    let [gained, lost] = [0, 0];
    for (const [stay, before] of this.#before) {
      const now = this.activity.get(stay);
      if (now) gained += worthOf(stay, now);
      if (before) lost += worthOf(stay, before);
    }
    const isBetter = gained > lost * (1 + 1e-12);
    if (!isBetter) for (const [stay, before] of this.#before) this.#set(stay, before);
    this.keep();
    return isBetter;
  }

  #set(stay: Stay, interval: Interval | undefined): void {
    const old = this.activity.get(stay);
    if (!this.#before.has(stay)) this.#before.set(stay, old);
    if (old) this.load.add(old, -1);
    if (interval) {
      this.load.add(interval, 1);
      this.activity.set(stay, interval);
    } else {
      this.activity.delete(stay);
    }
  }

  #freeIntervals(stay: Stay): Interval[] {
    this.work += 1 + stay.conflicts.length;
    return freeIntervals(stay, this.activity);
  }

  /** The longest interval in which a hidden stay could be shown. */
  #bestInterval(stay: Stay): Interval | undefined {
    if (this.activity.has(stay)) return undefined;
    return this.#freeIntervals(stay)
      .filter(
        ([from, to]) => this.#model === 'AM3' || (from === stay.from && (this.#model === 'AM2' || to === stay.to)),
      )
      .sort((a, b) => b[1] - b[0] - (a[1] - a[0]))
      .find((interval) => this.load.firstFull(interval) === undefined);
  }

  #isJustified(stay: Stay): boolean {
    const active = this.activity.get(stay);
    if (!active || (active[0] === stay.from && active[1] === stay.to)) return true;
    return this.#freeIntervals(stay).some(([from, to]) => from === active[0] && to === active[1]);
  }
}
