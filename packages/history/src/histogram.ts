import { clamp } from '@datablock/core';
import { PERIOD_S, type ReportSummary } from './recording/summary.ts';

/** A timeline has a bin for every few pixels, but none so short that the wait between reports shows as a gap. */
export const MAX_BINS = 240;
export const MIN_BIN_S = 10;

/** Returns equal, empty bins from `start` to `end`. `binAt` gives a time's position among them, with its fraction. */
export function emptyHistogram(start: number, end: number) {
  const length = Math.max(end - start, MIN_BIN_S);
  const bins = Math.min(Math.floor(length / MIN_BIN_S), MAX_BINS);
  return { counts: new Array<number>(bins).fill(0), binAt: (time: number) => ((time - start) / length) * bins };
}

/** Counts fixes for the timeline. A period that straddles two bins is split, so that steady traffic looks steady. */
export function fixHistogram(summaries: ReportSummary[], start: number, end: number): number[] {
  const { counts, binAt } = emptyHistogram(start, end);
  for (const { periods, fixes, firstFix, lastFix } of summaries) {
    for (let i = 0; i < periods.length; i++) {
      const from = binAt(Math.max(periods[i] * PERIOD_S, firstFix));
      const to = binAt(Math.min((periods[i] + 1) * PERIOD_S, lastFix));
      if (fixes[i] === 0 || to < 0 || from > counts.length) continue;
      const bin = clamp(Math.floor(from), 0, counts.length - 1);
      const spills = to > bin + 1 && bin + 1 < counts.length;
      const later = spills ? Math.round((fixes[i] * (to - bin - 1)) / (to - from)) : 0;
      counts[bin] += fixes[i] - later;
      if (spills) counts[bin + 1] += later;
    }
  }
  return counts;
}
