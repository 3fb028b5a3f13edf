import type { Report } from '@datablock/core';

/** Seconds by which a fix's time may wander between polls. Older receivers give its age in whole seconds. */
const ROUNDING = 1;

/** Each poll lists the latest fix of every target, new or not. This passes each fix on once. */
export class Repeats {
  /** The times at which the last poll had each target at each place. */
  private seen = new Map<string, number[]>();

  drop(poll: Report[]): Report[] {
    const before = this.seen;
    this.seen = new Map();
    return poll.filter(({ id, lat, lon, time }) => {
      const key = `${lat} ${lon} ${id}`;
      const repeated = before.get(key)?.find((earlier) => Math.abs(earlier - time) <= ROUNDING);
      const times = this.seen.get(key) ?? [];
      times.push(repeated ?? time);
      this.seen.set(key, times);
      return repeated === undefined;
    });
  }
}
