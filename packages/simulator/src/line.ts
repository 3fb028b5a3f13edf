/** The way that a target takes over the ground: straight legs, joined by arcs. */
import {
  compassDegrees,
  type LonLat,
  metresPerUnit,
  type Point,
  RADIANS,
  toLonLat,
  toWorld,
  wrap,
} from '@datablock/core';

/** An arc is drawn as chords, each of which turns by at most this many radians. */
const CHORD_TURN = 2 * RADIANS;
/** Metres. Over a piece this long, the map's scale is as good as constant. */
const LONGEST_PIECE = 20_000;

export interface Waypoint {
  position: LonLat;
  /** Of the turn here, in metres. It is tightened where a leg is too short for it. */
  radius: number;
}

export interface Line {
  length: number;
  /** How far along the line the turn at each waypoint ends. */
  passes: number[];
  at(distance: number): { lon: number; lat: number; course: number };
}

/** The piece of an ascending list, from one entry to the next, that holds the value. */
export function pieceOf(ascending: number[], value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

const angle = (from: Point, to: Point) => Math.atan2(to[1] - from[1], to[0] - from[0]);
const apart = (a: Point, b: Point) => Math.hypot(b[0] - a[0], b[1] - a[1]);
const step = ([x, y]: Point, towards: number, by: number): Point => [
  x + by * Math.cos(towards),
  y + by * Math.sin(towards),
];
const mix = (a: Point, b: Point, share: number): Point => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];

/** The arc that cuts a corner. Mercator keeps angles, so it is an arc on the ground too. */
function arc(before: Point, corner: Point, after: Point, radius: number): Point[] {
  const inbound = angle(before, corner);
  const turn = wrap(angle(corner, after) - inbound, 2 * Math.PI);
  const chords = Math.floor(Math.abs(turn) / CHORD_TURN) + 1;
  if (chords === 1) return [corner];
  const leadPerRadius = Math.tan(Math.abs(turn) / 2);
  const room = Math.min(apart(before, corner), apart(corner, after)) / 2;
  const fitted = Math.min(radius / metresPerUnit(corner[1]), room / leadPerRadius);
  const inwards = inbound + (Math.sign(turn) * Math.PI) / 2;
  const centre = step(step(corner, inbound, -fitted * leadPerRadius), inwards, fitted);
  return Array.from({ length: chords + 1 }, (_, i) => step(centre, inwards + (turn * i) / chords, -fitted));
}

export function lineThrough(waypoints: Waypoint[]): Line {
  const corners = waypoints.map(({ position }) => toWorld(...position));
  const points = [corners[0]];
  const distances = [0];
  let length = 0;

  function extendTo(end: Point) {
    const start = points[points.length - 1];
    const metres = apart(start, end) * metresPerUnit(start[1]);
    if (metres < 1) return; // Two arcs meet here.
    const pieces = Math.ceil(metres / LONGEST_PIECE);
    for (let i = 1; i <= pieces; i++) {
      length += (apart(start, end) / pieces) * metresPerUnit(mix(start, end, (i - 0.5) / pieces)[1]);
      points.push(mix(start, end, i / pieces));
      distances.push(length);
    }
  }

  const passes = corners.map((corner, i) => {
    const isEnd = i === 0 || i === corners.length - 1;
    (isEnd ? [corner] : arc(corners[i - 1], corner, corners[i + 1], waypoints[i].radius)).forEach(extendTo);
    return length;
  });

  function at(distance: number) {
    const i = pieceOf(distances, distance);
    const share = (distance - distances[i]) / (distances[i + 1] - distances[i]);
    const [lon, lat] = toLonLat(...mix(points[i], points[i + 1], share));
    return { lon, lat, course: compassDegrees(angle(points[i], points[i + 1]) / RADIANS + 90) };
  }

  return { length, passes, at };
}
