import { bisect } from './stays.ts';
import type { Interval } from './timeline.ts';

/** How many labels are active over time, against the cap k. */
export class Load {
  readonly #k: number;
  /** Each count holds from its time until the next. */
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

  /** The first time in the interval at which there is no room for one more, if any. */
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
