import { createSimulator } from '@datablock/simulator';
import { clockShift, now, sleep } from '../../clock.ts';
import { UsageError } from '../../errors.ts';
import type { SourceAddress } from './address.ts';
import type { Feed } from './feed.ts';

const SEED = 1;
const INTERVAL_S = 1;
/** The simulator first delivers this much of the past, so that trails and velocities are there at once. */
const BACKLOG_S = 180;

export function simulatedFeed({ url, context }: SourceAddress): Feed {
  if (url.href !== 'sim:') throw new UsageError('nothing may follow "sim:"');
  return {
    name: 'simulator',
    async *connect(signal) {
      const simulator = createSimulator({ seed: SEED });
      for (let from = -Infinity; ;) {
        // The simulation ignores steps of the server's clock, which would make its targets jump.
        const to = now() - clockShift();
        // After the machine has slept, the time in between is not simulated.
        const start = Math.min(to, Math.max(from, to - BACKLOG_S));
        const reports = simulator.reports(start, to, from > -Infinity ? context.clearances?.() : undefined);
        yield { reports, clock: now() - clockShift() };
        from = to;
        await sleep(INTERVAL_S, signal);
      }
    },
  };
}
