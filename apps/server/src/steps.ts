import type { Steps } from '@datablock/feeds';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** Long work holds its thread for about this many milliseconds at a time. */
const TURN_MS = 5;

/** Runs the steps to their end, and lets the thread's other work run between turns. */
export async function runSteps<Result>(steps: Steps<Result>): Promise<Result> {
  for (let turnEnd = performance.now() + TURN_MS; ;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < turnEnd) continue;
    await nextTurn();
    turnEnd = performance.now() + TURN_MS;
  }
}
