/** Targets are predicted by dead reckoning from the last fix, unless a replay knows their future. */
import { type Point, RADIANS, wrap } from '../geometry/mercator.ts';
import { endOf, type Path, pointAt, startOf } from '../geometry/path.ts';
import type { Kind } from './report.ts';
import type { KnownFuture, Track } from './track.ts';
import { KIND_TUNING } from './tuning.ts';

/** A turn is expected to last this many seconds, and its arc is approximated by this many segments. */
const [TURN_S, TURN_SEGMENTS] = [20, 5];
/** Beyond its known future, a target keeps its mean velocity over this many final seconds. */
const LAST_LEG_S = 20;
/** Each fix leaves the earlier misses this share of their weight. A kind's usual miss starts with the weight of two. */
const [MISS_DECAY, USUAL_MISS_WEIGHT] = [0.8, 2];

/**
 * The record says how well a track's velocity has foretold its next fixes. A bus in town stops and turns between any
 * two, so it is best drawn well short of where its velocity points, while a car on a motorway is not.
 */
export class VelocityRecord {
  #misses = 0;
  #weight = 0;
  #usualWeight = USUAL_MISS_WEIGHT;

  /** Scores a track's velocity by the fix that followed it, as a share of the distance foretold or moved. */
  add(track: Track, time: number, position: Point): void {
    if (track.vx === 0 && track.vy === 0) return;
    const dx = wrap(position[0] - track.x);
    const dy = position[1] - track.y;
    const expectedX = track.vx * (time - track.time);
    const expectedY = track.vy * (time - track.time);
    const longer = Math.max(dx * dx + dy * dy, expectedX ** 2 + expectedY ** 2);
    this.#misses = MISS_DECAY * this.#misses + Math.sqrt(((dx - expectedX) ** 2 + (dy - expectedY) ** 2) / longer);
    this.#weight = MISS_DECAY * this.#weight + 1;
    this.#usualWeight *= MISS_DECAY;
  }

  persistence(kind: Kind): number {
    const { damping, usualMiss } = KIND_TUNING[kind];
    const miss = (this.#misses + usualMiss * this.#usualWeight) / (this.#weight + this.#usualWeight);
    return Math.max(1 - damping * miss, 0);
  }
}

/** Dead reckoning moves a target for this many seconds after its fix. Unlike aircraft, other traffic soon stops. */
export const reckoningLimit = ({ identity, coastsAt, oldAt, time }: Track) =>
  (identity.kind === 'aircraft' ? oldAt : coastsAt) - time;

/** Returns a target's position at a traffic time, in world units. Unlike `predictedPath`, it ignores a turn. */
export function positionAt(track: Track, time: number, persistence = track.persistence): Point {
  if (track.future && time <= endOf(track.future.path)) return pointAt(track.future.path, time);
  const elapsed = persistence * Math.min(time - track.time, reckoningLimit(track));
  return [track.x + track.vx * elapsed, track.y + track.vy * elapsed];
}

/** Returns a path in world units that covers two traffic times, unless a replay knows that the target is absent. */
export function predictedPath(track: Track, from: number, to: number): Path {
  if (track.future) return extendedFuture(track, track.future, to);
  if (from - track.time >= reckoningLimit(track)) {
    const [x, y] = positionAt(track, from);
    return [from, x, y, to, x, y];
  }
  let { time, x, y } = track;
  let [vx, vy] = [track.persistence * track.vx, track.persistence * track.vy];
  const before = Math.max(time - from, 0) + 1;
  const path = [time - before, x - vx * before, y - vy * before, time, x, y];
  if (track.turnRate !== 0) {
    const duration = TURN_S / TURN_SEGMENTS;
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

function extendedFuture(track: Track, { path, ends }: KnownFuture, to: number): Path {
  const end = endOf(path);
  if (ends || end >= to) return path;
  const leg = Math.min(LAST_LEG_S, end - startOf(path));
  const [[x, y], [beforeX, beforeY]] = [pointAt(path, end), pointAt(path, end - leg)];
  const [vx, vy] = leg < 1 ? [track.vx, track.vy] : [(x - beforeX) / leg, (y - beforeY) / leg];
  return [...path, to, x + vx * (to - end), y + vy * (to - end)];
}
