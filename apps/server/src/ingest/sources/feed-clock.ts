import type { Report } from '@datablock/core';

/** Seconds by which data may seem early or late before the feed's clock is taken to have moved. */
const EARLY = 1;
const LATE = 5;
/** Where only the reports tell the time: deliveries that must agree that it has moved, and seconds for it to lag. */
const AGREEING = 3;
const LAGGING = 30;
/** Seconds. A report so far ahead of the others in its delivery is misdated. */
const MISDATED = 3600;

/** Brings a feed's times onto the server's clock. The shift is kept steady, as changing it distorts speeds. */
export class FeedClock {
  private shift?: number;
  private lastSent?: number;
  /** The latest deliveries in a row that did not fit the shift. */
  private misfits?: { since: number; count: number; early: boolean; least: number };

  /**
   * `stated` is the feed's own clock, as read up to `age` seconds before it was sent. Without it, the newest report is
   * taken to be fresh.
   */
  align(reports: Report[], arrival: number, stated?: number, age = 0): Report[] {
    const sent = stated ?? newest(reports);
    if (sent !== undefined && sent !== this.lastSent) this.observe(arrival - sent, arrival, stated !== undefined, age);
    this.lastSent = sent;
    const shift = this.shift ?? 0;
    return reports.map((report) => ({ ...report, time: Math.min(report.time + shift, arrival) }));
  }

  private observe(lag: number, arrival: number, stated: boolean, age: number) {
    // A clock that is right is left alone, so that feeds which see the same target agree.
    this.shift ??= lag >= 0 && lag <= EARLY ? 0 : lag;
    const early = lag < this.shift - EARLY;
    if (!early && lag <= this.shift + LATE + age) {
      this.misfits = undefined;
      return;
    }
    if (this.misfits?.early !== early) this.misfits = { since: arrival, count: 0, early, least: lag };
    const misfits = this.misfits;
    misfits.least = early ? lag : Math.min(misfits.least, lag);
    if (stated || (++misfits.count >= AGREEING && (early || arrival - misfits.since >= LAGGING))) {
      this.shift = misfits.least;
      this.misfits = undefined;
    }
  }
}

function newest(reports: Report[]): number | undefined {
  const times = reports.map(({ time }) => time).sort((a, b) => a - b);
  const usual = times[Math.floor((times.length - 1) * 0.9)];
  return times.findLast((time) => time <= usual + MISDATED);
}
