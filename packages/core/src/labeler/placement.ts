import type { Box } from '../geometry/box.ts';

/** How long a label takes to fade and to glide, in seconds. The planner keeps its way clear for as long. */
export const FADE_S = 0.3;
export const GLIDE_S = 0.6;
/** The side of the square around a target that labels keep off, in pixels. */
export const SYMBOL_PX = 8;

/** What a label does from the commit time on. Boxes are relative to the target. */
export interface Placement {
  /** The label is hidden if it has no box. */
  box?: Box;
  /** The label glides from this box to `box`, or fades out here if it has no `box`. */
  from?: Box;
  fadeIn?: boolean;
  /** Whether the label shows its first line alone. */
  short?: boolean;
}

export interface TimeRange {
  from: number;
  to: number;
}

/** Why the selected label is shown or hidden, in viewer time, over the horizon. */
export interface LabelIntervals {
  id: string;
  horizon: TimeRange;
  presence: TimeRange[];
  /** These are the conflicts of the label's candidate. `id` is the other target's, or empty for a panel or the edge. */
  conflicts: (TimeRange & { id: string })[];
  activity: TimeRange[];
}
