/** A trajectory is a ground track, of straight legs joined by arcs, with a speed profile along it. */
import type { Fix, Identity, LonLat, Point } from '@datablock/core';
import { compassDegrees, metresPerUnit, RADIANS, toLonLat, toWorld, wrap } from '@datablock/core';

export type TrajectoryPoint = Omit<Fix, 'id' | 'time'>;

export interface Trajectory {
  duration: number;
  at(elapsed: number): TrajectoryPoint;
}

/** A scheduled target sets out on its trajectory at `start`, and every `period` seconds before and after. */
export interface ScheduledTarget {
  identity: Identity;
  trajectory: Trajectory;
  start: number;
  period: number;
}

/** Speed is integrated in steps of constant acceleration, each of about this many seconds. */
const STEP_S = 10;
/** A step covers at least this many metres, or a target at rest would never start. */
const MIN_STEP_M = 50;

/** Returns the speed that is reached from rest within a distance, and from which a target can stop within it. */
export const speedWithin = (distance: number, acceleration: number) => Math.sqrt(2 * acceleration * distance);

/** Turns speed by distance into distance by time. The speed may be zero only at the ends. */
export function speedProfile(length: number, speedAt: (distance: number) => number) {
  const [times, distances, speeds] = [[0], [0], [speedAt(0)]];
  for (let i = 0; distances[i] < length; i++) {
    const reach = distances[i] + Math.max(speeds[i] * STEP_S, MIN_STEP_M);
    const distance = reach > length - MIN_STEP_M ? length : reach;
    distances.push(distance);
    speeds.push(speedAt(distance));
    times.push(times[i] + (2 * (distance - distances[i])) / (speeds[i] + speeds[i + 1]));
  }
  return {
    duration: times[times.length - 1],
    at(elapsed: number) {
      const i = segmentOf(times, elapsed);
      if (elapsed >= times[i + 1]) return { distance: length, speed: speeds[i + 1] };
      const since = elapsed - times[i];
      const speed = speeds[i] + ((speeds[i + 1] - speeds[i]) * since) / (times[i + 1] - times[i]);
      return { distance: distances[i] + (since * (speeds[i] + speed)) / 2, speed };
    },
  };
}

/** An arc is drawn as chords, each of which turns by at most this many radians. */
const CHORD_TURN = 2 * RADIANS;
/** Legs are cut into segments of at most this many metres, over which the map's scale is as good as constant. */
const MAX_SEGMENT_M = 20_000;

export interface Waypoint {
  position: LonLat;
  /** The turn at this waypoint has this radius in metres, or less where a leg is too short for it. */
  radius: number;
}

export interface GroundTrack {
  length: number;
  /** The turn at each waypoint ends at this distance along the track. */
  turnEnds: number[];
  at(distance: number): { lon: number; lat: number; course: number };
}

/** Finds by binary search the `i` for which the value lies between entries `i` and `i + 1` of an ascending list. */
function segmentOf(ascending: number[], value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

const angle = (from: Point, to: Point) => Math.atan2(to[1] - from[1], to[0] - from[0]);
const distanceBetween = (a: Point, b: Point) => Math.hypot(b[0] - a[0], b[1] - a[1]);
const step = ([x, y]: Point, towards: number, by: number): Point => [
  x + by * Math.cos(towards),
  y + by * Math.sin(towards),
];
const lerp = (a: Point, b: Point, share: number): Point => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];

/** Returns the arc that rounds a corner. Mercator keeps angles, so it is an arc on the ground too. */
function arc(before: Point, corner: Point, after: Point, radius: number): Point[] {
  const inbound = angle(before, corner);
  const turn = wrap(angle(corner, after) - inbound, 2 * Math.PI);
  const chords = Math.floor(Math.abs(turn) / CHORD_TURN) + 1;
  if (chords === 1) return [corner];
  const leadPerRadius = Math.tan(Math.abs(turn) / 2);
  const room = Math.min(distanceBetween(before, corner), distanceBetween(corner, after)) / 2;
  const fitted = Math.min(radius / metresPerUnit(corner[1]), room / leadPerRadius);
  const inwards = inbound + (Math.sign(turn) * Math.PI) / 2;
  const centre = step(step(corner, inbound, -fitted * leadPerRadius), inwards, fitted);
  return Array.from({ length: chords + 1 }, (_, i) => step(centre, inwards + (turn * i) / chords, -fitted));
}

export function groundTrack(waypoints: Waypoint[]): GroundTrack {
  const corners = waypoints.map(({ position }) => toWorld(...position));
  const points = [corners[0]];
  const distances = [0];
  let length = 0;

  function extendTo(end: Point) {
    const start = points[points.length - 1];
    const metres = distanceBetween(start, end) * metresPerUnit(start[1]);
    if (metres < 1) return; // Two arcs meet here.
    const segments = Math.ceil(metres / MAX_SEGMENT_M);
    for (let i = 1; i <= segments; i++) {
      length += (distanceBetween(start, end) / segments) * metresPerUnit(lerp(start, end, (i - 0.5) / segments)[1]);
      points.push(lerp(start, end, i / segments));
      distances.push(length);
    }
  }

  const turnEnds = corners.map((corner, i) => {
    const isEnd = i === 0 || i === corners.length - 1;
    (isEnd ? [corner] : arc(corners[i - 1], corner, corners[i + 1], waypoints[i].radius)).forEach(extendTo);
    return length;
  });

  function at(distance: number) {
    const i = segmentOf(distances, distance);
    const share = (distance - distances[i]) / (distances[i + 1] - distances[i]);
    const [lon, lat] = toLonLat(...lerp(points[i], points[i + 1], share));
    return { lon, lat, course: compassDegrees(angle(points[i], points[i + 1]) / RADIANS + 90) };
  }

  return { length, turnEnds, at };
}
