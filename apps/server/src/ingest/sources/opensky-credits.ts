import type { Bounds } from '@datablock/core';

const DAY = 86_400;
/** Credits a day, and the seconds between two states that differ. */
export const ANONYMOUS = { daily: 400, resolution: 10 };
export const SIGNED_IN = { daily: 4000, resolution: 5 };
/** Seconds between polls while there are credits to spare. */
const BRISK = 10;
/** The share of a day's credits that is spent briskly, as most people watch for minutes. The rest lasts a whole day. */
const SPARE = 0.2;

/** The credits that one request for a box costs, by its square degrees. */
export function creditCost([west, south, east, north]: Bounds): number {
  const area = (east - west) * (north - south);
  return 1 + [25, 100, 400].filter((limit) => area > limit).length;
}

/** Paces requests so that the credits never run out. */
export class CreditBudget {
  constructor(private daily: number) {}

  /** Seconds to wait after a request. `remaining` is NaN if the service did not say. */
  restAfter(cost: number, remaining: number): number {
    // Those who feed OpenSky or pay for it have more.
    if (remaining + cost > this.daily) this.daily = remaining + cost;
    const reserve = (1 - SPARE) * this.daily;
    return remaining > reserve ? BRISK : (cost * DAY) / reserve;
  }
}
