import { clamp } from '../geometry/mercator.ts';
import type { Clock } from '../plan/clock.ts';
import { MAX_TRAFFIC_AHEAD_S } from '../tracking/replay.ts';
import type { Track } from '../tracking/track.ts';
import { GRACE_S, HORIZON_SPANS, MAX_HORIZON_S, MAX_SPAN_S, MIN_SPAN_S, SPAN_PX } from './tuning.ts';

/** All in viewer time. */
export interface Step {
  now: number;
  /** When the changes are to take effect: `now` in answer to the viewer, otherwise a little later. */
  commit: number;
  /** Seconds until the next step. */
  interval: number;
  clock: Clock;
  selection: { tracks: Track[]; filtered: number; omitted: number };
}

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

/** `scale` is the pixels in a world unit, by which the traffic's pace on the screen is judged. */
export function windowOf(
  { now, commit, interval, clock, selection: { tracks } }: Step,
  scale: number,
  { isReply, isUpset }: Pick<Window, 'isReply' | 'isUpset'>,
): Window {
  const nextCommit = commit + interval;
  const validUntil = nextCommit + GRACE_S;
  const span = Math.max(spanFor(tracks, clock, scale), 2 * (validUntil - commit));
  const horizon = Math.max(Math.min(HORIZON_SPANS * span, MAX_HORIZON_S, MAX_TRAFFIC_AHEAD_S / clock.speed), span);
  const end = commit + horizon;
  const isForeseen = tracks.at(0)?.future !== undefined;
  return { now, commit, nextCommit, validUntil, span, horizon, end, clock, isForeseen, isReply, isUpset };
}

/** The span shortens as traffic crosses the screen faster, whether by zoom or by the speed of a replay. */
function spanFor(tracks: Track[], { speed }: Clock, scale: number): number {
  let [total, moving] = [0, 0];
  for (const { vx, vy } of tracks) {
    if (vx === 0 && vy === 0) continue;
    total += Math.sqrt(vx * vx + vy * vy);
    moving++;
  }
  const pace = (total / Math.max(moving, 1)) * scale * speed;
  return clamp(Math.min(SPAN_PX / pace, MAX_TRAFFIC_AHEAD_S / speed), MIN_SPAN_S, MAX_SPAN_S);
}
