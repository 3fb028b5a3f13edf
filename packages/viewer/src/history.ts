import type { Bounds, Report } from '@datablock/core';

/** Past reports, which any number of viewers read at once. Times are traffic time. */
export interface History {
  /** Of the first and the last fix. */
  readonly start: number;
  readonly end: number;
  /** Whether reports are still being added. */
  readonly growing: boolean;
  /** Reports in each of as many equal parts of the time from start to end. */
  readonly counts: number[];
  /** Where most of the traffic is, over all of that time. */
  readonly bounds: Bounds | undefined;
  /** The reports later than `after` and no later than `until`, in time order. Playing asks for one span after another. */
  read(after: number, until: number): AsyncIterable<Report[]> | Iterable<Report[]>;
}
