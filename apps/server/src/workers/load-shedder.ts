import { clamp, COMMIT_DELAY_S, STEP_S } from '@datablock/core';

const MAX_INTERVAL_S = 4;
/** A step that waits longer than this leaves too little of its commit delay for the network. */
const SLOW_STEP_S = 0.8 * COMMIT_DELAY_S;
const MAX_SLOW_SHARE = 0.05;
/** A thread is busy above this utilisation. With idle workers, slow steps are one viewer's, and shedding is no help. */
const BUSY = { workers: 0.8, main: 0.95 };
/** The interval changes by one step after this many overloaded, or calm, ticks in a row. */
const MIN_STREAK_TICKS = 3;
/**
 * Each overloaded tick adds one to the calm ticks that recovery needs, and each calm tick takes `decay` off. This
 * hysteresis lets a server recover quickly from a burst, without oscillating under a lasting overload.
 */
const HYSTERESIS = { maxTicks: 12, decay: 0.1 };

/** Load shedding has two stages: the server first plans less often, and then rejects new viewers. */
export class LoadShedder {
  interval = STEP_S;
  isSaturated = false;
  #steps = 0;
  #slowSteps = 0;
  #streak = { isOverloaded: false, ticks: 0 };
  #recoveryTicks = 0;

  /** A regular step has waited this long for its thread. */
  recordWait(seconds: number): void {
    this.#steps++;
    if (seconds > SLOW_STEP_S) this.#slowSteps++;
  }

  /** The pool calls this once a second, with the utilisation of the workers and of the main thread. */
  tick(busy: typeof BUSY): void {
    const isSlow = this.#slowSteps > MAX_SLOW_SHARE * this.#steps;
    const isOverloaded = (isSlow && busy.workers > BUSY.workers) || (this.#steps > 0 && busy.main > BUSY.main);
    this.#recoveryTicks = clamp(this.#recoveryTicks + (isOverloaded ? 1 : -HYSTERESIS.decay), 0, HYSTERESIS.maxTicks);
    this.#steps = this.#slowSteps = 0;
    if (isOverloaded !== this.#streak.isOverloaded) this.#streak = { isOverloaded, ticks: 0 };
    if (++this.#streak.ticks < Math.max(MIN_STREAK_TICKS, isOverloaded ? 0 : this.#recoveryTicks)) return;
    this.#streak.ticks = 0;
    if (isOverloaded && this.interval < MAX_INTERVAL_S) this.interval += STEP_S;
    else if (isOverloaded || this.isSaturated) this.isSaturated = isOverloaded;
    else this.interval = Math.max(this.interval - STEP_S, STEP_S);
  }

  get notice(): string | undefined {
    if (this.interval === STEP_S) return undefined;
    const more = this.isSaturated ? ', and takes no new viewers' : '';
    return `The server is overloaded: it updates only every ${this.interval} s${more}.`;
  }
}
