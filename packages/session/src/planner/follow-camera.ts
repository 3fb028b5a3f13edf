import {
  along,
  clamp,
  clipPath,
  endOf,
  type Path,
  pointAt,
  RADIANS,
  segmentAt,
  type Settings,
  simplifyPath,
  startOf,
  type StepWindow,
  type Track,
  Viewport,
  WORLD_PX_AT_ZOOM_0,
  wrap,
} from '@datablock/core';
import type { Update } from '@datablock/proto';
import { expectedPath } from './path-smoothing.ts';
import type { PathContext, Target } from './target-table.ts';

/** The bearing lags the course by this many seconds. */
const BEARING_LAG_S = 1.5;
/** The view turns by at most this many degrees a second, which the eye can follow. */
const MAX_TURN_RATE = 30;
/** The planned bearing may miss the course by this many degrees. */
const BEARING_TOLERANCE = 1;
/**
 * On a turning screen targets move on arcs, and the planner takes chords. Over this many degrees a chord between
 * two neighbours is off by a tenth of a pixel, well within the room that labels keep.
 */
const CHORD_DEGREES = 4;
const SAMPLE_S = 0.5;
/** The course is read from a path simplified at this scale, so that it is the same at every zoom. */
const FINE_SCALE = WORLD_PX_AT_ZOOM_0 * 2 ** 16;

/** The view as a path: fixed, or centred on a target and perhaps turning with it. It turns world paths into pixels. */
export class FollowCamera {
  #viewport: Viewport | undefined;
  #followed: { key: number; path: Path; track: Track } | undefined;
  /** The bearing over time, as a path whose x is unwrapped degrees. It is empty unless the view is heading-up. */
  #bearings: Path = [];

  get path(): Update['camera'] {
    return this.#followed && { key: this.#followed.key, bearings: this.#bearings };
  }

  fork(): FollowCamera {
    const fork = new FollowCamera();
    [fork.#viewport, fork.#followed, fork.#bearings] = [this.#viewport, this.#followed, this.#bearings];
    return fork;
  }

  /** Returns whether the view's motion has changed, so that every path on the screen must be made anew. */
  aim({ view, headingUp }: Settings, target: Target | undefined, window: PathContext & StepWindow): boolean {
    const [before, bearings] = [this.#followed, this.#bearings];
    const isSameView = view === this.#viewport?.view;
    if (!isSameView) this.#viewport = new Viewport(view);
    this.#followed = target && { key: target.label.key, path: target.path, track: target.track };
    if (!target || !headingUp) {
      if (bearings.length > 0) this.#bearings = [];
    } else if (
      bearings.length === 0 ||
      window.userTriggered ||
      target.track !== before?.track ||
      endOf(bearings) < window.end
    ) {
      const kept = target.label.key === before?.key ? bearings : [];
      const next = bearingsOf(target.track, kept, view.bearing, window);
      if (kept.length === 0 || endOf(kept) < window.end || differ(kept, next, window)) this.#bearings = next;
    }
    return !isSameView || this.#followed?.path !== before?.path || this.#bearings !== bearings;
  }

  toScreen(path: Path): Path {
    const viewport = this.#viewport;
    if (!viewport) throw new Error('The camera has not been aimed');
    if (this.#followed) return this.#seenFrom(this.#followed.path, path, viewport);
    const screen = path.slice();
    for (let i = 0; i < path.length; i += 3) {
      const east = viewport.eastAlong(path, path[i + 1]);
      const south = path[i + 2] - viewport.center[1];
      screen[i + 1] = viewport.screenX(east, south);
      screen[i + 2] = viewport.screenY(east, south);
    }
    return screen;
  }

  /** The result has a vertex wherever the path, the followed path or the bearings have one. */
  #seenFrom(center: Path, path: Path, { view, scale }: Viewport): Path {
    const bearings = this.#bearings.length > 0 ? this.#bearings : [0, view.bearing, 0, 1, view.bearing, 0];
    const copy = Math.round(center[1] - path[1]);
    const screen: Path = [];
    let [i, j, k] = [0, 0, 0];
    for (let time = startOf(path); time <= endOf(path);) {
      i = segmentAt(path, time, i);
      j = segmentAt(center, time, j);
      k = segmentAt(bearings, time, k);
      const east = (along(path, i, time, 1) + copy - along(center, j, time, 1)) * scale;
      const south = (along(path, i, time, 2) - along(center, j, time, 2)) * scale;
      const angle = along(bearings, k, time, 1) * RADIANS;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      screen.push(time, view.width / 2 + east * cos + south * sin, view.height / 2 - east * sin + south * cos);
      time = Math.min(vertexAfter(path, i, time), vertexAfter(center, j, time), vertexAfter(this.#bearings, k, time));
    }
    return screen;
  }
}

/** Returns the time of the next vertex after `time`, which lies in the segment at `i` unless it is beyond the path. */
const vertexAfter = (path: Path, i: number, time: number) =>
  path[i] > time ? path[i] : path[i + 3] > time ? path[i + 3] : Infinity;

/** Keeps to the bearings planned before until the commit time, and from then on follows the track's course. */
function bearingsOf(track: Track, before: Path, fallback: number, window: PathContext & StepWindow): Path {
  const { now, commit, horizon } = window;
  const way = expectedPath(track, window, FINE_SCALE) ?? [now, 0, 0, now + 1, 0, 0];
  const courseAt = (time: number) => {
    const [from, to] = [pointAt(way, time), pointAt(way, time + 2 * BEARING_LAG_S)];
    const isStill = from[0] === to[0] && from[1] === to[1];
    return isStill ? undefined : Math.atan2(to[0] - from[0], from[1] - to[1]) / RADIANS;
  };
  let course = courseAt(commit) ?? track.motion.heading ?? track.motion.course ?? fallback;
  let bearing = before.length > 0 ? pointAt(before, commit)[0] : course;
  const ahead: Path = [];
  for (let time = commit; time <= commit + 1.5 * horizon; time += SAMPLE_S) {
    ahead.push(time, bearing, 0);
    course = courseAt(time) ?? course;
    bearing += SAMPLE_S * clamp(wrap(course - bearing, 360) / BEARING_LAG_S, -MAX_TURN_RATE, MAX_TURN_RATE);
  }
  const frozen = commit > now ? clipPath(before.length > 0 ? before : ahead, now, commit).slice(0, -3) : [];
  return inChords([...frozen, ...simplifyPath(ahead, BEARING_TOLERANCE / 4)]);
}

function inChords(bearings: Path): Path {
  const chords = bearings.slice(0, 3);
  for (let i = 3; i < bearings.length; i += 3) {
    const [duration, turn] = [bearings[i] - bearings[i - 3], bearings[i + 1] - bearings[i - 2]];
    const count = Math.max(Math.ceil(Math.abs(turn) / CHORD_DEGREES), 1);
    for (let n = count - 1; n >= 0; n--)
      chords.push(bearings[i] - (duration * n) / count, bearings[i + 1] - (turn * n) / count, 0);
  }
  return chords;
}

function differ(a: Path, b: Path, { commit, end }: StepWindow): boolean {
  for (let time = commit; time < end; time += BEARING_LAG_S)
    if (Math.abs(pointAt(a, time)[0] - pointAt(b, time)[0]) > BEARING_TOLERANCE) return true;
  return false;
}
