import { type Bounds, isFix, type LonLat, type Report, trimmedBounds } from '@datablock/core';
import { FIX_MASK } from './format.ts';

/** Fixes are counted in periods of this many seconds. The length is part of the recording format. */
export const PERIOD_S = 10;
/** A block's bounds are estimated from a sample of at most this many fixes. */
const BOUNDS_SAMPLE = 1000;

/** A summary tells a seek and the timeline about stored reports, so that they need not be read. */
export interface ReportSummary {
  /** These are the times of the first and last report and fix. With none, a first is Infinity and a last -Infinity. */
  start: number;
  end: number;
  firstFix: number;
  lastFix: number;
  /** `periods` lists, in order, the periods since 1970 that have any report, and `fixes` counts the fixes in each. */
  periods: Int32Array;
  fixes: Uint32Array;
  bounds: Bounds | undefined;
}

const noTimes = () => ({ start: Infinity, end: -Infinity, firstFix: Infinity, lastFix: -Infinity });

interface Summarized {
  masks: Int32Array;
  numbers: ArrayLike<number>[];
  edits?: { time: number }[];
}

export function summarize({ masks, numbers, edits = [] }: Summarized): ReportSummary {
  const [times, lats, lons] = numbers;
  let { start, end, firstFix, lastFix } = noTimes();
  const perPeriod = new Map<number, number>();
  let [lastPeriod, fixes] = [NaN, 0];
  for (let row = 0; row < times.length + edits.length; row++) {
    const time = row < times.length ? times[row] : edits[row - times.length].time;
    const period = Math.floor(time / PERIOD_S);
    const hasPosition = row < times.length && masks[row] & FIX_MASK;
    if (period !== lastPeriod) {
      if (row > 0) perPeriod.set(lastPeriod, fixes);
      fixes = perPeriod.get((lastPeriod = period)) ?? 0;
    }
    start = Math.min(start, time);
    end = Math.max(end, time);
    if (!hasPosition) continue;
    fixes++;
    firstFix = Math.min(firstFix, time);
    lastFix = Math.max(lastFix, time);
  }
  if (start <= end) perPeriod.set(lastPeriod, fixes);
  const positions: LonLat[] = [];
  for (let i = 0; i < lats.length; i += Math.ceil(lats.length / BOUNDS_SAMPLE)) positions.push([lons[i], lats[i]]);
  return { start, end, firstFix, lastFix, ...sortedPeriods(perPeriod), bounds: trimmedBounds(positions) };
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
  const perPeriod = new Map<number, number>();
  for (const summary of summaries) {
    start = Math.min(start, summary.start);
    end = Math.max(end, summary.end);
    firstFix = Math.min(firstFix, summary.firstFix);
    lastFix = Math.max(lastFix, summary.lastFix);
    summary.periods.forEach((period, i) => perPeriod.set(period, (perPeriod.get(period) ?? 0) + summary.fixes[i]));
  }
  return { start, end, firstFix, lastFix, ...sortedPeriods(perPeriod), bounds: boundsOfAll(summaries) };
}

export function boundsOfAll(summaries: ReportSummary[]): Bounds | undefined {
  const positions = summaries.flatMap(({ bounds }): LonLat[] => {
    if (!bounds) return [];
    const [west, south, east, north] = bounds;
    // A box's middle is included because its corners alone do not tell which way round the world it goes.
    const middle = (((west + east + (east < west ? 360 : 0)) / 2 + 180) % 360) - 180;
    return [
      [west, south],
      [middle, south],
      [east, north],
    ];
  });
  return trimmedBounds(positions);
}

function sortedPeriods(perPeriod: Map<number, number>) {
  const periods = Int32Array.from(perPeriod.keys()).sort();
  return { periods, fixes: Uint32Array.from(periods, (period) => perPeriod.get(period) ?? 0) };
}
