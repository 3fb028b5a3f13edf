import type { Point } from './mercator.ts';

/**
 * Piecewise linear motion, as time, x, y, time, x, y... with at least two vertices and rising times.
 * In world units x is continuous, so it leaves 0 to 1 across the antimeridian.
 */
export type Path = number[];

export const startOf = (path: Path) => path[0];
export const endOf = (path: Path) => path[path.length - 3];

/** Returns the index of the vertex that starts the segment holding `time`, which is not before vertex `from`. */
export function segmentAt(path: Path, time: number, from = 0): number {
  let i = from;
  while (i + 6 < path.length && path[i + 3] <= time) i += 3;
  return i;
}

/** Interpolates x (axis 1) or y (axis 2) on the segment that starts at vertex `i`, clamped to the segment's ends. */
export function along(path: Path, i: number, time: number, axis: 1 | 2): number {
  const share = Math.min(Math.max((time - path[i]) / (path[i + 3] - path[i]), 0), 1);
  return path[i + axis] + (path[i + 3 + axis] - path[i + axis]) * share;
}

/** A time before or after the path gives the path's nearest end. */
export function pointAt(path: Path, time: number): Point {
  const i = segmentAt(path, time);
  return [along(path, i, time, 1), along(path, i, time, 2)];
}

/** Returns the part of a path between two times, of which `to` must be the later. */
export function clipPath(path: Path, from: number, to: number): Path {
  const first = segmentAt(path, from);
  const last = segmentAt(path, to, first);
  const clipped = [from, along(path, first, from, 1), along(path, first, from, 2)];
  for (let i = 0; i < path.length && path[i] < to; i += 3)
    if (path[i] > from) clipped.push(path[i], path[i + 1], path[i + 2]);
  clipped.push(to, along(path, last, to, 1), along(path, last, to, 2));
  return clipped;
}

/** Douglas-Peucker in time: at no instant is the result further than `tolerance` from the original. */
export function simplifyPath(path: Path, tolerance: number): Path {
  if (path.length === 6) return path.slice();
  const kept = path.slice(0, 3);
  const ends = [path.length - 3];
  for (let a = 0; ends.length > 0;) {
    const b = ends[ends.length - 1];
    let [worst, worstError] = [0, tolerance * tolerance];
    for (let i = a + 3; i < b; i += 3) {
      const share = (path[i] - path[a]) / (path[b] - path[a]);
      const dx = path[a + 1] + (path[b + 1] - path[a + 1]) * share - path[i + 1];
      const dy = path[a + 2] + (path[b + 2] - path[a + 2]) * share - path[i + 2];
      if (dx * dx + dy * dy > worstError) [worst, worstError] = [i, dx * dx + dy * dy];
    }
    if (worst > 0) {
      ends.push(worst);
    } else {
      kept.push(path[b], path[b + 1], path[b + 2]);
      a = b;
      ends.pop();
    }
  }
  return kept;
}
