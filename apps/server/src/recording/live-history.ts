import { RECORDED_FIELDS, type Report } from '@datablock/core';
import { fixHistogram, type History, mergeRuns, sortedRunsOf, type StoredHistory } from '@datablock/history';
import { HOUR_S, type LastHour } from './last-hour.ts';

/** Newly arrived reports are remembered this long, and up to this many, for viewers who play just behind live. */
const ARRIVALS = { seconds: 10, reports: 50_000 };
/** The timeline's histogram is recomputed after this many seconds or this share of its length, whichever is more. */
const HISTOGRAM_TTL = { seconds: 1, share: 1 / 2000 };
/** A report that will leave the last hour within this many seconds does not invalidate the histogram. */
const EXPIRING_S = 60;
const TOLERANCES = new Map(
  Object.entries(RECORDED_FIELDS).map(([field, spec]) => [field, 'decimals' in spec ? 1 / 10 ** spec.decimals : 0]),
);

interface Options {
  now: () => number;
  hour: LastHour;
  recording?: StoredHistory;
  /** A server's own recording has the same reports as its last hour, so it is read only for earlier times. */
  isOwnRecording?: boolean;
}

/** A live server's history joins the last hour in memory with the recording, if there is one. */
export class LiveHistory implements History {
  readonly growing = true;
  /** A live history needs no bounds, because the first view is fitted to the live traffic. */
  readonly bounds = undefined;
  readonly #options: Options;
  readonly #arrived: { reports: Report[]; at: number }[] = [];
  #arrivedReports = 0;
  #mark = 0;
  #histogram: { start: number; end: number; counts: number[] } | undefined;

  constructor(options: Options) {
    this.#options = options;
  }

  get start(): number {
    return this.#timeline().start;
  }

  get end(): number {
    return this.#options.now();
  }

  get counts(): number[] {
    return this.#timeline().counts;
  }

  add(reports: Report[]): void {
    this.#options.hour.add(reports);
    this.noteArrivals(reports);
  }

  /** Viewers who play just behind live may already have read past the time of a report that arrives late. */
  noteArrivals(reports: Report[]): void {
    const [arrived, at] = [this.#arrived, this.end];
    while (arrived.length > 0 && (arrived[0].at < at - ARRIVALS.seconds || this.#arrivedReports > ARRIVALS.reports))
      this.#arrivedReports -= arrived.shift()?.reports.length ?? 0;
    arrived.push({ reports, at });
    this.#arrivedReports += reports.length;
    this.#mark++;
    // A fix from before the timeline's start invalidates the histogram, so that a seek can reach it at once.
    const start = this.#histogram?.start ?? -Infinity;
    if (reports.some(({ time, lat }) => lat !== undefined && time < start && time > at - HOUR_S + EXPIRING_S))
      this.#histogram = undefined;
  }

  lastReports(): Report[] {
    return this.#options.hour.lastReports.reports;
  }

  arrivals(mark = this.#mark) {
    const batches = this.#arrived.slice(Math.max(this.#arrived.length - (this.#mark - mark), 0));
    return { reports: batches.flatMap(({ reports }) => reports), mark: this.#mark };
  }

  read(after: number, until: number, spacing?: number): AsyncIterable<Report[]> {
    const { hour, recording, isOwnRecording } = this.#options;
    const recordedUntil = isOwnRecording ? Math.min(until, hour.completeAfter) : until;
    const recorded =
      recording && recordedUntil > after ? sortedRunsOf(recording.parts, after, recordedUntil, spacing) : [];
    const batches = mergeRuns([...recorded, ...hour.runs(after, until, spacing)]);
    return recorded.length > 0 ? withoutDuplicates(batches) : batches;
  }

  #timeline() {
    const end = this.end;
    const last = this.#histogram;
    if (last && Math.abs(end - last.end) < Math.max(HISTOGRAM_TTL.seconds, (end - last.start) * HISTOGRAM_TTL.share))
      return last;
    const held = this.#options.hour.summaries;
    const recorded = this.#options.recording?.parts.map(({ summary }) => summary) ?? [];
    const firstOf = (summaries: typeof held) => summaries.reduce((time, { firstFix }) => Math.min(time, firstFix), end);
    const start = Math.min(Math.max(firstOf(held), end - HOUR_S), firstOf(recorded));
    const recordedCounts = fixHistogram(recorded, start, end);
    const counts = fixHistogram(held, start, end).map((count, part) => Math.max(count, recordedCounts[part]));
    return (this.#histogram = { start, end, counts });
  }
}

/** A report that is both in memory and in the recording is read twice, with the same time. */
async function* withoutDuplicates(batches: AsyncIterable<Report[]>): AsyncGenerator<Report[]> {
  const seen = new Map<string, Report[]>();
  let instant = NaN;
  const isNew = (report: Report) => {
    const ms = Math.round(report.time * 1000);
    if (ms !== instant) seen.clear();
    instant = ms;
    const others = seen.get(report.id) ?? [];
    seen.set(report.id, [...others, report]);
    return !others.some((other) => isAlike(other, report));
  };
  for await (const batch of batches) yield batch.filter(isNew);
}

/** Two reports are alike if they differ only by packing, which rounds each number to the decimals of its field. */
function isAlike(a: Report, b: Report): boolean {
  return Object.keys({ ...a, ...b }).every((field) => {
    const [x, y] = [a[field as keyof Report], b[field as keyof Report]];
    if (typeof x === 'object') return JSON.stringify(x) === JSON.stringify(y);
    if (typeof x !== 'number' || typeof y !== 'number') return (x || false) === (y || false);
    return x === y || Math.abs(x - y) <= (TOLERANCES.get(field) ?? 0);
  });
}
