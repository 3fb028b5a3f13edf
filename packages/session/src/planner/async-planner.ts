import { COMMIT_DELAY_S, type Settings, STEP_S } from '@datablock/core';
import type { Update } from '@datablock/proto';
import { Planner } from './planner.ts';

/** The times of a step that commits after `delay`. It must hold until the next, a regular one, commits. */
export const stepTimes = (now: number, delay: number, interval = STEP_S) => ({
  now,
  commit: now + delay,
  interval: interval + COMMIT_DELAY_S - delay,
});

/** One viewer's Planner, wherever it runs. Calls take effect in order, and there is one step at a time. */
export interface AsyncPlanner {
  configure(settings: Settings): void;
  resend(): void;
  /** A planner in another thread gives the ServerMessage with the update, already encoded. */
  step(input: Parameters<Planner['step']>[0]): Promise<Update | Uint8Array>;
  close(): void;
}

/** Plans in the caller's own thread. */
export function openLocalPlanner(): AsyncPlanner {
  const planner = new Planner();
  return {
    configure: (settings) => planner.configure(settings),
    resend: () => planner.resend(),
    step: (input) => Promise.resolve(planner.step(input)),
    close: () => undefined,
  };
}
