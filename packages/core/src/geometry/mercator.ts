/** Web Mercator in world units: x runs east from 0 to 1, and y south from 0 to 1. */

export type Point = [x: number, y: number];
export type LonLat = [lon: number, lat: number];
export type Bounds = [west: number, south: number, east: number, north: number];

export const EARTH_RADIUS_M = 6_371_008.8;
export const RADIANS = Math.PI / 180;
/** Web Mercator ends at this latitude, and a target nearer to a pole is drawn on the world's edge. */
export const MAX_LATITUDE = 85.051129;

export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

/** Wraps a difference of angles or longitudes to the shorter way round, within half a period of zero. */
export const wrap = (difference: number, period = 1) => difference - period * Math.round(difference / period);

export const compassDegrees = (degrees: number) => ((degrees % 360) + 360) % 360;

export function toWorld(lon: number, lat: number): Point {
  const north = Math.atanh(Math.sin(clamp(lat, -MAX_LATITUDE, MAX_LATITUDE) * RADIANS));
  return [lon / 360 + 0.5, 0.5 - north / (2 * Math.PI)];
}

export function toLonLat(x: number, y: number): LonLat {
  return [wrap(x - 0.5) * 360, Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS];
}

/** Returns the metres on the ground in one world unit, at the latitude of `y`. */
export const metresPerUnit = (y: number) => (2 * Math.PI * EARTH_RADIUS_M) / Math.cosh((0.5 - y) * 2 * Math.PI);

/** Returns the great-circle range in metres, and the initial bearing in degrees. */
export function rangeAndBearing([lon1, lat1]: LonLat, [lon2, lat2]: LonLat): { range: number; bearing: number } {
  const [a, b, turn] = [lat1 * RADIANS, lat2 * RADIANS, (lon2 - lon1) * RADIANS];
  const east = Math.cos(b) * Math.sin(turn);
  const north = Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(turn);
  const up = Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(turn);
  return {
    range: EARTH_RADIUS_M * Math.atan2(Math.hypot(east, north), up),
    bearing: compassDegrees(Math.atan2(east, north) / RADIANS),
  };
}

/** Returns the place `range` metres away along the great circle that starts on `bearing`. */
export function destination([lon, lat]: LonLat, bearing: number, range: number): LonLat {
  const [from, course, arc] = [lat * RADIANS, bearing * RADIANS, range / EARTH_RADIUS_M];
  const sinLat = Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(course);
  const turn = Math.atan2(Math.sin(course) * Math.sin(arc) * Math.cos(from), Math.cos(arc) - Math.sin(from) * sinLat);
  return [wrap(lon + turn / RADIANS, 360), Math.asin(clamp(sinLat, -1, 1)) / RADIANS];
}
