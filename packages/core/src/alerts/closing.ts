/** Whether two targets that hold their course and speed are about to come too close. Metres and seconds. */
import { metresPerUnit, wrap } from '../geometry/mercator.ts';
import type { AlertLimits } from '../plan/settings.ts';
import type { Track } from '../tracking/track.ts';
import { FOOT, FOOT_PER_MINUTE, KNOT } from '../units.ts';

/** Altitudes wander and come in steps of 25 ft, so levels 1,000 ft apart often read closer. This share is too close. */
const VERTICAL_SHARE = 0.75;
/** Slower than this is level flight. */
const LEVEL_RATE = 300 * FOOT_PER_MINUTE;
/**
 * A climb or descent with no selected altitude may end this soon, at a clear level, or go on through the other's.
 * It alerts only if neither would keep the two apart.
 */
const SOONEST_LEVEL_OFF_S = 10;
/**
 * Below this, controllers work to 3 NM in place of 5, and turn traffic so often
 * that only a steady collision course is worth predicting far.
 */
const TERMINAL_CEILING = 15_000 * FOOT;
const TERMINAL_LATERAL_SHARE = 3 / 5;
const TERMINAL_LOOK_AHEAD_SHARE = 1 / 3;
/** Slower aircraft are on final approach, in a circuit or flying by sight, where only a near collision is news. */
const CIRCUIT_SPEED = 170 * KNOT;
const COLLISION_SHARE = 1 / 20;
/** Many feeds do not say "ground". Lower or slower than this, an aircraft is on a runway or about to be. */
const RUNWAY_CEILING = 1000 * FOOT;
const TAXI_SPEED = 40 * KNOT;
/** A track that is faster than this comes of a bad position or speed, and sweeps past everything. */
const TOP_SPEED = 1200 * KNOT;
/** A vessel is under way above this speed. Two that close more slowly are in company, like a tug and its tow. */
const UNDER_WAY = 3 * KNOT;
const IN_COMPANY = 3 * KNOT;
/** Aircraft that close more slowly are in trail or in formation. */
const IN_TRAIL = 40 * KNOT;

/** A track brought to a common instant, in world units. */
export interface Mover {
  track: Track;
  x: number;
  y: number;
  /** Seconds since its fix. */
  age: number;
}

/** Seconds until the limits are broken, and the least range. */
export interface Closing {
  after: number;
  range: number;
}

export function canAlert({ identity, motion, vx, vy }: Track): boolean {
  if (vx === 0 && vy === 0) return false;
  const { onGround, altitude = 0, speed = 0 } = motion;
  if (identity.kind === 'aircraft')
    return !onGround && altitude > RUNWAY_CEILING && speed > TAXI_SPEED && speed < TOP_SPEED;
  return identity.kind === 'vessel' && speed >= UNDER_WAY;
}

/** When the two are within `limit` of each other, if ever, and when and how near they are at their nearest. */
function passage(a: Mover, b: Mover, limit: number) {
  const metres = metresPerUnit((a.y + b.y) / 2);
  const [x, y] = [wrap(b.x - a.x) * metres, (b.y - a.y) * metres];
  const [vx, vy] = [(b.track.vx - a.track.vx) * metres, (b.track.vy - a.track.vy) * metres];
  const speed = Math.sqrt(vx * vx + vy * vy);
  const nearestAt = -(x * vx + y * vy) / speed ** 2;
  const range = Math.abs(x * vy - y * vx) / speed;
  if (!(nearestAt > 0 && range < limit)) return undefined;
  const half = Math.sqrt(limit ** 2 - range ** 2) / speed;
  return { from: Math.max(nearestAt - half, 0), to: nearestAt + half, nearestAt, range, speed };
}

export function closestApproach(a: Mover, b: Mover, limits: AlertLimits): Closing | undefined {
  const pass = passage(a, b, limits.vesselRange);
  const isDue = pass && pass.speed >= IN_COMPANY && pass.nearestAt <= limits.vesselLookAhead;
  return isDue ? { after: pass.from, range: pass.range } : undefined;
}

/** The altitude now, its rate, and for how many seconds that goes on: `otherwise`, if no selected altitude says. */
function climbOf({ track, age }: Mover, otherwise: number) {
  const { altitude = 0, verticalRate = 0, selectedAltitude } = track.motion;
  if (Math.abs(verticalRate) < LEVEL_RATE) return { altitude, rate: 0, lasts: 0 };
  const toSelected = selectedAltitude === undefined ? -1 : (selectedAltitude - altitude) / verticalRate;
  const lasts = toSelected >= 0 ? toSelected : otherwise;
  return {
    altitude: altitude + verticalRate * Math.min(age, lasts),
    rate: verticalRate,
    lasts: Math.max(lasts - age, 0),
  };
}

/** The first moment at which the lateral and the vertical limit are both broken. Pairs that are parting are left alone. */
export function lossOfSeparation(a: Mover, b: Mover, limits: AlertLimits): Closing | undefined {
  const [first, second] = [a.track.motion, b.track.motion];
  const isTerminal = Math.max(first.altitude ?? 0, second.altitude ?? 0) < TERMINAL_CEILING;
  const isSlow = Math.min(first.speed ?? 0, second.speed ?? 0) < CIRCUIT_SPEED;
  const pass = passage(a, b, limits.lateral * (!isTerminal ? 1 : isSlow ? COLLISION_SHARE : TERMINAL_LATERAL_SHARE));
  if (!pass || pass.speed < IN_TRAIL) return undefined;
  const isSteady = ({ track }: Mover) => track.turnRate === 0 && Math.abs(track.motion.verticalRate ?? 0) < LEVEL_RATE;
  const isSure = !isTerminal || (isSteady(a) && isSteady(b) && pass.range < limits.lateral * COLLISION_SHARE);
  const lookAhead = limits.lookAhead * (isSure ? 1 : TERMINAL_LOOK_AHEAD_SHARE);
  if (pass.from > lookAhead) return undefined;

  const [from, to, limit] = [pass.from, Math.min(pass.to, lookAhead), VERTICAL_SHARE * limits.vertical];
  const [ifLevelling, ifGoingOn] = [SOONEST_LEVEL_OFF_S, Infinity].map((lasts) =>
    firstAtOneLevel([climbOf(a, lasts), climbOf(b, lasts)], limit, from, to),
  );
  return ifLevelling === undefined || ifGoingOn === undefined ? undefined : { after: ifGoingOn, range: pass.range };
}

/** The first moment between `from` and `to` at which two altitudes are within `limit` of each other. */
function firstAtOneLevel(climbs: ReturnType<typeof climbOf>[], limit: number, from: number, to: number) {
  const heightAt = (time: number) => {
    const [low, high] = climbs.map(({ altitude, rate, lasts }) => altitude + rate * Math.min(time, lasts));
    return high - low;
  };
  const bends = climbs.map(({ lasts }) => lasts).filter((time) => time > from && time < to);
  const times = [from, ...bends.sort((x, y) => x - y), to];
  for (let i = 1; i < times.length; i++) {
    const [before, after] = [heightAt(times[i - 1]), heightAt(times[i])];
    if (Math.min(before, after) >= limit || Math.max(before, after) <= -limit) continue;
    const share = Math.abs(before) < limit ? 0 : (Math.abs(before) - limit) / Math.abs(after - before);
    return times[i - 1] + share * (times[i] - times[i - 1]);
  }
  return undefined;
}
