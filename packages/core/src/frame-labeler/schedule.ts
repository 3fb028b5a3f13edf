/** Says how often the labeler steps within a caller's frames, and how much a step may do. */
import { clamp } from '../geometry/mercator.ts';
import type { LabelerOptions } from '../labeler/options.ts';

/** These replace the labeler's own defaults. */
export const FRAME_TUNING: Partial<LabelerOptions> = {
  // A caller's points may cross the screen far faster than traffic does, so waits follow the timescale and not the clock.
  dwell: 0.3,
  // Even a still picture must fit into a frame.
  stillBudget: 0,
  // Points that stand still may start at any time, so nothing waits for long.
  maxTimescale: 16,
  reviewInterval: 0.1,
  // Where points keep passing each other, a label is calm only in a place that lasts, away from those that pass.
  timescalePx: 33,
  rescueShare: 0,
  changeCost: 0.45,
  clearChangeCost: 0.7,
  passingCost: 0.08,
};
/** A step must fit into a frame. With over `CROWD` points it spends what it has on placing more, and not on placing best. */
const EFFORT = {
  usual: { budget: 40_000, layoutBudget: 40_000, exchanges: 1, horizon: 2.4 },
  crowd: { budget: 26_000, layoutBudget: 20_000, exchanges: 0, horizon: 0.8 },
  // Work takes longer on an empty screen, where all of a label's candidates must be weighed.
  newCrowd: { budget: 12_000, layoutBudget: 9000, exchanges: 0, horizon: 0.8 },
};
const CROWD = 400;
/** The timescale is at least this many seconds, up to this pace in pixels a second. Beyond it, that floor sinks slowly. */
const FLOOR = { seconds: 4.2, pace: 13 };
/** After a change a label rests for this share of the timescale, within these limits in seconds. */
export const REST = { share: 0.3, least: 0.5, most: 6 };
/** A step is due once typical points have moved this many pixels. */
const STEP_PX = 3;
/** A step leaves no conflict for this many of the intervals between steps. */
export const VALID_STEPS = 1.5;
/** The seconds between steps: as a rule, while the budget leaves reviews undone, and for the fastest points. */
export const STEP_GAP_S = { usual: 1, behind: 0.25, least: 0.1 };
/** However fast or surprising the points are, steps go through at most this many labels a second. */
const LABELS_PER_S = 3000;
/** A hidden label looks for room at least this often, in seconds, since points may go at any time. */
export const REVIEW_S = 3;
/** This many seconds after the last change, every label has rested and has been reviewed. */
export const SETTLE_S = 10;

/**
 * `unseen` of the `count` points are new to the viewer, and `speeds` are those of the points that move. The next step is
 * due after `interval` seconds, and may not come before `pause`.
 */
export function scheduleFor(count: number, unseen: number, speeds: number[]) {
  const effort = count <= CROWD ? EFFORT.usual : unseen > CROWD / 2 ? EFFORT.newCrowd : EFFORT.crowd;
  // The median is not upset by a few points that dash about.
  const pace = Float64Array.from(speeds).sort()[speeds.length >> 1] ?? 0;
  const pause = count / LABELS_PER_S;
  const tuning = { ...effort, minTimescale: FLOOR.seconds * Math.min(FLOOR.pace / pace, 1) ** 0.6 };
  return { tuning, pace, pause, interval: Math.max(clamp(STEP_PX / pace, STEP_GAP_S.least, STEP_GAP_S.usual), pause) };
}
