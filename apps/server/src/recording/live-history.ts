import type { Report } from '@datablock/core';
import { fixHistogram, type History, mergeRuns, sortedRunsOf, type StoredHistory } from '@datablock/history';
import { HOUR_S, type LastHour } from './last-hour.ts';

/** How long, and how many, reports are remembered as having just arrived. Viewers ask at every step. */
const ARRIVALS = { seconds: 10, reports: 50_000 };
/** The timeline is counted again after this long, or after this share of its length. */
const RECOUNT = { seconds: 1, share: 1 / 2000 };
/** A report that will leave the hour within this many seconds is not worth a recount. */
const EXPIRING_S = 60;

interface Options {
  now: () => number;
  hour: LastHour;
  recording?: StoredHistory;
  /** Whether the recording is of the very reports that the hour is given. */
  isOwn?: boolean;
}

/** The past of a live display: the last hour in memory, and a recording if there is one. */
export class LiveHistory implements History {
  readonly growing = true;
  /** A live view is fitted to the live traffic. */
  readonly bounds = undefined;
  readonly #options: Options;
  readonly #arrived: { reports: Report[]; at: number }[] = [];
  #arrivedReports = 0;
  #mark = 0;
  #counted: { start: number; end: number; counts: number[] } | undefined;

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
    this.announce(reports);
  }

  /** Tells viewers who play close behind of reports that they may have read past. */
  announce(reports: Report[]): void {
    const [arrived, at] = [this.#arrived, this.end];
    while (arrived.length > 0 && (arrived[0].at < at - ARRIVALS.seconds || this.#arrivedReports > ARRIVALS.reports))
      this.#arrivedReports -= arrived.shift()?.reports.length ?? 0;
    arrived.push({ reports, at });
    this.#arrivedReports += reports.length;
    this.#mark++;
    // A seek must be able to reach an old report at once.
    const start = this.#counted?.start ?? -Infinity;
    if (reports.some(({ time, lat }) => lat !== undefined && time < start && time > at - HOUR_S + EXPIRING_S))
      this.#counted = undefined;
  }

  arrivals(mark = this.#mark) {
    const batches = this.#arrived.slice(Math.max(this.#arrived.length - (this.#mark - mark), 0));
    return { reports: batches.flatMap(({ reports }) => reports), mark: this.#mark };
  }

  read(after: number, until: number, spacing?: number): AsyncIterable<Report[]> {
    const { hour, recording, isOwn } = this.#options;
    const recordedUntil = isOwn ? Math.min(until, hour.completeAfter) : until;
    const recorded =
      recording && recordedUntil > after ? sortedRunsOf(recording.parts, after, recordedUntil, spacing) : [];
    const batches = mergeRuns([...recorded, ...hour.runs(after, until, spacing)]);
    return recorded.length > 0 ? withoutCopies(batches) : batches;
  }

  #timeline() {
    const end = this.end;
    const last = this.#counted;
    if (last && Math.abs(end - last.end) < Math.max(RECOUNT.seconds, (end - last.start) * RECOUNT.share)) return last;
    const held = this.#options.hour.summaries;
    const recorded = this.#options.recording?.parts.map(({ summary }) => summary) ?? [];
    const firstOf = (summaries: typeof held) => summaries.reduce((time, { firstFix }) => Math.min(time, firstFix), end);
    const start = Math.min(Math.max(firstOf(held), end - HOUR_S), firstOf(recorded));
    const recordedCounts = fixHistogram(recorded, start, end);
    const counts = fixHistogram(held, start, end).map((count, part) => Math.max(count, recordedCounts[part]));
    return (this.#counted = { start, end, counts });
  }
}

/** A report that is both in memory and recorded comes twice at one time. */
async function* withoutCopies(batches: AsyncIterable<Report[]>): AsyncGenerator<Report[]> {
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

/** Equal but for what packing rounds away. */
function isAlike(a: Report, b: Report): boolean {
  return Object.keys({ ...a, ...b }).every((key) => {
    const [x, y] = [a[key as keyof Report], b[key as keyof Report]];
    const slack = key === 'lat' || key === 'lon' ? 1e-7 : 1e-3;
    return typeof x === 'number' && typeof y === 'number' ? Math.abs(x - y) <= slack : (x || false) === (y || false);
  });
}
