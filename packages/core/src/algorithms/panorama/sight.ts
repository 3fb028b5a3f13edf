/** Traffic as it looks from a place on the ground. The earth is a ball through that place, and light goes straight. */
import { EARTH_RADIUS_M, type LonLat, RADIANS, rangeAndBearing, toLonLat } from '../../geometry/mercator.ts';
import { endOf, pointAt, startOf } from '../../geometry/path.ts';
import type { PlannedTarget } from '../../plan/frame.ts';
import { NAUTICAL_MILE } from '../../units.ts';

/** The eye above the ground, in metres: a control tower's cab. */
const EYE_HEIGHT_M = 50;
/** How far the tower sees: as far as an approach radar. */
export const TOWER_RANGE_M = 60 * NAUTICAL_MILE;
/** A target this far away has half the claim of one at hand. */
const HALF_CLAIM_M = 30_000;
/** The share of its claim that is left to a target behind the horizon, and to an aircraft on the ground. */
const HIDDEN_CLAIM = 0.25;
const GROUND_CLAIM = 0.5;

/** `elevation` is the ground's, in metres above the sea. */
export interface Observer {
  lon: number;
  lat: number;
  elevation: number;
}

export interface Sighting {
  target: PlannedTarget;
  /** Degrees from true north, and above the level. */
  azimuth: number;
  elevation: number;
  /** The azimuth so many seconds later. */
  azimuthIn: (seconds: number) => number;
  /** Metres along the ground. */
  range: number;
  /** `hidden` is behind the horizon. An aircraft with no altitude is `unknown`. Both are given the horizon's elevation. */
  visibility: 'seen' | 'hidden' | 'unknown';
  /** Its claim to a label. */
  weight: number;
}

/** The angle at the earth's centre from something this high to its horizon. */
const arcToHorizon = (height: number) => Math.acos(EARTH_RADIUS_M / (EARTH_RADIUS_M + height));

/** The horizon lies a little below the level. */
export const HORIZON_DEGREES = -arcToHorizon(EYE_HEIGHT_M) / RADIANS;

/** Degrees above the level of something `range` metres away and `height` metres above the ground. */
function elevationOf(range: number, height: number): number {
  const [arc, radius] = [range / EARTH_RADIUS_M, EARTH_RADIUS_M + height];
  return Math.atan2(radius * Math.cos(arc) - EARTH_RADIUS_M - EYE_HEIGHT_M, radius * Math.sin(arc)) / RADIANS;
}

/**
 * The targets within range at a viewer time, and urgent ones from anywhere.
 * `altitudeOf` may smooth the steps in which altitudes arrive.
 */
export function sightTargets(
  targets: Iterable<PlannedTarget>,
  time: number,
  stand: Observer,
  altitudeOf = (target: PlannedTarget) => target.state.altitude,
): Sighting[] {
  const here: LonLat = [stand.lon, stand.lat];
  const sightings: Sighting[] = [];
  for (const target of targets) {
    const { path, identity, state } = target;
    if (time < startOf(path) || time > endOf(path)) continue;
    const placeIn = (seconds: number) => rangeAndBearing(here, toLonLat(...pointAt(path, time + seconds)));
    const { range, bearing: azimuth } = placeIn(0);
    const isUrgent = target.weight > 1;
    if (range > TOWER_RANGE_M && !isUrgent) continue;

    const isAloft = identity.kind === 'aircraft' && !state.onGround;
    const altitude = isAloft ? altitudeOf(target) : stand.elevation;
    // A pressure altitude can be below the ground.
    const height = Math.max((altitude ?? 0) - stand.elevation, 0);
    const isHidden = range / EARTH_RADIUS_M > arcToHorizon(EYE_HEIGHT_M) + arcToHorizon(height);
    const visibility = altitude === undefined ? 'unknown' : isHidden ? 'hidden' : 'seen';
    const elevation = visibility === 'seen' ? elevationOf(range, height) : HORIZON_DEGREES;
    const share = visibility === 'hidden' ? HIDDEN_CLAIM : state.onGround ? GROUND_CLAIM : 1;
    const weight = target.weight * (isUrgent ? 1 : share / (1 + range / HALF_CLAIM_M));
    const azimuthIn = (seconds: number) => placeIn(seconds).bearing;
    sightings.push({ target, azimuth, azimuthIn, elevation, range, visibility, weight });
  }
  return sightings;
}
