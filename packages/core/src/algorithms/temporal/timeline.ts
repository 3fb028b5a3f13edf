/** Temporal labeling, after Gemsa, Niedermann and Nöllenburg: which labels to show when. */

/** Intervals that only touch do not overlap, so one of no length overlaps nothing. */
export type Interval = [from: number, to: number];

export interface Timeline {
  /** A label's presences must not overlap each other. Its weight is 1 by default. */
  labels: readonly { presence: readonly Readonly<Interval>[]; weight?: number }[];
  /** Each conflict is an interval in which two labels, given by index, cannot both be shown. */
  conflicts: readonly { between: readonly [number, number]; during: Readonly<Interval> }[];
}

export interface TimelineRules {
  /** AM1 shows a presence whole or not at all. AM2 may end early for a conflict, and AM3 may also start late. */
  model: 'AM1' | 'AM2' | 'AM3';
  /** At most this many labels are active at a time. */
  k?: number;
}

export interface TimelineOptions extends TimelineRules {
  /** 'dp' and 'ilp' are exact. 'dp' is for AM1 and AM2 with a k. */
  method: 'greedy' | 'dp' | 'ilp';
  /** One run of the solver in 'ilp' may take this many seconds, 30 by default, before the call rejects. */
  timeLimit?: number;
}

export interface TimelineLabeling {
  /** Each label has a list of its activity intervals, in time order. */
  active: Interval[][];
  /** The value is the sum, over all labels, of weight times active time. */
  value: number;
}
