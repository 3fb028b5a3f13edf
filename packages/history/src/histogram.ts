import { clamp } from '@datablock/core';
import { PERIOD_S, type ReportSummary } from './recording/summary.ts';

/** About one for every few pixels of a timeline, but none so short that a feed's own rhythm shows as gaps. */
const MAX_PARTS = 240;
export const SHORTEST_PART_S = 10;

/** The equal parts of a timeline. `placeOf` counts in parts from its start. */
export function partsOf(start: number, end: number) {
  const length = Math.max(end - start, SHORTEST_PART_S);
  const parts = Math.min(Math.floor(length / SHORTEST_PART_S), MAX_PARTS);
  return { counts: new Array<number>(parts).fill(0), placeOf: (time: number) => ((time - start) / length) * parts };
}

/** A period's fixes are shared among the parts that it touches, so steady traffic looks steady. */
export function fixHistogram(summaries: ReportSummary[], start: number, end: number): number[] {
  const { counts, placeOf } = partsOf(start, end);
  for (const { periods, fixes, firstFix, lastFix } of summaries) {
    for (let i = 0; i < periods.length; i++) {
      const from = placeOf(Math.max(periods[i] * PERIOD_S, firstFix));
      const to = placeOf(Math.min((periods[i] + 1) * PERIOD_S, lastFix));
      if (fixes[i] === 0 || to < 0 || from > counts.length) continue;
      const part = clamp(Math.floor(from), 0, counts.length - 1);
      const spills = to > part + 1 && part + 1 < counts.length;
      const later = spills ? Math.round((fixes[i] * (to - part - 1)) / (to - from)) : 0;
      counts[part] += fixes[i] - later;
      if (spills) counts[part + 1] += later;
    }
  }
  return counts;
}
