/**
 * Every value that tunes the labeler. `npm run bench -- ablation` turns each off in turn, and shows what is lost.
 * Values and costs are in the objective's unit, which is what a target's name is worth if it shows for ever.
 */
export const DEFAULT_LABELER_OPTIONS = {
  /** The timescale is the time in which typical traffic moves this many pixels, since predictions fail beyond that. */
  timescalePx: 33,
  /** The timescale is at least this many seconds, so that a fast replay does not change labels faster than eyes read. */
  minTimescale: 15,
  /** The timescale is at most this many seconds, which is its value for traffic that stands still. */
  maxTimescale: 240,
  /** Conflicts are found this many timescales ahead. */
  horizon: 2.4,

  /** A whole label is worth this much more than a short one. */
  detailValue: 0.5,
  /** A label keeps this share of its value beyond its first conflict, since it can often move to another place then. */
  rescueShare: 0.2,
  /** Each change costs this much. It is the labeler's hysteresis: no label changes for a smaller gain. */
  changeCost: 0.27,
  /** The cost rises to this as all labels become readable, since a change then stands out and buys little. */
  clearChangeCost: 0.8,
  /** Growing from short to whole costs this share of `detailValue`, so a label grows only into room that will last. */
  growShare: 0.58,
  /** Each pixel of leader beyond the first ring costs this much. */
  leaderCost: 0.0025,
  /** Lying on the target's speed vector costs this much, and so does being nearer to another symbol than to its own. */
  readingCost: 0.028,
  /** Taking room that a neighbour could use costs this much. */
  crowdingCost: 0.009,
  /** A neighbour that passes at the traffic's typical speed costs this much more, since it may stray from its path. */
  passingCost: 0.028,
  /** With over twice as many targets as the cap allows, `passingCost` counts this many times: quiet ones go first. */
  scarcityFactor: 15,

  /** A label takes a place only with this many pixels around it, and keeps it down to less, so noise moves nothing. */
  padding: 0.4,
  /** A short label grows only with this many pixels around it, since growing is never urgent and shrinking is a change. */
  growPadding: 1,
  /** A label makes no change of its own accord within this many seconds of its last one. */
  dwell: 6,
  /** A whole label takes no place that lasts less than this share of the timescale. A short one takes any for `dwell`. */
  minDuration: 0.28,
  /** A label that could do better looks for a place about once in this share of the timescale. */
  reviewInterval: 0.032,
  /** A label that is changing anyway tries to move each of this many neighbours out of its way, one at a time. */
  exchanges: 4,
  /** A step stops improving after it has done this much work, of which a million take about 150 ms. */
  budget: 120_000,
  /** A step after a zoom or a seek has this budget, since what it does not place at once costs a change later. */
  layoutBudget: 390_000,
  /** A new layout of a few targets that all stand still may do this much more work, since it is looked at for long. */
  stillBudget: 1_000_000,
  /** However many labels are urgent, no search goes on beyond this much work, and what `stillBudget` adds. */
  maxWork: 600_000,
  /** Repair hides the labels that it has not checked after this much work, which only a pile of thousands can need. */
  repairBudget: 200_000,

  /** In all mode a move costs this much, where a label that is unreadable throughout the horizon costs 1. */
  moveCost: 0.8,
  /** In all mode the cost of a move rises to this as all labels become readable. */
  clearMoveCost: 1.08,
  /** In all mode, being in a pile as deep as the deepest on the screen costs this much. */
  plyCost: 1.5,
  /** In all mode, covering a symbol, a panel or the screen's edge throughout the horizon costs this much. */
  coverCost: 2,
};

export type LabelerOptions = typeof DEFAULT_LABELER_OPTIONS;
