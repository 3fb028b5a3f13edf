import { clamp, type TimeRange } from '@datablock/core';
import { type History, WholeTrackBuilder } from '@datablock/history';
import type { WholeTracks } from '@datablock/proto';
import { type Reader, timeSliced } from './time-sliced.ts';

/** A history with more fixes than this is cut into equal parts, and tracks cover only the part that is being shown. */
const MAX_FIXES = 2_000_000;
/** Reading stops after this many reports, even in a part that is much busier than the others. */
const MAX_REPORTS = 3 * MAX_FIXES;

/** All viewers of a history share the tracks that were read last. Reading goes on while any of them waits. */
const cache = new WeakMap<History, TimeRange & { tracks: Promise<WholeTracks>; readers: Set<Reader> }>();

/** Returns the whole track of one target, or without an `id` those of all. `time` is the time that is being shown. */
export function wholeTracksOf(
  history: History,
  time: number,
  id: string | undefined,
  reader: Reader,
): Promise<WholeTracks> {
  const { start, end, counts } = history;
  const parts = Math.ceil(counts.reduce((sum, count) => sum + count, 0) / MAX_FIXES);
  const length = (end - start) / parts;
  const from =
    parts > 1 && length > 0 ? start + length * clamp(Math.floor((time - start) / length), 0, parts - 1) : start;
  const span = { from, to: parts > 1 ? from + length : end };
  if (id !== undefined) return readTracks(history, span, reader, id);
  let last = cache.get(history);
  if (last?.from !== span.from || last.to !== span.to) {
    const readers = new Set([reader]);
    const waiting = () => [...readers].find((reader) => !reader.isCancelled?.());
    function isCancelled() {
      if (waiting()) return false;
      if (cache.get(history)?.readers === readers) cache.delete(history);
      return true;
    }
    const takeTurn = reader.takeTurn && (async () => waiting()?.takeTurn?.());
    const tracks = readTracks(history, span, { ...reader, takeTurn, isCancelled });
    cache.set(history, (last = { ...span, tracks, readers }));
  }
  const { readers, tracks } = last;
  readers.add(reader);
  return tracks.finally(() => readers.delete(reader));
}

async function readTracks(
  history: History,
  { from, to }: TimeRange,
  reader: Reader,
  id?: string,
): Promise<WholeTracks> {
  const builder = new WholeTrackBuilder();
  const isPart = from > history.start || to < history.end;
  let [count, isCutShort] = [0, false];
  const wanted = id === undefined ? undefined : { has: (other: string) => other === id };
  for await (const reports of timeSliced(() => history.read(from - 1e-3, to, { wanted }), reader)) {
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
