import type { Settings, Step } from '@datablock/core';
import type { Update } from '@datablock/proto';
import { Planner } from './planner.ts';

/** One viewer's Planner, wherever it runs. Calls take effect in order, and there is one step at a time. */
export interface AsyncPlanner {
  configure(settings: Settings): void;
  resend(): void;
  /** A planner in another thread gives the ServerMessage with the update, already encoded. */
  step(step: Step): Promise<Update | Uint8Array>;
  close(): void;
}

/** Opens a planner that runs in the caller's own thread. */
export function openLocalPlanner(): AsyncPlanner {
  const planner = new Planner();
  return {
    configure: (settings) => planner.configure(settings),
    resend: () => planner.resend(),
    step: (step) => Promise.resolve(planner.step(step)),
    close: () => undefined,
  };
}
