import type { Steps } from '@datablock/feeds';
import { setImmediate as nextTurn } from 'node:timers/promises';

/** Long work holds its thread for about this many milliseconds at a time. */
const TURN_MS = 5;

/** Long work awaits `pause` between its steps, which lets the thread's other work run whenever a turn is over. */
export class Turns {
  #end = performance.now() + TURN_MS;

  async pause(): Promise<void> {
    if (performance.now() < this.#end) return;
    await nextTurn();
    this.#end = performance.now() + TURN_MS;
  }
}

export async function runSteps<Result>(steps: Steps<Result>): Promise<Result> {
  for (const turns = new Turns(); ; await turns.pause()) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
