/** A survey looks a file's history over before it is played, so that its first picture shows what it holds. */
import { type Bounds, type Fix, isFix, type LonLat, type TimeRange, trimmedBounds, wrap } from '@datablock/core';
import { fixHistogram } from './histogram.ts';
import type { History } from './history.ts';
import { fixesIn, mainSpanOf, periodsOf } from './main-span.ts';
import { PERIOD_S, type ReportSummary } from './recording/summary.ts';
import { WholeTrackBuilder } from './whole-tracks.ts';

/** A snapshot has at most this many fixes for each target, and this many in all. */
const SNAPSHOT = { fixesEach: 1.25, fixes: 200_000 };
/** Up to this many targets are few, unless they have too many fixes to be read before the first picture. */
const FEW = { targets: 12, fixes: 2_000_000 };
/** Among few targets, one with fewer points than this, and under this share of them all, does not widen the view. */
const PASSER_BY = { points: 3, share: 0.01 };
/** The bounds of a history with more than these fixes are estimated from this many of its periods. */
const BOUNDS_SAMPLE = { fixes: 200_000, periods: 40 };

/** Returns the history with its `survey`, and with the times, counts and bounds of its main span. */
export async function surveyHistory(history: History): Promise<History> {
  const { summary } = history;
  if (!summary) return history;
  // A recording that is still being written has no last report yet.
  if (history.growing) return Object.assign(history, { survey: await surveyOfGrowing(history) });

  const total = history.counts.reduce((sum, count) => sum + count);
  const snapshot = total <= SNAPSHOT.fixes ? await snapshotOf(history, total) : undefined;
  const main = await mainSpanOf(history, summary, snapshot !== undefined);
  const outliers = await countOutside(history, main);
  const counts = outliers > 0 ? fixHistogram([summary], main.from, main.to) : history.counts;
  const trackBounds = snapshot || total > FEW.fixes ? undefined : await boundsOfFewTracks(history, main);
  const bounds = trackBounds ?? (outliers > 0 ? await boundsWithin(history, summary, main) : history.bounds);
  return {
    start: main.from,
    end: main.to,
    growing: false,
    counts,
    bounds: snapshot && bounds ? widened(bounds, snapshot) : bounds,
    summary,
    survey: {
      isSnapshot: snapshot !== undefined,
      hasFewTargets: trackBounds !== undefined,
      extent: outliers > 0 ? { start: history.start, end: history.end, counts: history.counts, outliers } : undefined,
    },
    read: (...span) => history.read(...span),
    blocks: history.blocks?.bind(history),
  };
}

async function surveyOfGrowing(history: History) {
  const isShort = history.counts.reduce((sum, count) => sum + count) <= FEW.fixes;
  const bounds = isShort ? await boundsOfFewTracks(history, { from: history.start, to: history.end }) : undefined;
  return { isSnapshot: false, hasFewTargets: bounds !== undefined };
}

async function countOutside(history: History, { from, to }: TimeRange): Promise<number> {
  let count = 0;
  const before = from > history.start ? history.read(history.start - 1, from) : [];
  for (const batches of [before, history.read(to, history.end)])
    for await (const reports of batches)
      count += reports.filter((report) => isFix(report) && (report.time < from || report.time > to)).length;
  return count;
}

/** Returns a fix of each target if the history is a snapshot, in which hardly any target has a second one. */
async function snapshotOf(history: History, total: number): Promise<Fix[] | undefined> {
  const latest = new Map<string, Fix>();
  let later = 0;
  for await (const reports of history.read(history.start - 1, history.end))
    for (const fix of reports.filter(isFix)) {
      if (fix.time > (latest.get(fix.id)?.time ?? Infinity) && ++later > total * (SNAPSHOT.fixesEach - 1)) return;
      latest.set(fix.id, fix);
    }
  return latest.size + later <= latest.size * SNAPSHOT.fixesEach ? [...latest.values()] : undefined;
}

/** Returns the bounds of all the tracks, or undefined as soon as there are more than a few. */
async function boundsOfFewTracks(history: History, { from, to }: TimeRange): Promise<Bounds | undefined> {
  const builder = new WholeTrackBuilder();
  for await (const reports of history.read(from - 1e-3, to))
    for (const report of reports) {
      builder.add(report);
      if (builder.targets > FEW.targets) return undefined;
    }
  const tracks = builder.finish().map(({ trail: { lons, lats } }) => lons.map((lon, i): LonLat => [lon, lats[i]]));
  const least = Math.min(PASSER_BY.points, PASSER_BY.share * tracks.flat().length);
  return trimmedBounds(tracks.filter(({ length }) => length >= least).flat(), 0);
}

async function boundsWithin(history: History, summary: ReportSummary, { from, to }: TimeRange) {
  const periods = periodsOf(summary).filter(({ start }) => start + PERIOD_S > from && start <= to);
  const isSmall = periods.reduce((sum, { fixes }) => sum + fixes, 0) <= BOUNDS_SAMPLE.fixes;
  const stride = Math.ceil(periods.length / BOUNDS_SAMPLE.periods);
  const spans = isSmall
    ? [[from, to]]
    : periods.filter((_, i) => i % stride === 0).map(({ start }) => [start, start + PERIOD_S]);
  const places: LonLat[] = [];
  for (const [start, end] of spans)
    for (const { lon, lat } of await fixesIn(history, Math.max(start, from), Math.min(end, to)))
      places.push([lon, lat]);
  return trimmedBounds(places);
}

/** Widens bounds to take in the fixes that lie no further outside them than the length of their longer side. */
function widened([west, south, east, north]: Bounds, fixes: Fix[]): Bounds | undefined {
  const [width, height] = [east - west + (east < west ? 360 : 0), north - south];
  const reach = Math.max(width, height);
  const isNear = ({ lon, lat }: Fix) =>
    Math.abs(wrap(lon - west - width / 2, 360)) <= width / 2 + reach && lat >= south - reach && lat <= north + reach;
  const places = fixes.filter(isNear).map(({ lon, lat }): LonLat => [lon, lat]);
  return trimmedBounds([[west, south], [east, north], ...places], 0);
}
