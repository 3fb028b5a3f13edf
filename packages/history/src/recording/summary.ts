import { type Bounds, isFix, type LonLat, type Report, trimmedBounds } from '@datablock/core';
import { FIX_MASK } from './format.ts';

/** Fixes are counted in periods of this many seconds. It is part of the format. */
export const PERIOD_S = 10;
/** Enough of a block's fixes to tell where its traffic is. */
const BOUNDS_SAMPLE = 1000;

/** What is known of stored reports without reading them. */
export interface ReportSummary {
  /** Of the first and the last report, and of the first and the last fix. With none, Infinity and -Infinity. */
  start: number;
  end: number;
  firstFix: number;
  lastFix: number;
  /** The periods since 1970 that have any report, in order, and the number of fixes in each. */
  periods: Int32Array;
  fixes: Uint32Array;
  bounds: Bounds | undefined;
}

const noTimes = () => ({ start: Infinity, end: -Infinity, firstFix: Infinity, lastFix: -Infinity });

export function summarize({ masks, numbers }: { masks: Int32Array; numbers: ArrayLike<number>[] }): ReportSummary {
  const [times, lats, lons] = numbers;
  let { start, end, firstFix, lastFix } = noTimes();
  const tally = new Map<number, number>();
  for (let row = 0; row < times.length; row++) {
    const time = times[row];
    const period = Math.floor(time / PERIOD_S);
    const hasPlace = masks[row] & FIX_MASK;
    tally.set(period, (tally.get(period) ?? 0) + (hasPlace ? 1 : 0));
    start = Math.min(start, time);
    end = Math.max(end, time);
    if (!hasPlace) continue;
    firstFix = Math.min(firstFix, time);
    lastFix = Math.max(lastFix, time);
  }
  const places: LonLat[] = [];
  for (let i = 0; i < lats.length; i += Math.ceil(lats.length / BOUNDS_SAMPLE)) places.push([lons[i], lats[i]]);
  return { start, end, firstFix, lastFix, ...inOrder(tally), bounds: trimmedBounds(places) };
}

export function summarizeReports(reports: readonly Report[]): ReportSummary {
  const fixes = reports.filter(isFix);
  return summarize({
    masks: Int32Array.from(reports, (report) => (isFix(report) ? FIX_MASK : 0)),
    numbers: [reports.map(({ time }) => time), fixes.map(({ lat }) => lat), fixes.map(({ lon }) => lon)],
  });
}

export function mergeSummaries(summaries: ReportSummary[]): ReportSummary {
  let { start, end, firstFix, lastFix } = noTimes();
  const tally = new Map<number, number>();
  for (const summary of summaries) {
    start = Math.min(start, summary.start);
    end = Math.max(end, summary.end);
    firstFix = Math.min(firstFix, summary.firstFix);
    lastFix = Math.max(lastFix, summary.lastFix);
    summary.periods.forEach((period, i) => tally.set(period, (tally.get(period) ?? 0) + summary.fixes[i]));
  }
  return { start, end, firstFix, lastFix, ...inOrder(tally), bounds: boundsOfAll(summaries) };
}

export function boundsOfAll(summaries: ReportSummary[]): Bounds | undefined {
  const places = summaries.flatMap(({ bounds }): LonLat[] => {
    if (!bounds) return [];
    const [west, south, east, north] = bounds;
    // The middle tells which way round the world a box goes.
    const middle = (((west + east + (east < west ? 360 : 0)) / 2 + 180) % 360) - 180;
    return [
      [west, south],
      [middle, south],
      [east, north],
    ];
  });
  return trimmedBounds(places);
}

function inOrder(tally: Map<number, number>) {
  const periods = Int32Array.from(tally.keys()).sort();
  return { periods, fixes: Uint32Array.from(periods, (period) => tally.get(period) ?? 0) };
}
