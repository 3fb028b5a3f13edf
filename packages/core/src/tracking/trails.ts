import { metresPerUnit, toLonLat, toWorld, wrap } from '../geometry/mercator.ts';
import type { Fix } from './report.ts';
import type { Track, Trail } from './track.ts';
import { COARSE_M, gateRadius } from './tuning.ts';

/** A trail gains a point every few seconds. A full trail is thinned, and loses its oldest points. */
const SPACING_S = 4;
const MAX_POINTS = 96;
const MAX_AGE_S = 1800;
/** All trails together get about this many points, which is 80 MB, but each gets at least the minimum. */
const POINT_BUDGET = 1_600_000;
const MIN_POINTS = 12;
/** A jump of this many world units, which is 40 km at the equator, does not break a trail. */
const MAX_JUMP = 1e-3;

/** A trail is a flat array with these numbers for each point. GAP is 1 if the target was lost before the point. */
const [TIME, X, Y, ALTITUDE, SPEED, GAP, STRIDE] = [0, 1, 2, 3, 4, 5, 6];

export class TrailStore {
  readonly #points = new Map<string, number[]>();

  /** `previous` is the target's track before this one. */
  add(track: Track, previous: Track | undefined): void {
    const { id } = track.identity;
    let points = this.#points.get(id);
    if (!points) this.#points.set(id, (points = []));
    const { outliersSince } = track;
    if (outliersSince !== undefined) while (lastTimeOf(points) >= outliersSince) points.length -= STRIDE;
    const isGap = previous !== undefined && outliersSince === undefined && isGapBetween(previous, track);
    if (!isGap && track.time - lastTimeOf(points) < SPACING_S) return;
    const point = [
      track.time,
      track.x,
      track.y,
      track.motion.altitude ?? NaN,
      track.motion.speed ?? NaN,
      isGap ? 1 : 0,
    ];
    // Pushed one at a time, the numbers of a short trail fill V8's array. Pushed together, they leave a quarter unused.
    for (const value of point) points.push(value);
    this.#limit(track, points);
  }

  /** Puts a fix that is older than the target's track in its place, if the trail has a hole there and it is no outlier. */
  insert({ time, lon, lat, altitude = NaN, speed = NaN, accuracy = 0 }: Fix, track: Track): void {
    const points = this.#points.get(track.identity.id);
    if (!points || accuracy >= COARSE_M) return;
    let at = points.length;
    while (at > 0 && points[at - STRIDE + TIME] > time) at -= STRIDE;
    const secondsTo = (point: number) => Math.abs(points[point + TIME] - time);
    const neighbours = [at - STRIDE, at].filter((point) => point >= 0 && point < points.length);
    if (neighbours.some((point) => secondsTo(point) < SPACING_S)) return;
    const [x, y] = toWorld(lon, lat);
    const metresTo = (point: number) =>
      Math.hypot(wrap(points[point + X] - x), points[point + Y] - y) * metresPerUnit(y);
    const isReachable = (point: number) =>
      metresTo(point) <= gateRadius(track.identity.kind, speed || 0, secondsTo(point));
    if (!neighbours.every(isReachable)) return;

    const gapTo = (point: number) => Number(secondsTo(point) > track.oldAt - track.heardAt);
    if (at < points.length) points[at + GAP] = gapTo(at);
    points.splice(at, 0, time, x, y, altitude, speed, gapTo(at - STRIDE));
    this.#limit(track, points);
  }

  #limit({ time }: Track, points: number[]): void {
    const maxPoints = Math.max(Math.min(MAX_POINTS, POINT_BUDGET / this.#points.size), MIN_POINTS);
    if (points.length > maxPoints * STRIDE) thin(points, time - MAX_AGE_S);
  }

  delete(id: string): void {
    this.#points.delete(id);
  }

  /** Returns a target's trail, starting at its last point that is no later than `since`. */
  get(id: string, since = -Infinity): Trail | undefined {
    const points = this.#points.get(id);
    if (!points) return undefined;
    const trail: Trail = { id, times: [], lons: [], lats: [], altitudes: [], speeds: [], gaps: [] };
    for (let i = 0; i < points.length; i += STRIDE) {
      if (points[i + STRIDE + TIME] <= since) continue;
      const [lon, lat] = toLonLat(points[i + X], points[i + Y]);
      if (points[i + GAP] && trail.times.length > 0) trail.gaps.push(trail.times.length);
      trail.times.push(points[i + TIME]);
      trail.lons.push(lon);
      trail.lats.push(lat);
      trail.altitudes.push(points[i + ALTITUDE]);
      trail.speeds.push(points[i + SPEED]);
    }
    return trail;
  }
}

const lastTimeOf = (points: number[]) => (points.length > 0 ? points[points.length - STRIDE + TIME] : -Infinity);

/** A trail has a gap where the track coasted, or where it jumped further than its speed explains. */
function isGapBetween(a: Track, b: Track): boolean {
  const silence = b.time - a.time;
  if (silence > Math.max(a.coastsAt - a.time, b.coastsAt - b.time)) return true;
  const reach = MAX_JUMP + 3 * silence * Math.sqrt(Math.max(a.vx ** 2 + a.vy ** 2, b.vx ** 2 + b.vy ** 2));
  return wrap(b.x - a.x) ** 2 + (b.y - a.y) ** 2 > reach ** 2;
}

/** Drops the quarter of the points that leave the smallest holes for their age, and the oldest before `since`. */
function thin(points: number[], since: number): void {
  const count = points.length / STRIDE;
  const time = (i: number) => points[i * STRIDE + TIME];
  const candidates: { index: number; importance: number }[] = [];
  for (let i = 1; i < count - 1; i += 2) {
    const bordersGap = points[i * STRIDE + GAP] || points[(i + 1) * STRIDE + GAP];
    if (!bordersGap)
      candidates.push({ index: i, importance: (time(i + 1) - time(i - 1)) / Math.sqrt(time(count - 1) - time(i)) });
  }
  const isDropped = new Uint8Array(count);
  for (const { index } of candidates.sort((a, b) => a.importance - b.importance).slice(0, count / 4))
    isDropped[index] = 1;
  let length = 0;
  for (let i = candidates.length > 0 ? 0 : 2; i < count; i++) {
    if (isDropped[i] || (time(i) < since && i < count / 4)) continue;
    for (let field = 0; field < STRIDE; field++) points[length++] = points[i * STRIDE + field];
  }
  points.length = length;
}
