import { COMMIT_DELAY_S, STEP_S } from '@datablock/core';

const LONGEST_INTERVAL_S = 4;
/** A step that takes longer leaves too little of its commit delay for the network. */
const SLOW_S = 0.8 * COMMIT_DELAY_S;
const MOST_SLOW_SHARE = 0.05;
/** Shares of time at work. Slow steps in an idle pool are one viewer's, which planning less often would not help. */
const BUSY = { workers: 0.8, main: 0.95 };
/** Reviews in a row that lengthen the interval by a step, and that shorten it. */
const REVIEWS = { strained: 3, calm: 10 };

/** How a server bears overload: it plans less often, and when that is not enough it takes no new viewers. */
export class Pace {
  /** Seconds between steps. */
  interval = STEP_S;
  isSaturated = false;
  #steps = 0;
  #slowSteps = 0;
  #streak = { kind: 'calm' as keyof typeof REVIEWS, reviews: 0 };

  /** `seconds` is the time from the start of a step to its update, with its wait for a thread. */
  note(seconds: number): void {
    this.#steps++;
    if (seconds > SLOW_S) this.#slowSteps++;
  }

  /** To be called once a second. */
  review(busy: typeof BUSY): void {
    const isSlow = this.#slowSteps > MOST_SLOW_SHARE * this.#steps;
    const kind =
      (isSlow && busy.workers > BUSY.workers) || (this.#steps > 0 && busy.main > BUSY.main) ? 'strained' : 'calm';
    this.#steps = this.#slowSteps = 0;
    if (kind !== this.#streak.kind) this.#streak = { kind, reviews: 0 };
    if (++this.#streak.reviews < REVIEWS[kind]) return;
    this.#streak.reviews = 0;
    if (kind === 'strained' && this.interval < LONGEST_INTERVAL_S) this.interval += STEP_S;
    else if (kind === 'strained' || this.isSaturated) this.isSaturated = kind === 'strained';
    else this.interval = Math.max(this.interval - STEP_S, STEP_S);
  }

  get notice(): string | undefined {
    if (this.interval === STEP_S) return undefined;
    const more = this.isSaturated ? ', and takes no new viewers' : '';
    return `The server is overloaded: it updates only every ${this.interval} s${more}.`;
  }
}
