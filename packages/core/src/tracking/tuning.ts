import type { Kind } from './report.ts';

export interface KindTuning {
  /** Seconds of silence before a track coasts and before it is dropped, unless it is known to report more rarely. */
  coastAfter: number;
  dropAfter: number;
  /** The longest silence, in seconds, across which a replay draws a target that reports rarely. */
  longestBridge: number;
  /** Metres a second. A fix that would need more is suspect. */
  topSpeed: number;
  /** Metres a second. A slower target is parked, so that position noise does not make it drift. */
  parkedBelow: number;
  /** Filters from nimble to smooth: position noise in metres, and acceleration noise in m²/s³. */
  models: { noise: number; agility: number }[];
}

export const KIND_TUNING: Record<Kind, KindTuning> = {
  // Some recordings have one fix a minute, give or take a few seconds.
  aircraft: {
    coastAfter: 15,
    dropAfter: 70,
    longestBridge: 1800,
    topSpeed: 700,
    parkedBelow: 0.7,
    models: [
      { noise: 8, agility: 10 },
      { noise: 80, agility: 2 },
      { noise: 400, agility: 0.1 },
    ],
  },
  // At anchor, AIS reports every three minutes, and may be missed twice.
  vessel: {
    coastAfter: 200,
    dropAfter: 600,
    longestBridge: 6 * 3600,
    topSpeed: 60,
    parkedBelow: 0.25,
    models: [
      { noise: 5, agility: 0.03 },
      { noise: 20, agility: 0.005 },
      { noise: 100, agility: 0.001 },
    ],
  },
  // Transit feeds refresh within 30 s, and hold positions up to 90 s old.
  vehicle: {
    coastAfter: 45,
    dropAfter: 300,
    longestBridge: 6 * 3600,
    topSpeed: 120,
    parkedBelow: 0.3,
    models: [
      { noise: 4, agility: 2 },
      { noise: 15, agility: 0.3 },
      { noise: 60, agility: 0.03 },
    ],
  },
};

/** A track coasts, and is dropped, after this many of its usual intervals between fixes. */
export const COAST_INTERVALS = 2.2;
export const DROP_INTERVALS = 3.2;
/** Seconds. No track outlives its last fix by more, and a seek reads at least this far back. */
export const LONGEST_SILENCE_S = 600;

/** Metres by which a fix may be off without being suspect, as multilateration can be. */
export const JUMP_SLACK_M = 3000;
/** So many suspect fixes in a row are a lasting move. */
export const FIXES_TO_BELIEVE_A_JUMP = 3;
