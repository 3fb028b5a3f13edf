import { Planner, type Settings, type Update } from '@datablock/core';

/** One viewer's Planner, wherever it runs. Calls take effect in order, and there is one step at a time. */
export interface AsyncPlanner {
  configure(settings: Settings): void;
  resend(): void;
  step(input: Parameters<Planner['step']>[0]): Promise<Update>;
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
