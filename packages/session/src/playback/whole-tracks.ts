import { clamp, type TimeRange } from '@datablock/core';
import { type History, WholeTrackBuilder } from '@datablock/history';
import type { WholeTracks } from '@datablock/proto';
import { timeSliced } from './time-sliced.ts';

/** A history with more fixes than this is cut into equal parts, and tracks cover only the part that is being shown. */
const MAX_FIXES = 2_000_000;
/** Reading stops after this many reports, even in a part that is much busier than the others. */
const MAX_REPORTS = 3 * MAX_FIXES;

/** All viewers of a history share the tracks that were read last. */
const cache = new WeakMap<History, TimeRange & { tracks: Promise<WholeTracks> }>();

/** Returns the whole track of one target, or without an `id` those of all. `time` is the time that is being shown. */
export function wholeTracksOf(history: History, time: number, id?: string): Promise<WholeTracks> {
  const { start, end, counts } = history;
  const parts = Math.ceil(counts.reduce((sum, count) => sum + count, 0) / MAX_FIXES);
  const length = (end - start) / parts;
  const from =
    parts > 1 && length > 0 ? start + length * clamp(Math.floor((time - start) / length), 0, parts - 1) : start;
  const span = { from, to: parts > 1 ? from + length : end };
  if (id !== undefined) return readTracks(history, span, id);
  let last = cache.get(history);
  if (last?.from !== span.from || last.to !== span.to)
    cache.set(history, (last = { ...span, tracks: readTracks(history, span) }));
  return last.tracks;
}

async function readTracks(history: History, { from, to }: TimeRange, id?: string): Promise<WholeTracks> {
  const builder = new WholeTrackBuilder();
  const isPart = from > history.start || to < history.end;
  let [count, isCutShort] = [0, false];
  for await (const reports of timeSliced(history.read(from - 1e-3, to))) {
    for (const report of reports) if (id === undefined || report.id === id) builder.add(report);
    if ((isCutShort = (count += reports.length) > MAX_REPORTS)) break;
  }
  return {
    id,
    list: builder.finish(),
    hasOmitted: builder.hasOmitted || isCutShort,
    part: isPart ? { from, to } : undefined,
  };
}
