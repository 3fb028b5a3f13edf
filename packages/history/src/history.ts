import type { Bounds, Report } from '@datablock/core';

export type ReportBatches = AsyncIterable<Report[]> | Iterable<Report[]>;

/** A history holds past reports, which any number of viewers read at once. Its times are traffic time. */
export interface History {
  /** These are the times of the first and the last fix. The history of live traffic ends now. */
  readonly start: number;
  readonly end: number;
  /** A history is growing while reports are still being added to it. */
  readonly growing: boolean;
  /** This histogram counts the fixes in equal bins from `start` to `end`. */
  readonly counts: number[];
  /** The bounds contain most of the traffic, over the whole history. */
  readonly bounds: Bounds | undefined;
  /**
   * Yields the reports later than `after` and no later than `until`, in time order. With a `spacing`, a history may
   * merge a target's reports that are closer together than that many seconds.
   */
  read(after: number, until: number, spacing?: number): ReportBatches;
  /** Returns the reports that arrived since `mark`. They arrive late, so some belong to a span that was already read. */
  arrivals?(mark?: number): { reports: Report[]; mark: number };
}
