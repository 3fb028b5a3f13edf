/** The main span of a history leaves out the few stale or misdated fixes that lie far in time from all the others. */
import { type Fix, isFix, rangeAndBearing, type TimeRange } from '@datablock/core';
import type { History } from './history.ts';
import { PERIOD_S, type ReportSummary } from './recording/summary.ts';

/** A wrong clock can misdate this share of the fixes. They lie so many seconds, and lengths of the rest, away. */
const MISDATED = { share: 0.1, seconds: 2 * 86_400, lengths: 10 };
/** At each end, at most this share and this number of the fixes are stale. A snapshot may have a larger share. */
const STALE = { share: 0.2, ofSnapshot: 0.34, fixes: 5000 };
/** Each stale fix must stretch the history by this many mean intervals between fixes, and by at least these seconds. */
const STRETCH = { intervals: 20, seconds: 0.1 };
/** The stale fixes before the traffic must add these seconds, and those after it also this share of its length. */
const MIN_SAVING = { seconds: 60, share: 0.25 };
/** A target with more fixes than this is real traffic, however far they are from the rest. */
const MAX_STALE_OF_TARGET = 10;
/** A target that is heard again after a wait in this range reports rarely, and its clock is right. */
const RARE_REPORTS_S = { min: 60, max: 86_400 };
/** A target that is heard again within this many metres has been parked. */
const PARKED_M = 100;

/** A period holds the fixes from its `start` until the next period. */
interface Period {
  start: number;
  fixes: number;
}

const totalOf = (periods: Period[]) => periods.reduce((sum, { fixes }) => sum + fixes, 0);

export function periodsOf({ periods, fixes }: ReportSummary): Period[] {
  return Array.from(periods, (period, i) => ({ start: period * PERIOD_S, fixes: fixes[i] })).filter(
    ({ fixes }) => fixes > 0,
  );
}

export async function fixesIn(history: History, from: number, to: number): Promise<Fix[]> {
  const fixes: Fix[] = [];
  for await (const reports of history.read(from - 1e-3, to))
    for (const report of reports) if (isFix(report) && report.time >= from) fixes.push(report);
  return fixes;
}

/** Only the history's ends are read. */
export async function mainSpanOf(history: History, summary: ReportSummary, isSnapshot: boolean): Promise<TimeRange> {
  const share = isSnapshot ? STALE.ofSnapshot : STALE.share;
  const periods = withoutMisdated(periodsOf(summary));
  const total = totalOf(periods);
  const [first, last] = middleOf(periods, share);
  const middleS = periods[last].start - periods[first].start;
  const price = Math.max((STRETCH.intervals * middleS) / totalOf(periods.slice(first, last + 1)), STRETCH.seconds);
  const count = Math.min(Math.floor(total * share), STALE.fixes) + 1;

  const head = await outermostFixes(history, periods, count, 'first');
  const tail = await outermostFixes(history, periods.toReversed(), count, 'last');
  const [from, to] = [edgeOf(head, price), edgeOf(tail, price)];
  const lateS = Math.max(MIN_SAVING.seconds, MIN_SAVING.share * (to - from));
  return {
    from: from - head[0].time > MIN_SAVING.seconds ? from : head[0].time,
    to: tail[0].time - to > lateS ? to : tail[0].time,
  };
}

/** Returns the indices of the first and last period that remain when a share of the fixes is left off each end. */
function middleOf(periods: Period[], share: number): [first: number, last: number] {
  const allowed = totalOf(periods) * share;
  let [first, last] = [0, periods.length - 1];
  for (let sum = periods[first].fixes; sum <= allowed;) sum += periods[++first].fixes;
  for (let sum = periods[last].fixes; sum <= allowed;) sum += periods[--last].fixes;
  return [first, last];
}

function withoutMisdated(periods: Period[]): Period[] {
  let [first, last] = middleOf(periods, MISDATED.share);
  const maxGap = Math.max(MISDATED.seconds, MISDATED.lengths * (periods[last].start - periods[first].start));
  while (first > 0 && periods[first].start - periods[first - 1].start <= maxGap) first--;
  while (last + 1 < periods.length && periods[last + 1].start - periods[last].start <= maxGap) last++;
  return periods.slice(first, last + 1);
}

/** Returns fixes from one end inwards. A fix that a polled feed has repeated counts once. */
async function outermostFixes(history: History, periods: Period[], count: number, end: 'first' | 'last') {
  const fixes = new Map<string, Fix>();
  for (const { start } of periods) {
    const inPeriod = (await fixesIn(history, start, start + PERIOD_S)).filter(({ time }) => time < start + PERIOD_S);
    for (const fix of end === 'first' ? inPeriod : inPeriod.reverse())
      if (fixes.set(`${fix.time} ${fix.id}`, fix).size === count) return [...fixes.values()];
  }
  return [...fixes.values()];
}

/** Returns the time of the cut that saves most, at a `price` in seconds for each fix that it leaves out. */
function edgeOf(fixes: Fix[], price: number): number {
  const gain = (i: number) => Math.abs(fixes[i].time - fixes[0].time) - i * price;
  const cut = fixes.reduce((best, _, i) => (gain(i) > gain(best) ? i : best), 0);
  const [outside, inside] = [byTarget(fixes.slice(0, cut)), byTarget(fixes.slice(cut))];
  const real = fixes.findIndex((fix, i) => i === cut || isRealTraffic(fix, outside.get(fix.id), inside.get(fix.id)));
  return fixes[real].time;
}

function byTarget(fixes: Fix[]): Map<string, Fix[]> {
  const groups = new Map<string, Fix[]>();
  for (const fix of fixes) if (!groups.get(fix.id)?.push(fix)) groups.set(fix.id, [fix]);
  return groups;
}

/** `outside` and `inside` are the fixes of the same target on each side of the cut, from the outermost inwards. */
function isRealTraffic(fix: Fix, outside: Fix[] = [], inside: Fix[] = []): boolean {
  const further = outside.slice(outside.indexOf(fix) + 1);
  const next = further.at(0) ?? inside.at(0);
  const wait = next ? Math.abs(next.time - fix.time) : Infinity;
  if (!next || wait >= RARE_REPORTS_S.max) return false;
  if (further.length >= MAX_STALE_OF_TARGET || (further.length > 0 && wait >= RARE_REPORTS_S.min)) return true;
  return (
    fix.time - next.time >= RARE_REPORTS_S.min &&
    rangeAndBearing([fix.lon, fix.lat], [next.lon, next.lat]).range < PARKED_M
  );
}
