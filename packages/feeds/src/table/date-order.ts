import type { DateOrder } from './time.ts';

/** How many more dates must exist in one order than in the other. More than one, as a date may be mistyped. */
const DECISIVE = 3;
/** As the United States write: a 12-hour clock, or slashes and no zero before the second number. */
const AMERICAN = /[ap]m|^\d\d?\/\d\//i;

/** Gathers what a column's dates say about whether the day or the month comes first. */
export class DateOrderVotes {
  private lead = 0;
  private differ = false;
  private american = false;
  private readonly first = { dmy: Infinity, mdy: Infinity };
  private readonly last = { dmy: -Infinity, mdy: -Infinity };

  /** Takes one date, read both ways. */
  add(times: Record<DateOrder, number>, text: string) {
    const [dayFirst, monthFirst] = [Number.isFinite(times.dmy), Number.isFinite(times.mdy)];
    this.lead += +dayFirst - +monthFirst;
    if (!dayFirst || !monthFirst) return;
    this.differ ||= times.dmy !== times.mdy;
    this.american ||= AMERICAN.test(text);
    for (const order of ['dmy', 'mdy'] as const) {
      this.first[order] = Math.min(this.first[order], times[order]);
      this.last[order] = Math.max(this.last[order], times[order]);
    }
  }

  get decided() {
    return Math.abs(this.lead) >= DECISIVE;
  }

  /** Whether the order matters, and no date rules one out. */
  get guessed() {
    return this.differ && this.lead === 0;
  }

  /** Where both orders are possible, a recording more likely lasts days than months. */
  get order(): DateOrder {
    const span = (order: DateOrder) => this.last[order] - this.first[order];
    const dayFirst = this.lead || span('mdy') - span('dmy') || (this.american ? -1 : 1);
    return dayFirst > 0 ? 'dmy' : 'mdy';
  }
}
