/** The paths along which targets are drawn, in world units and viewer time. */
import {
  clipPath,
  endOf,
  JUMP_PX,
  type Path,
  pointAt,
  positionAt,
  QUICK_BLEND_S,
  RADIANS,
  simplifyPath,
  SLOW_BLEND_S,
  SMALL_CORRECTION_PX,
  SPAN_PX,
  startOf,
  STRAY_PX,
  STRAY_SHARE,
  type Track,
  trafficTime,
  TURN_GOES_ON_S,
  type Window,
} from '@datablock/core';

/** A path is made this many horizons long, so that it need not be sent again at every step. */
const HORIZONS = 3;
const TURN_SEGMENTS = 5;
/** Shares of the span at which a drawn path is held against the expected one. */
const CHECKPOINTS = [0, 0.02, 0.1, 0.25, 0.5];

/** Where the track is expected from `window.now` on. Undefined if it is not there in that time. */
export function expectedPath(track: Track, { now, horizon, clock }: Window, scale: number): Path | undefined {
  const from = trafficTime(clock, now);
  const { future } = track;
  if (clock.speed === 0) {
    if (future && (from < startOf(future.path) || (future.ends && from > endOf(future.path)))) return undefined;
    const [x, y] = positionAt(track, from);
    return [now, x, y, now + HORIZONS * horizon, x, y];
  }
  const to = from + HORIZONS * horizon * clock.speed;
  const whole = future ? knownPath(track, future, to) : reckonedPath(track, from, to);
  const [start, end] = [Math.max(from, startOf(whole)), Math.min(to, endOf(whole))];
  if (end - start < 1e-3 * clock.speed) return undefined;
  const path = simplifyPath(clipPath(whole, start, end), STRAY_PX / 2 / scale);
  for (let i = 0; i < path.length; i += 3) path[i] = now + (path[i] - from) / clock.speed;
  return path;
}

/** Past what is known, the target goes on as on its last leg. */
function knownPath(track: Track, { path, ends }: NonNullable<Track['future']>, to: number): Path {
  const end = endOf(path);
  if (ends || end >= to) return path;
  const [x, y] = pointAt(path, end);
  const leg = Math.min(TURN_GOES_ON_S, end - startOf(path));
  const [beforeX, beforeY] = pointAt(path, end - leg);
  const [vx, vy] = leg < 1 ? [track.vx, track.vy] : [(x - beforeX) / leg, (y - beforeY) / leg];
  return [...path, to, x + vx * (to - end), y + vy * (to - end)];
}

function reckonedPath(track: Track, from: number, to: number): Path {
  if (track.identity.kind !== 'aircraft' && from >= track.coastsAt) {
    const [x, y] = positionAt(track, from);
    return [from, x, y, to, x, y];
  }
  let { time, x, y, vx, vy } = track;
  const before = Math.max(time - from, 0) + 1;
  const path = [time - before, x - vx * before, y - vy * before, time, x, y];
  if (track.turnRate !== 0) {
    const duration = TURN_GOES_ON_S / TURN_SEGMENTS;
    const angle = track.turnRate * RADIANS * duration;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let i = 0; i < TURN_SEGMENTS; i++) {
      const [nextVx, nextVy] = [vx * cos - vy * sin, vx * sin + vy * cos];
      [time, x, y] = [time + duration, x + ((vx + nextVx) / 2) * duration, y + ((vy + nextVy) / 2) * duration];
      [vx, vy] = [nextVx, nextVy];
      path.push(time, x, y);
    }
  }
  if (to > time) path.push(to, x + vx * (to - time), y + vy * (to - time));
  return path;
}

/** Whole worlds east from a path to the copy of it that is nearest to another. */
const copyNearest = (path: Path, other: Path) => Math.round(other[1] - path[1]);

function pxApart(drawn: Path, expected: Path, time: number, scale: number): number {
  const a = pointAt(drawn, time);
  const b = pointAt(expected, time);
  return Math.sqrt((b[0] + copyNearest(expected, drawn) - a[0]) ** 2 + (b[1] - a[1]) ** 2) * scale;
}

export function strays(drawn: Path, expected: Path, { commit, span, end }: Window, scale: number): boolean {
  if (Math.abs(Math.min(endOf(drawn), end) - Math.min(endOf(expected), end)) > 0.01) return true;
  if (Math.abs(Math.max(startOf(drawn), commit) - Math.max(startOf(expected), commit)) > 0.01) return true;
  return CHECKPOINTS.some(
    (share) =>
      pxApart(drawn, expected, commit + QUICK_BLEND_S + share * span, scale) > STRAY_PX + STRAY_SHARE * share * SPAN_PX,
  );
}

/** Keeps to the drawn path until the commit time, and then bends towards the expected one. */
export function bend(drawn: Path, expected: Path, { now, commit }: Window, scale: number): Path {
  const isUnderWay = (path: Path) => startOf(path) <= commit && endOf(path) > commit + QUICK_BLEND_S;
  const error = pxApart(drawn, expected, commit, scale);
  if (!isUnderWay(drawn) || !isUnderWay(expected) || error > JUMP_PX) return expected;
  const isSlow = error < SMALL_CORRECTION_PX && endOf(expected) > commit + SLOW_BLEND_S;
  const joined = commit + (isSlow ? SLOW_BLEND_S : QUICK_BLEND_S);
  const [fromX, fromY] = pointAt(drawn, commit);
  const [toX, toY] = pointAt(expected, commit);
  const copy = copyNearest(expected, drawn);
  const path = commit > now ? clipPath(drawn, now, commit) : [commit, fromX, fromY];
  // The correction fades out along the expected path, so that the turns in that are kept.
  const rest = [...clipPath(expected, commit, joined).slice(3, -3), ...clipPath(expected, joined, endOf(expected))];
  for (let i = 0; i < rest.length; i += 3) {
    const left = Math.max(joined - rest[i], 0) / (joined - commit);
    path.push(rest[i], rest[i + 1] + copy + left * (fromX - toX - copy), rest[i + 2] + left * (fromY - toY));
  }
  return path;
}
