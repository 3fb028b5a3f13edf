/** A prediction becomes the path that is drawn, in world units and viewer time, and corrections are blended in. */
import {
  along,
  clipPath,
  type Clock,
  DEFAULT_LABELER_OPTIONS,
  endOf,
  type Path,
  pointAt,
  positionAt,
  predictedPath,
  segmentAt,
  simplifyPath,
  startOf,
  type Track,
  trafficTime,
} from '@datablock/core';

/** A step's times are in seconds of watching. Its changes take effect at `commit`, and its horizon closes at `end`. */
type PathWindow = Record<'now' | 'commit' | 'end' | 'horizon' | 'timescale', number> & { clock: Clock };

/** A path is made this many horizons long, so that it need not be sent again at every step. */
const HORIZONS = 3;
/** A drawn path is compared with the expected one at these fractions of the prediction timescale. */
const CHECKPOINTS = [0, 0.02, 0.1, 0.25, 0.5];
/** A drawn path is corrected once it is off by these pixels, plus this share of the distance that traffic moves. */
const [STRAY_PX, STRAY_SHARE] = [0.5, 0.1];
/** Typical traffic moves about this far in one timescale. */
const TIMESCALE_PX = DEFAULT_LABELER_OPTIONS.timescalePx;
/** A small correction is blended in slowly and a larger one quickly. Beyond `JUMP_PX` the target jumps. */
const [SMALL_CORRECTION_PX, JUMP_PX] = [3, 300];
const [SLOW_BLEND_S, QUICK_BLEND_S] = [4, 1];

/** Returns the path on which a target is expected from now on, or undefined if it is absent for all that time. */
export function expectedPath(track: Track, { now, horizon, clock }: PathWindow, scale: number): Path | undefined {
  const from = trafficTime(clock, now);
  const { future } = track;
  if (clock.speed === 0) {
    if (future && (from < startOf(future.path) || (future.ends && from > endOf(future.path)))) return undefined;
    const [x, y] = positionAt(track, from);
    return [now, x, y, now + HORIZONS * horizon, x, y];
  }
  const to = from + HORIZONS * horizon * clock.speed;
  const whole = predictedPath(track, from, to);
  const start = Math.max(from, startOf(whole));
  const end = Math.min(to, endOf(whole));
  if (end - start < 1e-3 * clock.speed) return undefined;
  const path = simplifyPath(clipPath(whole, start, end), STRAY_PX / 2 / scale);
  for (let i = 0; i < path.length; i += 3) path[i] = now + (path[i] - from) / clock.speed;
  return path;
}

/** The map repeats to the east and west. Adding this many worlds to a path brings it nearest to another. */
const worldOffset = (path: Path, other: Path) => Math.round(other[1] - path[1]);

function distancePx(drawn: Path, expected: Path, time: number, scale: number): number {
  const i = segmentAt(drawn, time);
  const j = segmentAt(expected, time);
  const dx = along(expected, j, time, 1) + worldOffset(expected, drawn) - along(drawn, i, time, 1);
  const dy = along(expected, j, time, 2) - along(drawn, i, time, 2);
  return Math.sqrt(dx * dx + dy * dy) * scale;
}

/** Tells whether a drawn path is so far from the expected one that it must be corrected. */
export function strays(drawn: Path, expected: Path, { commit, timescale, end }: PathWindow, scale: number): boolean {
  if (Math.abs(Math.min(endOf(drawn), end) - Math.min(endOf(expected), end)) > 0.01) return true;
  if (Math.abs(Math.max(startOf(drawn), commit) - Math.max(startOf(expected), commit)) > 0.01) return true;
  return CHECKPOINTS.some(
    (share) =>
      distancePx(drawn, expected, commit + QUICK_BLEND_S + share * timescale, scale) >
      STRAY_PX + STRAY_SHARE * share * TIMESCALE_PX,
  );
}

/** Returns a path that follows the drawn one until the commit time, and then blends into the expected one. */
export function bend(drawn: Path, expected: Path, { now, commit }: PathWindow, scale: number): Path {
  const isUnderWay = (path: Path) => startOf(path) <= commit && endOf(path) > commit + QUICK_BLEND_S;
  const error = distancePx(drawn, expected, commit, scale);
  if (!isUnderWay(drawn) || !isUnderWay(expected) || error > JUMP_PX) return expected;
  const isSlow = error < SMALL_CORRECTION_PX && endOf(expected) > commit + SLOW_BLEND_S;
  const blendEnd = commit + (isSlow ? SLOW_BLEND_S : QUICK_BLEND_S);
  const [fromX, fromY] = pointAt(drawn, commit);
  const [toX, toY] = pointAt(expected, commit);
  const offset = worldOffset(expected, drawn);
  const path = commit > now ? clipPath(drawn, now, commit) : [commit, fromX, fromY];
  // The correction fades out along the expected path, so that its turns are kept.
  const rest = [...clipPath(expected, commit, blendEnd).slice(3, -3), ...clipPath(expected, blendEnd, endOf(expected))];
  for (let i = 0; i < rest.length; i += 3) {
    const left = Math.max(blendEnd - rest[i], 0) / (blendEnd - commit);
    path.push(rest[i], rest[i + 1] + offset + left * (fromX - toX - offset), rest[i + 2] + left * (fromY - toY));
  }
  return path;
}
