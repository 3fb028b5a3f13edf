import { createSimulator } from '@datablock/simulator';
import { now, sleep } from '../../clock.ts';
import { UsageError } from '../../errors.ts';
import type { SourceAddress } from './address.ts';
import type { Feed } from './retry.ts';

const SEED = 1;
/** Seconds between deliveries. */
const INTERVAL = 1;
/** Seconds of the past that come first, so that trails and velocities are there at once. */
const BACKLOG = 180;

export function simulatedFeed({ url }: SourceAddress): Feed {
  if (url.href !== 'sim:') throw new UsageError('nothing may follow "sim:"');
  return {
    name: 'simulator',
    async *connect(signal) {
      const simulator = createSimulator({ seed: SEED });
      for (let from = -Infinity; ;) {
        const to = now();
        // After the machine has slept, the time in between is left out.
        const reports = simulator.reports(Math.min(to, Math.max(from, to - BACKLOG)), to);
        yield { reports, clock: now() };
        from = to;
        await sleep(INTERVAL, signal);
      }
    },
  };
}
