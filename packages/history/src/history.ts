import type { Bounds, Report } from '@datablock/core';
import type { Selection } from './recording/rows.ts';
import type { ReportSummary } from './recording/summary.ts';
import type { StoredBlocks } from './stored-blocks.ts';

export type ReportBatches = AsyncIterable<Report[]> | Iterable<Report[]>;

/** These hints let a history save work, but it may ignore them. */
export type ReadHints = Pick<Selection, 'spacing' | 'wanted'>;

/** A survey says what kind of first picture a file needs. */
interface Survey {
  /** A snapshot has about one fix of each target, and is shown as it stands at the history's end. */
  isSnapshot: boolean;
  hasFewTargets: boolean;
  /** If `start` and `end` leave out some stale or misdated fixes, the extent takes in these `outliers` too. */
  extent?: { start: number; end: number; counts: number[]; outliers: number };
}

/** A history holds past reports, which any number of viewers read at once. Its times are traffic time. */
export interface History {
  /** These are the times of the first and the last fix, apart from any outliers. The history of live traffic ends now. */
  readonly start: number;
  readonly end: number;
  /** A history is growing while reports are still being added to it. */
  readonly growing: boolean;
  /** This histogram counts the fixes in equal bins from `start` to `end`. */
  readonly counts: number[];
  /** The bounds contain most of the traffic, over the whole history. */
  readonly bounds: Bounds | undefined;
  /** The history of a file has a summary, and once it has been surveyed, a survey. */
  readonly summary?: ReportSummary;
  readonly survey?: Survey;
  /** Yields the reports later than `after` and no later than `until`, in time order. A batch may be empty. */
  read(after: number, until: number, hints?: ReadHints): ReportBatches;
  /** Yields the blocks from which another thread can read a span. */
  blocks?(after: number, until: number): StoredBlocks;
  /** Yields each lasting target's last reports among those that `read` has forgotten, or that arrived very late. */
  lastReports?(after: number, until: number): ReportBatches;
  /** Reports arrive late, so some belong to a span that was already read. This gives those that came since `mark`. */
  arrivals?(after: number, until: number, mark?: number): Promise<{ batches: ReportBatches; mark: number }>;
}

/** Returns the times of a history's very first and last fix, which may be outliers. */
export const timeExtentOf = (history: History): { start: number; end: number } => history.survey?.extent ?? history;
