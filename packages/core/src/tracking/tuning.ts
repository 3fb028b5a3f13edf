import type { Kind } from './report.ts';

interface KindTuning {
  /** A track coasts, and is dropped, after so many seconds without a fix, unless it is known to report more rarely. */
  coastAfter: number;
  dropAfter: number;
  /** A replay interpolates across at most this many seconds between the fixes of a target that reports rarely. */
  maxBridge: number;
  /** A fix that would need a higher speed than this, in metres a second, is an outlier. */
  maxSpeed: number;
  /** A target slower than this, in metres a second, counts as parked, so that position noise does not move it. */
  parkedBelow: number;
  /** Dead reckoning gives up this share of a velocity that has been missing the next fix by the whole distance moved. */
  damping: number;
  /** Until a track has a record of its own, its velocity is expected to miss by this share of the distance moved. */
  usualMiss: number;
}

export const KIND_TUNING: Record<Kind, KindTuning> = {
  // Some recordings of aircraft have one fix a minute, give or take a few seconds.
  aircraft: {
    coastAfter: 15,
    dropAfter: 70,
    maxBridge: 1800,
    maxSpeed: 700,
    parkedBelow: 0.7,
    damping: 0,
    usualMiss: 0,
  },
  // A vessel at anchor sends AIS every three minutes, and may be missed twice.
  vessel: {
    coastAfter: 200,
    dropAfter: 600,
    maxBridge: 6 * 3600,
    maxSpeed: 60,
    parkedBelow: 0.25,
    damping: 0.3,
    usualMiss: 0.15,
  },
  // Transit feeds refresh within 30 s, and hold positions up to 90 s old.
  vehicle: {
    coastAfter: 45,
    dropAfter: 300,
    maxBridge: 6 * 3600,
    maxSpeed: 120,
    parkedBelow: 0.3,
    damping: 0.65,
    usualMiss: 0.6,
  },
};

/** No track outlives its last fix by more seconds than this, so a seek reads at least this far back. */
export const MAX_SILENCE_S = 600;

/** Gating accepts a fix within this many metres of the last. The extra 3 km allow for multilateration's errors. */
export const gateRadius = (kind: Kind, speed: number | undefined, seconds: number) =>
  Math.max(KIND_TUNING[kind].maxSpeed, 2 * (speed ?? 0)) * seconds + 3000;
