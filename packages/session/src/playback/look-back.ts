/** A parked target's last report may be a day old, so a seek or a restart looks for it far behind what it plays. */
import { type Expiry, longestStay } from '@datablock/core';
import { type History, LastReports, timeExtentOf } from '@datablock/history';
import { LRUCache } from 'lru-cache';
import { type Reader, timeSliced } from './time-sliced.ts';

/** A history is searched in slices of this many seconds, downsampled to a fix in so many seconds. */
const [SLICE_S, SPACING_S] = [600, 20];
/** The finished slices of a history are cached up to this many targets in all. */
const MAX_CACHED_TARGETS = 50_000;
const caches = new WeakMap<History, WeakMap<Expiry, LRUCache<number, LastReports>>>();

interface LookBack extends Reader {
  expiry: Expiry;
  /** The targets are wanted as they are at `time`, by their reports up to `until`. */
  time: number;
  until: number;
  /** The search goes back no further than it can by reading about this many fixes. Cached slices are free. */
  budget: number;
}

/** Returns the last reports of the targets that may still be there, and whether the search reached back far enough. */
export async function lookBack(history: History, { expiry, time, until, budget, ...reader }: LookBack) {
  const since = time - longestStay(expiry);
  const [found, cache] = [new LastReports(expiry), cacheOf(history, expiry)];
  const first = Math.max(since, timeExtentOf(history).start - 1);
  let end = until;
  for (let start; end > first && !reader.isCancelled?.(); end = start) {
    start = (Math.ceil(end / SLICE_S) - 1) * SLICE_S;
    const isWhole = end === start + SLICE_S && (!history.growing || end < history.end - SLICE_S);
    let slice = isWhole ? cache.get(start) : undefined;
    if (!slice) {
      if ((budget -= fixesIn(history, start, end)) < 0) break;
      slice = new LastReports(expiry);
      const span = [start, end, { spacing: SPACING_S }] as const;
      for await (const reports of timeSliced(() => history.read(...span), reader)) slice.add(reports);
      if (reader.isCancelled?.()) break;
      if (isWhole) cache.set(start, slice);
    }
    found.addEarlier(slice);
  }
  for await (const reports of timeSliced(() => history.lastReports?.(since, until), reader)) found.add(reports);
  return { reports: found.reports, isComplete: end <= first };
}

function cacheOf(history: History, expiry: Expiry): LRUCache<number, LastReports> {
  const byExpiry = caches.get(history) ?? new WeakMap<Expiry, LRUCache<number, LastReports>>();
  const cache =
    byExpiry.get(expiry) ??
    new LRUCache<number, LastReports>({ maxSize: MAX_CACHED_TARGETS, sizeCalculation: ({ size }) => size + 1 });
  caches.set(history, byExpiry.set(expiry, cache));
  return cache;
}

/** The histogram gives an estimate, in which each bin's fixes are spread evenly over it. */
function fixesIn({ start, end, counts }: History, from: number, to: number): number {
  const bin = (end - start) / counts.length;
  const overlap = (i: number) => Math.min(to, start + (i + 1) * bin) - Math.max(from, start + i * bin);
  return counts.reduce((sum, count, i) => (overlap(i) > 0 ? sum + (count * overlap(i)) / bin : sum), 0);
}
