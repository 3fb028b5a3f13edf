import type { Steps } from '@datablock/core';
import { performance } from 'node:perf_hooks';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { monotonicNow } from './clock.ts';
import { ignoreError } from './errors.ts';

/** Long work holds its thread for about this many seconds at a time. */
const TURN_S = 0.005;

/** Long work awaits `pause` between its steps, which lets the thread's other work run whenever a turn is over. */
export class Turns {
  #end = monotonicNow() + TURN_S;

  async pause(): Promise<void> {
    if (monotonicNow() < this.#end) return;
    await nextTurn();
    this.#end = monotonicNow() + TURN_S;
  }
}

/** Jobs run one after another, in the order in which they came. */
export class SerialQueue {
  #last: Promise<unknown> = Promise.resolve();

  run<Result>(job: () => Result | Promise<Result>): Promise<Result> {
    const result = this.#last.then(job);
    this.#last = result.catch(ignoreError);
    return result;
  }
}

/** A thread is saturated above this utilisation, measured over so many milliseconds. Budgets then shrink to this part. */
const SATURATED = { utilization: 0.9, windowMs: 500, part: 0.2 };

/** Work under one budget takes turns, and after a `burst` of seconds gets only a `share` of its thread. */
export class TimeBudget {
  readonly #limits: { share: number; burst: number };
  readonly #queue = new SerialQueue();
  #readyAt = -Infinity;
  #measured = performance.eventLoopUtilization();
  #isSaturated = false;

  constructor(limits: { share: number; burst: number }) {
    this.#limits = limits;
  }

  spend<Result>(turn: () => Result): Promise<Result> {
    return this.#queue.run(async () => {
      const wait = this.#readyAt - monotonicNow();
      await (wait > 0 ? sleep(1000 * wait) : nextTurn());
      const [{ share, burst }, began, part] = [this.#limits, monotonicNow(), this.#part()];
      const result = turn();
      this.#readyAt = Math.max(this.#readyAt, began - burst / share) + (monotonicNow() - began) / (share * part);
      return result;
    });
  }

  #part(): number {
    const { idle, active, utilization } = performance.eventLoopUtilization(this.#measured);
    if (idle + active >= SATURATED.windowMs) {
      this.#measured = performance.eventLoopUtilization();
      this.#isSaturated = utilization > SATURATED.utilization;
    }
    return this.#isSaturated ? SATURATED.part : 1;
  }
}

/** Runs the steps to their end, and lets the thread's other work run between turns. */
export async function runSteps<Result>(steps: Steps<Result>, budget?: Pick<TimeBudget, 'spend'>): Promise<Result> {
  function turn() {
    for (const end = monotonicNow() + TURN_S; ;) {
      const step = steps.next();
      if (step.done === true || monotonicNow() >= end) return step;
    }
  }
  for (;;) {
    const step = budget ? await budget.spend(turn) : turn();
    if (step.done) return step.value;
    if (!budget) await nextTurn();
  }
}
