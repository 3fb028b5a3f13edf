import type { Bounds, Report } from '@datablock/core';

export type ReportBatches = AsyncIterable<Report[]> | Iterable<Report[]>;

/** Past reports, which any number of viewers read at once. Times are traffic time. */
export interface History {
  /** Of the first and the last fix. Beside live traffic, it ends now. */
  readonly start: number;
  readonly end: number;
  /** Whether reports are still being added. */
  readonly growing: boolean;
  /** Fixes in each of as many equal parts of the time from start to end. */
  readonly counts: number[];
  /** Where most of the traffic is, over all of that time. */
  readonly bounds: Bounds | undefined;
  /**
   * The reports later than `after` and no later than `until`, in time order. Playing asks for one span after another.
   * With a `spacing`, a history may merge a target's reports that are closer together than that many seconds.
   */
  read(after: number, until: number, spacing?: number): ReportBatches;
  /** Reports arrive after their time, so some belong to a span that has been read. These came since the last `mark`. */
  arrivals?(mark?: number): { reports: Report[]; mark: number };
}
