import { toLonLat, wrap } from '../geometry/mercator.ts';
import type { Track, Trail } from './track.ts';

/** A trail gains a point every few seconds. A full trail is thinned, and loses its oldest points. */
const SPACING_S = 4;
const MAX_POINTS = 96;
const MAX_AGE_S = 1800;
/** So that a hundred thousand targets fit in memory, all trails together get about this many points. */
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
    const isGap = previous !== undefined && isGapBetween(previous, track);
    if (!isGap && track.time - points[points.length - STRIDE + TIME] < SPACING_S) return;
    points.push(track.time, track.x, track.y, track.motion.altitude ?? NaN, track.motion.speed ?? NaN, isGap ? 1 : 0);
    const maxPoints = Math.max(Math.min(MAX_POINTS, POINT_BUDGET / this.#points.size), MIN_POINTS);
    if (points.length > maxPoints * STRIDE) this.#points.set(id, thinned(points, track.time - MAX_AGE_S));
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

/** A trail has a gap where the track coasted, or where it jumped further than its speed explains. */
function isGapBetween(a: Track, b: Track): boolean {
  const silence = b.time - a.time;
  if (silence > Math.max(a.coastsAt - a.time, b.coastsAt - b.time)) return true;
  const reach = MAX_JUMP + 3 * silence * Math.max(Math.hypot(a.vx, a.vy), Math.hypot(b.vx, b.vy));
  return Math.hypot(wrap(b.x - a.x), b.y - a.y) > reach;
}

/** Drops the quarter of the points that leave the smallest holes for their age, and the oldest before `since`. */
function thinned(points: number[], since: number): number[] {
  const count = points.length / STRIDE;
  const time = (i: number) => points[i * STRIDE + TIME];
  const importance = (i: number) => (time(i + 1) - time(i - 1)) / Math.sqrt(time(count - 1) - time(i));
  const bordersGap = (i: number) => points[i * STRIDE + GAP] || points[(i + 1) * STRIDE + GAP];
  const candidates: number[] = [];
  for (let i = 1; i < count - 1; i += 2) if (!bordersGap(i)) candidates.push(i);
  const dropped = new Set(candidates.sort((a, b) => importance(a) - importance(b)).slice(0, count / 4));
  const kept: number[] = [];
  for (let i = dropped.size > 0 ? 0 : 2; i < count; i++)
    if (!dropped.has(i) && (time(i) >= since || i >= count / 4))
      kept.push(...points.slice(i * STRIDE, (i + 1) * STRIDE));
  return kept;
}
