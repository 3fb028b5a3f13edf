import type { DateOrder } from '../values/time.ts';

/** A date may be mistyped, so one date order wins only when it leads by this many valid dates. */
const DECISIVE_LEAD = 3;
/** A 12-hour clock, or slashes with an unpadded second number, suggests a date from the United States. */
const AMERICAN = /[ap]m|^\d\d?\/\d\//i;

/** Each date in a column votes on whether the day or the month comes first. */
export class DateOrderVotes {
  #lead = 0;
  #differ = false;
  #american = false;
  readonly #first = { dmy: Infinity, mdy: Infinity };
  readonly #last = { dmy: -Infinity, mdy: -Infinity };

  /** `times` has the same date parsed in both orders. */
  add(times: Record<DateOrder, number>, text: string) {
    const [dayFirst, monthFirst] = [Number.isFinite(times.dmy), Number.isFinite(times.mdy)];
    this.#lead += +dayFirst - +monthFirst;
    if (!dayFirst || !monthFirst) return;
    this.#differ ||= times.dmy !== times.mdy;
    this.#american ||= AMERICAN.test(text);
    for (const order of ['dmy', 'mdy'] as const) {
      this.#first[order] = Math.min(this.#first[order], times[order]);
      this.#last[order] = Math.max(this.#last[order], times[order]);
    }
  }

  /** A table in both feet and miles an hour is probably from the United States. */
  addUnits(units: (string | undefined)[]) {
    this.#american ||= units.includes('ft') && units.includes('mph');
  }

  get decided() {
    return Math.abs(this.#lead) >= DECISIVE_LEAD;
  }

  /** The order is a guess if it makes a difference, and the dates rule out neither. */
  get guessed() {
    return this.#differ && this.#lead === 0;
  }

  /** If both orders are valid, the one that gives the shorter recording wins. */
  get order(): DateOrder {
    const span = (order: DateOrder) => this.#last[order] - this.#first[order];
    const dayFirst = this.#lead || span('mdy') - span('dmy') || (this.#american ? -1 : 1);
    return dayFirst > 0 ? 'dmy' : 'mdy';
  }
}
