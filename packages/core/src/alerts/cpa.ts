/** Conflicts are predicted from the closest point of approach (CPA) at constant velocity, in metres and seconds. */
import { clamp, metresPerUnit, wrap } from '../geometry/mercator.ts';
import type { Track } from '../tracking/track.ts';
import { KIND_TUNING } from '../tracking/tuning.ts';
import { FOOT, FOOT_PER_MINUTE, KNOT } from '../units.ts';

/** The limits are metres and seconds. A look-ahead of zero turns that alert off. */
export interface AlertLimits {
  lateral: number;
  vertical: number;
  lookAhead: number;
  vesselRange: number;
  vesselLookAhead: number;
}

/** Levels 1,000 ft apart often read closer, so only this share of the vertical limit counts as a conflict. */
const VERTICAL_SHARE = 0.75;
/** A climb or descent slower than this counts as level flight. */
const LEVEL_RATE = 300 * FOOT_PER_MINUTE;
/** Without a selected altitude, a climb may level off this soon or go on. If only going on conflicts, that is a caution. */
const SOONEST_LEVEL_OFF_S = 10;
/** Most climbs do level off in time, so a caution looks only this share as far ahead. */
const CAUTION_LOOK_AHEAD_SHARE = 1 / 2;
/**
 * Below this altitude, controllers separate traffic by 3 NM in place of 5, and turn it so often that only a steady
 * collision course is worth predicting far ahead.
 */
const TERMINAL_CEILING = 15_000 * FOOT;
const TERMINAL_LATERAL_SHARE = 3 / 5;
const TERMINAL_LOOK_AHEAD_SHARE = 1 / 3;
/** Aircraft below this speed are on final approach, in a circuit or flying by sight, so only a near collision alerts. */
const CIRCUIT_SPEED = 170 * KNOT;
const COLLISION_SHARE = 1 / 20;
/** Many feeds have no ground flag, so an aircraft lower or slower than this is taken to be on or near a runway. */
const RUNWAY_CEILING = 1000 * FOOT;
const TAXI_SPEED = 40 * KNOT;
/** A track faster than this comes from a bad position or speed, and would raise alerts with everything it passes. */
const MAX_SPEED = 1200 * KNOT;
/** A vessel is under way above 3 kt. Two that close more slowly are in company, like a tug and its tow. */
const UNDER_WAY_SPEED = 3 * KNOT;
const MIN_VESSEL_CLOSING_SPEED = 3 * KNOT;
/** Aircraft that close more slowly than this are in trail or in formation. */
const MIN_AIRCRAFT_CLOSING_SPEED = 40 * KNOT;

/** Tracks are compared at a common instant. The position is in world units, and `age` is the seconds since the fix. */
export interface ExtrapolatedTrack {
  track: Track;
  x: number;
  y: number;
  age: number;
}

/** A conflict infringes the limits `after` so many seconds, and `range` is the distance at the CPA. */
export type Infringement = { after: number; range: number; isCaution?: boolean };

export function canAlert({ identity, motion, vx, vy }: Track): boolean {
  if (vx === 0 && vy === 0) return false;
  const { onGround, altitude = 0, speed = 0 } = motion;
  if (identity.kind === 'aircraft')
    return !onGround && altitude > RUNWAY_CEILING && speed > TAXI_SPEED && speed < MAX_SPEED;
  return identity.kind === 'vessel' && speed >= UNDER_WAY_SPEED;
}

/** Returns the range within which two targets of a kind conflict, and the seconds for which that is predicted. */
export const limitsOf = (kind: Track['identity']['kind'], limits: AlertLimits) =>
  kind === 'aircraft'
    ? { range: limits.lateral, lookAhead: limits.lookAhead }
    : { range: limits.vesselRange, lookAhead: limits.vesselLookAhead };

/** Returns the metres beyond which no two targets can come into conflict within the look-ahead. */
export const longestReach = ({ lateral, lookAhead, vesselRange, vesselLookAhead }: AlertLimits) =>
  Math.max(lateral + 2 * MAX_SPEED * lookAhead, vesselRange + 2 * KIND_TUNING.vessel.maxSpeed * vesselLookAhead);

/** Returns the time and range of a pair's CPA and the interval within `limit`, if the CPA is ahead and that close. */
function cpa(a: ExtrapolatedTrack, b: ExtrapolatedTrack, limit: number) {
  const metres = metresPerUnit((a.y + b.y) / 2);
  const [x, y] = [wrap(b.x - a.x) * metres, (b.y - a.y) * metres];
  const [vx, vy] = [(b.track.vx - a.track.vx) * metres, (b.track.vy - a.track.vy) * metres];
  const speed = Math.sqrt(vx * vx + vy * vy);
  const timeToCpa = -(x * vx + y * vy) / speed ** 2;
  const range = Math.abs(x * vy - y * vx) / speed;
  if (!(timeToCpa > 0 && range < limit)) return undefined;
  const half = Math.sqrt(limit ** 2 - range ** 2) / speed;
  return { from: Math.max(timeToCpa - half, 0), to: timeToCpa + half, timeToCpa, range, speed };
}

/** Finds the moment at which two vessels come within range, if their CPA lies within the look-ahead. */
export function closeApproach(a: ExtrapolatedTrack, b: ExtrapolatedTrack, limits: AlertLimits) {
  const approach = cpa(a, b, limits.vesselRange);
  const isDue = approach && approach.speed >= MIN_VESSEL_CLOSING_SPEED && approach.timeToCpa <= limits.vesselLookAhead;
  return isDue ? { after: approach.from, range: approach.range } : undefined;
}

/** Returns the altitude now, its rate and the seconds to level-off, which are `otherwise` with no selected altitude. */
function verticalProfile({ track, age }: ExtrapolatedTrack, otherwise: number) {
  const { altitude = 0, verticalRate = 0, selectedAltitude } = track.motion;
  if (Math.abs(verticalRate) < LEVEL_RATE) return { altitude, rate: 0, duration: 0 };
  const toSelected = selectedAltitude === undefined ? -1 : (selectedAltitude - altitude) / verticalRate;
  const duration = toSelected >= 0 ? toSelected : otherwise;
  const climbed = verticalRate * Math.min(age, duration);
  return { altitude: altitude + climbed, rate: verticalRate, duration: Math.max(duration - age, 0) };
}

const isSteady = ({ turnRate, motion }: Track) => turnRate === 0 && Math.abs(motion.verticalRate ?? 0) < LEVEL_RATE;

/** Finds the first moment at which two aircraft break both the lateral and the vertical limit, unless they diverge. */
export function lossOfSeparation(a: ExtrapolatedTrack, b: ExtrapolatedTrack, limits: AlertLimits) {
  const [first, second] = [a.track.motion, b.track.motion];
  const isTerminal = Math.max(first.altitude ?? 0, second.altitude ?? 0) < TERMINAL_CEILING;
  const isSlow = Math.min(first.speed ?? 0, second.speed ?? 0) < CIRCUIT_SPEED;
  const approach = cpa(a, b, limits.lateral * (!isTerminal ? 1 : isSlow ? COLLISION_SHARE : TERMINAL_LATERAL_SHARE));
  if (!approach || approach.speed < MIN_AIRCRAFT_CLOSING_SPEED) return undefined;
  const isCollisionCourse = isSteady(a.track) && isSteady(b.track) && approach.range < limits.lateral * COLLISION_SHARE;
  const lookAhead = limits.lookAhead * (!isTerminal || isCollisionCourse ? 1 : TERMINAL_LOOK_AHEAD_SHARE);
  if (approach.from > lookAhead) return undefined;

  const [from, to, limit] = [approach.from, Math.min(approach.to, lookAhead), VERTICAL_SHARE * limits.vertical];
  const ifGoingOn = firstVerticalLoss(verticalProfile(a, Infinity), verticalProfile(b, Infinity), limit, from, to);
  if (ifGoingOn === undefined) return undefined;
  const soon = SOONEST_LEVEL_OFF_S;
  const isCaution =
    firstVerticalLoss(verticalProfile(a, soon), verticalProfile(b, soon), limit, from, to) === undefined;
  if (isCaution && ifGoingOn > limits.lookAhead * CAUTION_LOOK_AHEAD_SHARE) return undefined;
  return { after: ifGoingOn, range: approach.range, isCaution };
}

type VerticalProfile = ReturnType<typeof verticalProfile>;

const altitudeAt = ({ altitude, rate, duration }: VerticalProfile, time: number) =>
  altitude + rate * Math.min(time, duration);

/** Finds the first moment between `from` and `to` at which two altitudes are within `limit` of each other. */
function firstVerticalLoss(a: VerticalProfile, b: VerticalProfile, limit: number, from: number, to: number) {
  // The separation is linear between the moments at which the two level off.
  const first = clamp(Math.min(a.duration, b.duration), from, to);
  const times = [from, first, clamp(Math.max(a.duration, b.duration), from, to), to];
  for (let i = 1; i < times.length; i++) {
    const before = altitudeAt(b, times[i - 1]) - altitudeAt(a, times[i - 1]);
    const after = altitudeAt(b, times[i]) - altitudeAt(a, times[i]);
    if (Math.min(before, after) >= limit || Math.max(before, after) <= -limit) continue;
    const share = Math.abs(before) < limit ? 0 : (Math.abs(before) - limit) / Math.abs(after - before);
    return times[i - 1] + share * (times[i] - times[i - 1]);
  }
  return undefined;
}
