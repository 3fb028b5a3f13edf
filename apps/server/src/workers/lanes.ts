import { DEFAULT_SETTINGS, ROOMY_LABELS, type Settings } from '@datablock/core';
import { LRUCache } from 'lru-cache';
import type { Lane, Visit } from './messages.ts';

/** A lane has at most so many threads, and no more than one for each core. Niceness lowers their priority. */
export const LANES: Record<Lane, { threads: number; niceness: number }> = {
  live: { threads: 8, niceness: 0 },
  replay: { threads: 4, niceness: 7 },
  costly: { threads: 1, niceness: 14 },
};

/** A viewer is costly with more live targets in and around the view than this, or beyond this share of a thread. */
const COSTLY = { targets: 15_000, share: 0.3 };
/** In a thread that is busy for this much of its time, a smaller share is costly, if it is so many times the mean. */
const CROWDED = { utilization: 0.5, share: 0.1, timesMean: 2.5 };
/** Moving places every label afresh, so a viewer stays in the costly lane for some seconds, and until well below that. */
const RECOVERED = { targets: 10_000, share: 0.08, seconds: 30 };

/** A turn that is shorter than this many seconds keeps nobody waiting. */
const SHORT_TURN_S = 0.03;

/** Returns the seconds of a turn that count towards being costly. The thread has had a core for `cpuShare` of its busy time. */
export function burdenOf(seconds: number, lane: Lane, cpuShare: number): number {
  // The costly lane may get next to no time, which must not make its viewers look cheap.
  if (lane === 'costly') return seconds;
  // A seek keeps its thread busy for seconds, but in short turns, between which everyone else is served.
  return lane === 'replay' && seconds * cpuShare < SHORT_TURN_S ? 0 : seconds * cpuShare;
}

/** A label is about this many times as wide as its text is high. */
const LABEL_WIDTH = 7;
const reachOf = (leader: number, textSize: number) => leader + LABEL_WIDTH * textSize;
const USUAL_REACH = reachOf(ROOMY_LABELS.declutterLeader, DEFAULT_SETTINGS.style.textSize);

/** Returns as how many usual targets one counts under these settings. Its neighbours grow with the area that it reaches. */
export function targetWeight({ mode, leader, declutterLeader = 0, style, headingUp }: Settings): number {
  const reach = reachOf(mode === 'all' ? leader : declutterLeader, style.textSize);
  return Math.max((reach / USUAL_REACH) ** 2, 1) * (mode === 'all' ? 1.5 : 1) * (headingUp ? 2 : 1);
}

interface Demand {
  /** The targets are counted by their weight. */
  targets: number;
  share: number;
  /** The viewer's thread has been busy for this much of the last second, with so many views. */
  utilization: number;
  views: number;
  /** The viewer has been in the present lane for this long. */
  seconds: number;
  readsHistory: boolean;
}

export function laneFor({ targets, share, utilization, views, seconds, readsHistory }: Demand, present: Lane): Lane {
  const limit = present === 'costly' ? RECOVERED : COSTLY;
  if (targets > limit.targets || share > limit.share) return 'costly';
  const crowdedShare = Math.max(CROWDED.share, (CROWDED.timesMean * utilization) / views);
  if (utilization > CROWDED.utilization && share > crowdedShare) return 'costly';
  if (present === 'costly' && seconds < RECOVERED.seconds) return 'costly';
  return readsHistory ? 'replay' : 'live';
}

/** A visit that lasts less than `seconds` runs up a debt of all the time that it has used beyond `free` seconds. */
const SHORT_VISIT = { seconds: 10, free: 0.025 };
/** An address is costly beyond this debt in seconds, until it has run up no more for a while. */
const DEBT = { limit: 0.4, forgottenMs: 60_000, addresses: 10_000 };

/** A viewer who connects afresh for each costly plan leaves no record, so short visits are charged to their address. */
export class CostlyCallers {
  readonly #debts = new LRUCache<string, number>({ max: DEBT.addresses, ttl: DEBT.forgottenMs });

  note({ address, lasted, used }: Visit): void {
    if (lasted < SHORT_VISIT.seconds && used > SHORT_VISIT.free)
      this.#debts.set(address, (this.#debts.get(address) ?? 0) + used - SHORT_VISIT.free);
  }

  has(address: string): boolean {
    return (this.#debts.get(address) ?? 0) > DEBT.limit;
  }
}
