import type { Box } from '../geometry/box.ts';
import { clamp } from '../geometry/mercator.ts';
import { HORIZON_SPANS, MAX_HORIZON_S, MAX_SPAN_S, MIN_SPAN_S, SPAN_PX } from './tuning.ts';

/** The screen, and the viewer's rules for labels on it. Lengths are pixels. */
export interface Layout {
  view: { width: number; height: number };
  mode: 'declutter' | 'all';
  maxLabels?: number;
  symbols: 'avoid' | 'cover';
  /** The longest gap between a target and its label. */
  leader: number;
  /** The parts of the screen that panels cover. */
  covered: Box[];
}

/** The stretch of time that one step plans, in seconds of watching. */
export interface StepWindow {
  /** The step's changes take effect at `commit`, and those of the next step at `nextCommit`. */
  commit: number;
  nextCommit: number;
  /** The plan must be free of overlap until this time, even if no other step follows. */
  validUntil: number;
  /** The prediction timescale: the seconds in which typical traffic moves far enough to spoil a prediction. */
  span: number;
  /** The length and the end of the horizon, within which conflicts are found. */
  horizon: number;
  end: number;
  /** Whether paths are known, as in a replay, and not predicted. */
  isForeseen: boolean;
  /** Whether the step answers something that the viewer did. */
  userTriggered: boolean;
  /** Whether the viewer did more than pan or select, so that no conflict found earlier can be trusted. */
  layoutInvalidated: boolean;
}

/** `pace` is the traffic's mean speed in pixels a second, and `lookAhead` the most seconds for which paths are known. */
export function horizonOf(
  { commit, validUntil }: Pick<StepWindow, 'commit' | 'validUntil'>,
  pace: number,
  lookAhead: number,
): Pick<StepWindow, 'span' | 'horizon' | 'end'> {
  const natural = clamp(Math.min(SPAN_PX / pace, lookAhead), MIN_SPAN_S, MAX_SPAN_S);
  const span = Math.max(natural, 2 * (validUntil - commit));
  const horizon = Math.max(Math.min(HORIZON_SPANS * span, MAX_HORIZON_S, lookAhead), span);
  return { span, horizon, end: commit + horizon };
}
