import { IDENTITY_FIELDS, type Report } from '@datablock/core';

/** Seconds by which a fix's time may wander between polls. Older receivers give its age in whole seconds. */
const ROUNDING = 1;

/** Each poll lists the latest fix of every target, new or not. This passes each fix on once. */
export class FixDeduplicator {
  /** The last poll's reports of each target at each place, with the times at which they were first passed on. */
  private seen = new Map<string, Report[]>();

  /** A repeated fix may still bring news, such as a squawk. That goes on without it, dated by the poll's `clock`. */
  drop(poll: Report[], clock?: number): Report[] {
    const before = this.seen;
    this.seen = new Map();
    return poll.flatMap((report) => {
      const { id, lat, lon, time } = report;
      const key = `${lat} ${lon} ${id}`;
      const earlier = before.get(key)?.find((other) => Math.abs(other.time - time) <= ROUNDING);
      const seen = this.seen.get(key) ?? [];
      seen.push(earlier ? { ...report, time: earlier.time } : report);
      this.seen.set(key, seen);
      if (!earlier) return report;

      const news = IDENTITY_FIELDS.filter((field) => report[field] !== undefined && report[field] !== earlier[field]);
      if (news.length === 0) return [];
      const fields = Object.fromEntries(news.map((field) => [field, report[field]]));
      return { id, kind: report.kind, time: Math.max(clock ?? time, earlier.time), ...fields };
    });
  }
}
