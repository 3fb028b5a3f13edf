import type { Track } from '../tracking/track.ts';
import type { Clock } from './clock.ts';

/** Seconds between a viewer's regular steps. */
export const STEP_S = 1;
/** A regular step takes effect this many seconds after it is made, so that its update reaches the viewer in time. */
export const COMMIT_DELAY_S = 0.5;
/** A plan stays free of overlap for this many seconds after the next one is due, in case that one is late. */
export const GRACE_S = 2;

/** The tracks that one view needs, and how many in the view are left out by its filter and for being too many. */
export interface TracksInView {
  tracks: Track[];
  /** These lie beyond the plan, but could come into conflict with a target in view within the look-ahead. */
  surrounding?: Track[];
  filtered: number;
  omitted: number;
  /** So many emergencies, in the view or not, are left out for being too many. */
  omittedEmergencies?: number;
}

/** The input of one planning step. Its times are viewer time. */
export interface Step {
  now: number;
  /** The time at which the step's changes take effect: `now` in answer to the viewer, otherwise a little later. */
  commit: number;
  /** Seconds from this step's commit time to that of the next regular step. */
  interval: number;
  clock: Clock;
  selection: TracksInView;
}
