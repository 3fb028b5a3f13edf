import type { Report } from '@datablock/core';

/** A delivery is an outlier if it seems earlier or later than the clock offset allows by this much. */
const EARLY_TOLERANCE_S = 1;
const LATE_TOLERANCE_S = 5;
/** If a feed states no clock, its offset changes only after this many outliers, and late ones must last this long. */
const MIN_OUTLIERS = 3;
const MIN_LAGGING_S = 30;
/** A report that is this far ahead of the others in its delivery is misdated, and does not move the offset. */
const MISDATED_S = 3600;

/** A feed's times are moved onto the server's clock by an offset, which is kept steady, as changes distort speeds. */
export class FeedClock {
  /** The offset is added to the feed's times. It is unknown until the feed has given a time. */
  offset?: number;
  private lastSent?: number;
  private outliers?: { since: number; count: number; early: boolean; minLag: number };

  /**
   * `stated` is the feed's own clock, for which the newest report stands in if there is none. It may be `age` seconds
   * old. `skew` is the offset that the feed's server is known to have.
   */
  align(reports: Report[], arrival: number, stated?: number, age = 0, skew = 0): Report[] {
    // A lag that the data's age explains is left alone, so that feeds which see the same target agree.
    const offsetFor = (lag: number) => (lag >= skew && lag <= skew + LATE_TOLERANCE_S + age ? skew : lag);
    const sent = stated ?? newest(reports);
    if (sent !== undefined && sent !== this.lastSent) {
      const lag = this.changedLag(arrival - sent, arrival, stated !== undefined, age);
      if (lag !== undefined) this.offset = offsetFor(lag);
    }
    this.lastSent = sent;
    const offset = this.offset ?? 0;
    return reports.map((report) => ({ ...report, time: Math.min(report.time + offset, arrival) }));
  }

  /** Returns the feed's lag if the present offset no longer fits it. */
  private changedLag(lag: number, arrival: number, stated: boolean, age: number): number | undefined {
    if (this.offset === undefined) return lag;
    const early = lag < this.offset - EARLY_TOLERANCE_S;
    if (!early && lag <= this.offset + LATE_TOLERANCE_S + age) {
      this.outliers = undefined;
      return undefined;
    }
    if (this.outliers?.early !== early) this.outliers = { since: arrival, count: 0, early, minLag: lag };
    const outliers = this.outliers;
    outliers.minLag = early ? lag : Math.min(outliers.minLag, lag);
    if (stated || (++outliers.count >= MIN_OUTLIERS && (early || arrival - outliers.since >= MIN_LAGGING_S))) {
      this.outliers = undefined;
      return outliers.minLag;
    }
    return undefined;
  }
}

function newest(reports: Report[]): number | undefined {
  const times = reports.map(({ time }) => time).sort((a, b) => a - b);
  const usual = times[Math.floor((times.length - 1) * 0.9)];
  return times.findLast((time) => time <= usual + MISDATED_S);
}
