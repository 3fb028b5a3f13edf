import type { Lane } from './messages.ts';

/** A lane has at most so many threads, and no more than one for each core. Niceness lowers their priority. */
export const LANES: Record<Lane, { threads: number; niceness: number }> = {
  live: { threads: 8, niceness: 0 },
  replay: { threads: 4, niceness: 5 },
  costly: { threads: 1, niceness: 12 },
};

/** A viewer is costly with more live targets in and around the view than this, or beyond this share of a thread. */
const COSTLY = { targets: 15_000, share: 0.3 };
/** Moving places every label afresh, so a viewer stays in the costly lane for some seconds, and until well below that. */
const RECOVERED = { targets: 10_000, share: 0.1, seconds: 30 };

interface Demand {
  targets: number;
  share: number;
  /** The viewer has been in the present lane for this long. */
  seconds: number;
  readsHistory: boolean;
}

export function laneFor({ targets, share, seconds, readsHistory }: Demand, present: Lane): Lane {
  const limit = present === 'costly' ? RECOVERED : COSTLY;
  if (targets > limit.targets || share > limit.share) return 'costly';
  if (present === 'costly' && seconds < RECOVERED.seconds) return 'costly';
  return readsHistory ? 'replay' : 'live';
}
