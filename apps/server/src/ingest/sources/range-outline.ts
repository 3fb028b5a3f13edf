import { destination, isFix, type LonLat, NAUTICAL_MILE, rangeAndBearing, type Report } from '@datablock/core';

const SECTORS = 120;
const HOURS = 24;
/** Nothing that flies is in sight from further than this, so such a fix was decoded wrongly. */
const MAX_RANGE_M = 450 * NAUTICAL_MILE;

const hourOf = (time: number) => Math.floor(time / 3600);

/** The outline keeps a receiver's longest range in each direction, for each of the last day's hours. */
export class RangeOutline {
  readonly #rangesByHour = new Map<number, Float32Array>();

  add(site: LonLat, reports: Report[], now: number): void {
    const ranges = this.#rangesByHour.get(hourOf(now)) ?? new Float32Array(SECTORS);
    this.#rangesByHour.set(hourOf(now), ranges);
    this.#forget(now);
    for (const report of reports) {
      if (!isFix(report)) continue;
      const { range, bearing } = rangeAndBearing(site, [report.lon, report.lat]);
      const sector = Math.floor((bearing * SECTORS) / 360) % SECTORS;
      if (range > ranges[sector] && range <= MAX_RANGE_M) ranges[sector] = range;
    }
  }

  /** Returns the corners clockwise from north. A direction from which nothing was heard has none. */
  around(site: LonLat, now: number): LonLat[] {
    this.#forget(now);
    const hours = [...this.#rangesByHour.values()];
    return Array.from({ length: SECTORS }, (_, sector) =>
      Math.max(0, ...hours.map((ranges) => ranges[sector])),
    ).flatMap((range, sector) => (range > 0 ? [destination(site, ((sector + 0.5) * 360) / SECTORS, range)] : []));
  }

  #forget(now: number): void {
    for (const hour of this.#rangesByHour.keys())
      if (Math.abs(hourOf(now) - hour) > HOURS) this.#rangesByHour.delete(hour);
  }
}
