/** Projects traffic to azimuth and elevation from an observer. The earth is a sphere, and refraction is ignored. */
import { compassDegrees, EARTH_RADIUS_M, RADIANS, rangeAndBearing, toLonLat, wrap } from '../geometry/mercator.ts';
import { endOf, pointAt, startOf } from '../geometry/path.ts';
import { URGENT_WEIGHT } from '../labeler/label.ts';
import type { PlannedTarget } from '../plan/frame.ts';
import { WEIGHTS } from '../profile/priority.ts';
import { NAUTICAL_MILE } from '../units.ts';
import type { LiveSite } from './row-values.ts';

/** The observer's eye is this far above the ground, as in a control tower's cab. */
const EYE_HEIGHT_M = 50;
/** The tower sees as far as an approach radar does. */
export const TOWER_RANGE_M = 60 * NAUTICAL_MILE;
/** A target this far away has half the weight of one at the observer. */
const HALF_WEIGHT_RANGE_M = 30_000;
/** A target behind the horizon, and an aircraft on the ground, keep only these shares of their weight. */
const HIDDEN_SHARE = 0.25;
const GROUND_SHARE = 0.5;

/** `elevation` is the ground's, in metres above the sea. */
export interface Observer {
  lon: number;
  lat: number;
  elevation: number;
}

export interface Sighting {
  target: PlannedTarget;
  /** The azimuth is in degrees from true north, and the elevation in degrees above the horizontal. */
  azimuth: number;
  elevation: number;
  /** Predicts the azimuth some seconds later. */
  azimuthIn: (seconds: number) => number;
  /** The range is in metres along the ground. */
  range: number;
  /** A target behind the horizon is `hidden`, and one with no altitude `unknown`. Both get the horizon's elevation. */
  visibility: 'seen' | 'hidden' | 'unknown';
  /** Where not all labels fit, heavier targets keep theirs. */
  weight: number;
}

/** Returns the angle at the earth's centre between a point at this height and its horizon. */
const arcToHorizon = (height: number) => Math.acos(EARTH_RADIUS_M / (EARTH_RADIUS_M + height));

/** The horizon dips a little below the horizontal. */
export const HORIZON_DEGREES = -arcToHorizon(EYE_HEIGHT_M) / RADIANS;

/** Returns the elevation in degrees of a point `range` metres away and `height` metres above the ground. */
export function elevationOf(range: number, height: number): number {
  const [arc, radius] = [range / EARTH_RADIUS_M, EARTH_RADIUS_M + height];
  return Math.atan2(radius * Math.cos(arc) - EARTH_RADIUS_M - EYE_HEIGHT_M, radius * Math.sin(arc)) / RADIANS;
}

/**
 * Returns the targets within range at a viewer time, and urgent ones from anywhere.
 * `altitudeOf` may smooth the steps in which altitudes arrive.
 */
export function sightTargets(
  targets: Iterable<PlannedTarget>,
  time: number,
  observer: Observer,
  altitudeOf = (target: PlannedTarget) => target.state.altitude,
): Sighting[] {
  const here: [lon: number, lat: number] = [observer.lon, observer.lat];
  const sightings: Sighting[] = [];
  for (const target of targets) {
    const { path, identity, state } = target;
    if (time < startOf(path) || time > endOf(path)) continue;
    const placeIn = (seconds: number) => rangeAndBearing(here, toLonLat(...pointAt(path, time + seconds)));
    const { range, bearing: azimuth } = placeIn(0);
    const isUrgent = target.weight >= URGENT_WEIGHT;
    if (range > TOWER_RANGE_M && !isUrgent) continue;

    const isAloft = identity.kind === 'aircraft' && !state.onGround;
    const altitude = isAloft ? altitudeOf(target) : observer.elevation;
    // A pressure altitude can be below the ground.
    const height = Math.max((altitude ?? 0) - observer.elevation, 0);
    const isHidden = range / EARTH_RADIUS_M > arcToHorizon(EYE_HEIGHT_M) + arcToHorizon(height);
    const visibility = altitude === undefined ? 'unknown' : isHidden ? 'hidden' : 'seen';
    const elevation = visibility === 'seen' ? elevationOf(range, height) : HORIZON_DEGREES;
    const share = visibility === 'hidden' ? HIDDEN_SHARE : state.onGround ? GROUND_SHARE : 1;
    // From a tower the apron matters too, so being in the air does not outrank it as it does on the map.
    const usual = Math.min(target.weight, WEIGHTS.moving);
    const weight = isUrgent ? target.weight : usual * (share / (1 + range / HALF_WEIGHT_RANGE_M));
    const azimuthIn = (seconds: number) => placeIn(seconds).bearing;
    sightings.push({ target, azimuth, azimuthIn, elevation, range, visibility, weight });
  }
  return sightings;
}

/** Labels are laid out this far beyond the screen, so that a pan finds them in place. */
const MARGIN_PX = 200;

/** The direction of view and the field of view are in degrees, and the screen's width is in pixels. */
export interface PanoramaViewport {
  azimuth: number;
  fieldOfView: number;
  width: number;
}

export const screenX = ({ azimuth, fieldOfView, width }: PanoramaViewport, towards: number) =>
  width * (0.5 + wrap(towards - azimuth, 360) / fieldOfView);

/** `x` is in the layout's pixels, and `screenX` on the screen. */
type SightedSite = LiveSite & { sighting: Sighting; screenX: number };

/** Returns the sites on and near the screen. If that stretch would wrap round, it gives the whole ring and a period. */
export function sitesInViewport(
  sightings: readonly Sighting[],
  viewport: PanoramaViewport,
  widthOf: (sighting: Sighting) => number,
): { sites: SightedSite[]; period: number | undefined } {
  const pxPerDegree = viewport.width / viewport.fieldOfView;
  const period = 360 * pxPerDegree < viewport.width + 2 * MARGIN_PX ? 360 * pxPerDegree : undefined;
  const inLayout = (azimuth: number) => (period ? compassDegrees(azimuth) * pxPerDegree : screenX(viewport, azimuth));
  const pxOutside = (azimuth: number) => Math.abs(screenX(viewport, azimuth) - viewport.width / 2) - viewport.width / 2;
  const sites = sightings.flatMap((sighting) => {
    if (pxOutside(sighting.azimuth) > MARGIN_PX) return [];
    return {
      id: sighting.target.identity.id,
      x: inLayout(sighting.azimuth),
      xIn(seconds: number) {
        const azimuth = sighting.azimuthIn(seconds);
        return pxOutside(azimuth) > 0 ? undefined : inLayout(azimuth);
      },
      w: widthOf(sighting),
      weight: sighting.weight,
      sighting,
      screenX: screenX(viewport, sighting.azimuth),
    };
  });
  return { sites, period };
}
