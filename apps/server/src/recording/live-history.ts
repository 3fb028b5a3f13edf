import type { Report } from '@datablock/core';
import {
  blocksOfParts,
  fixHistogram,
  type History,
  type HistoryPart,
  PERIOD_S,
  readBlocks,
  type ReadHints,
  type ReportSummary,
  type StoredBlocks,
  type StoredHistory,
} from '@datablock/history';
import { Subject } from 'rxjs';
import { HOUR_S, type LastHour } from './last-hour.ts';
import { unzstd } from './zstd.ts';

/** The timeline's histogram is recomputed after this many seconds or this share of its length, whichever is more. */
const HISTOGRAM_TTL = { seconds: 0.9, share: 1 / 2000 };
/** A report that will leave the last hour within this many seconds does not invalidate the histogram. */
const EXPIRING_S = 60;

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
  /** This signals that a late report has moved the start back. */
  readonly extended$ = new Subject<void>();
  readonly #options: Options;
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

  add(reports: Report[], position?: string): void {
    this.#options.hour.add(reports, position);
    // A fix from before the timeline's start invalidates the histogram, so that a seek can reach it at once.
    const [start, expiring] = [this.#histogram?.start ?? -Infinity, this.end - HOUR_S + EXPIRING_S];
    if (!reports.some(({ time, lat }) => time < start && time > expiring && lat !== undefined)) return;
    this.#histogram = undefined;
    this.extended$.next();
  }

  read(after: number, until: number, hints?: ReadHints): AsyncIterable<Report[]> {
    return readBlocks(this.blocks(after, until), { ...hints, after, until, unzstd });
  }

  blocks(after: number, until: number): StoredBlocks {
    const { hour, recording, isOwnRecording } = this.#options;
    const held = hour.parts;
    const recordedUntil = isOwnRecording ? Math.min(until, hour.completeAfter) : until;
    const recorded = recordedUntil > after ? (recording?.parts ?? []) : [];
    return blocksOfParts([...recorded.map((part) => copyOf(part, recordedUntil)), ...held], after, until);
  }

  lastReports(after: number, until: number): AsyncIterable<Report[]> {
    return readBlocks(this.lastBlocks(), { after, until });
  }

  lastBlocks(): StoredBlocks {
    return this.#options.hour.lastBlocks;
  }

  arrivals(after: number, until: number, since?: number) {
    const { blocks, mark } = this.arrivedBlocks(after, until, since);
    return Promise.resolve({ batches: readBlocks(blocks, { after, until, unzstd }), mark });
  }

  arrivedBlocks(after: number, until: number, since?: number): { blocks: StoredBlocks; mark: number } {
    const { parts, mark } = this.#options.hour.arrivals(after, until, since);
    return { blocks: blocksOfParts(parts, after, until), mark };
  }

  #timeline() {
    const end = this.end;
    const last = this.#histogram;
    if (last && Math.abs(end - last.end) < Math.max(HISTOGRAM_TTL.seconds, (end - last.start) * HISTOGRAM_TTL.share))
      return last;
    const held = this.#options.hour.parts.map(({ summary }) => summary);
    const recorded = this.#options.recording?.parts.map(({ summary }) => summary) ?? [];
    const firstHeld = held.reduce((time, summary) => Math.min(time, firstFixSince(summary, end - HOUR_S)), end);
    const start = recorded.reduce((time, { firstFix }) => Math.min(time, firstFix), firstHeld);
    const recordedCounts = fixHistogram(recorded, start, end);
    const counts = fixHistogram(held, start, end).map((count, part) => Math.max(count, recordedCounts[part]));
    return (this.#histogram = { start, end, counts });
  }
}

/** The recording's blocks up to a time may hold the same reports as the last hour. */
const copyOf = (part: HistoryPart, until: number): HistoryPart => ({
  summary: part.summary,
  async *blocks(after) {
    if (part.summary.start > until) return;
    for await (const block of part.blocks(after, until)) yield { ...block, isCopy: true };
  },
});

/** A misdated fix in a block does not stretch the timeline. */
function firstFixSince({ firstFix, periods, fixes }: ReportSummary, since: number): number {
  if (firstFix >= since) return firstFix;
  const period = periods.find((period, i) => fixes[i] > 0 && (period + 1) * PERIOD_S > since);
  return Math.max((period ?? Infinity) * PERIOD_S, since);
}
