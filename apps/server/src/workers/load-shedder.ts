import { clamp, COMMIT_DELAY_S, STEP_S } from '@datablock/core';

const LONGEST_INTERVAL_S = 4;
/** A step that takes longer leaves too little of its commit delay for the network. */
const SLOW_S = 0.8 * COMMIT_DELAY_S;
const MAX_SLOW_SHARE = 0.05;
/** Shares of time at work. Slow steps in an idle pool are one viewer's, which planning less often would not help. */
const BUSY = { workers: 0.8, main: 0.95 };
/** Reviews in a row that change the interval by a step. */
const REVIEWS = 3;
/**
 * To shorten it, the calm must also last as long as the strain that is remembered. So a burst, as when viewers arrive,
 * is soon over, and a lasting overload is seldom tried again. Each calm review forgets a little.
 */
const MEMORY = { mostReviews: 12, forgotten: 0.1 };

/** How a server bears overload: it plans less often, and when that is not enough it takes no new viewers. */
export class LoadShedder {
  /** Seconds between steps. */
  interval = STEP_S;
  isSaturated = false;
  #steps = 0;
  #slowSteps = 0;
  #streak = { isStrained: false, reviews: 0 };
  #remembered = 0;

  /** `seconds` is the time from the start of a step to its update, with its wait for a thread. */
  note(seconds: number): void {
    this.#steps++;
    if (seconds > SLOW_S) this.#slowSteps++;
  }

  /** To be called once a second. */
  review(busy: typeof BUSY): void {
    const isSlow = this.#slowSteps > MAX_SLOW_SHARE * this.#steps;
    const isStrained = (isSlow && busy.workers > BUSY.workers) || (this.#steps > 0 && busy.main > BUSY.main);
    this.#remembered = clamp(this.#remembered + (isStrained ? 1 : -MEMORY.forgotten), 0, MEMORY.mostReviews);
    this.#steps = this.#slowSteps = 0;
    if (isStrained !== this.#streak.isStrained) this.#streak = { isStrained, reviews: 0 };
    if (++this.#streak.reviews < Math.max(REVIEWS, isStrained ? 0 : this.#remembered)) return;
    this.#streak.reviews = 0;
    if (isStrained && this.interval < LONGEST_INTERVAL_S) this.interval += STEP_S;
    else if (isStrained || this.isSaturated) this.isSaturated = isStrained;
    else this.interval = Math.max(this.interval - STEP_S, STEP_S);
  }

  get notice(): string | undefined {
    if (this.interval === STEP_S) return undefined;
    const more = this.isSaturated ? ', and takes no new viewers' : '';
    return `The server is overloaded: it updates only every ${this.interval} s${more}.`;
  }
}
