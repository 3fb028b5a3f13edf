import type { Kind } from './report.ts';

interface KindTuning {
  /** A track coasts, and is old, after so many seconds without a fix, unless it is known to report more rarely. */
  coastAfter: number;
  oldAfter: number;
  /** A replay interpolates across at most this many seconds between the fixes of a target that reports rarely. */
  maxBridge: number;
  /** A fix that would need a higher speed than this, in metres a second, is an outlier. */
  maxSpeed: number;
  /** A fix is suspect if it misses its prediction by more than this acceleration explains, plus the slack in metres. */
  manoeuvre: { acceleration: number; slack: number };
  /** Once a target has stood for this many seconds, one fix without a speed does not set it moving. */
  settlesAfter: number;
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
    oldAfter: 70,
    maxBridge: 1800,
    maxSpeed: 700,
    manoeuvre: { acceleration: 15, slack: 700 },
    settlesAfter: 0,
    parkedBelow: 0.7,
    damping: 0,
    usualMiss: 0,
  },
  // A vessel at anchor sends AIS every three minutes, and may be missed twice.
  vessel: {
    coastAfter: 200,
    oldAfter: 600,
    maxBridge: 6 * 3600,
    maxSpeed: 60,
    manoeuvre: { acceleration: 0.5, slack: 100 },
    // A ferry calls for a few minutes, and AIS has few outliers.
    settlesAfter: 240,
    parkedBelow: 0.25,
    damping: 0.3,
    usualMiss: 0.15,
  },
  // Transit feeds refresh within 30 s, and hold positions up to 90 s old.
  vehicle: {
    coastAfter: 45,
    oldAfter: 300,
    maxBridge: 6 * 3600,
    maxSpeed: 120,
    manoeuvre: { acceleration: 4, slack: 100 },
    settlesAfter: 0,
    parkedBelow: 0.3,
    damping: 0.65,
    usualMiss: 0.6,
  },
};

/** A target is dropped so many seconds after it was last heard, by its kind and by whether it was then standing. */
export type Expiry = Record<Kind, { moving: number; standing: number }>;

const untilOld = (kind: Kind) => ({ moving: KIND_TUNING[kind].oldAfter, standing: KIND_TUNING[kind].oldAfter });

export const DEFAULT_EXPIRY: Expiry = {
  aircraft: untilOld('aircraft'),
  vessel: untilOld('vessel'),
  // Phones and many trackers stop reporting while they are still.
  vehicle: { ...untilOld('vehicle'), standing: 86_400 },
};

/** Returns the seconds for which some target may outlast its last report. */
export const longestStay = (expiry: Expiry) => Math.max(...Object.values(expiry).flatMap(Object.values<number>));

/** A target last seen slower than this, in metres a second, was standing. A phone at rest often reports half as much. */
export const STANDING_SPEED = 1;
/** At most this many old targets are kept, and the oldest make way. */
export const MAX_OLD_TARGETS = 20_000;
/** A position is coarse if its stated accuracy is this many metres or worse. */
export const COARSE_M = 100;

/** Every track is old this many seconds after it was last heard, so a seek reads at least this far back in full. */
export const MAX_SILENCE_S = 600;

/** Gating accepts a fix within this many metres of the last. The extra 3 km allow for multilateration's errors. */
export const gateRadius = (kind: Kind, speed: number | undefined, seconds: number) =>
  Math.max(KIND_TUNING[kind].maxSpeed, 2 * (speed ?? 0)) * seconds + 3000;
