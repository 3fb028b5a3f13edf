import type { Clock } from '../plan/clock.ts';

/** The stretch of viewer time that one step plans. */
export interface Window {
  /** When the step is made, and when its changes take effect. */
  now: number;
  commit: number;
  /** When the next step's changes will, and until when this plan must hold without them. */
  nextCommit: number;
  validUntil: number;
  /** The span in which predictions are good, by which changes are priced. */
  span: number;
  /** The horizon's length and end. What lies beyond the span only tips the choice between slots. */
  horizon: number;
  end: number;
  clock: Clock;
  /** Whether paths are known, as in a replay, and not predicted. */
  isForeseen: boolean;
  /** Whether the step answers something that the viewer did. */
  isReply: boolean;
  /** Whether that was more than a pan or a selection, so that what was known of conflicts no longer holds. */
  isUpset: boolean;
}
