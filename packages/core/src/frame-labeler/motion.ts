import { clamp } from '../geometry/mercator.ts';
import type { Path } from '../geometry/path.ts';
import type { LabelPoint } from './types.ts';

/** A velocity is measured over at least this many seconds, which evens out rounding and uneven frames. */
const SAMPLE_S = 0.5;
/** A point has stopped once it has not moved for this many of its usual intervals between moves. */
const STOP_INTERVALS = 2.5;
/** A measured velocity that is unlike the last one corrects the estimate by this share, since it may be noise. */
const GAIN = 0.5;
/** Anything faster than this many pixels a second is a jump, which says nothing of where the point goes next. */
const MAX_SPEED = 500;
/** A dash is faster than the last measurement by this factor, and by this many pixels a second more. */
const DASH = { factor: 2, speed: 5 };
/** A turn is taken to die away with this time constant, in seconds. */
const TURN_S = 20;
/** A curved path has vertices at these shares of the horizon, closer together where it is better known. */
const VERTICES = [0.08, 0.25, 0.55, 1];

/** Estimates one point's velocity and rate of turn from its positions, whether they change in each frame or in steps. */
export class MotionEstimator {
  x: number;
  y: number;
  vx = 0;
  vy = 0;
  /** The rate of turn in radians a second, as far as the last two measurements agree on it. */
  #turn = 0;
  #measuredTurn = 0;
  /** The next measurement takes at least this many seconds. */
  #wait: number;
  /** The last sample, and the velocity and the seconds between it and the one before. */
  #sample: { time: number; x: number; y: number; vx: number; vy: number; interval: number };

  /** `phase`, from 0 to 1, delays the first measurement, so that the plan need not change for all points in one step. */
  constructor({ x, y }: LabelPoint, phase = 0) {
    this.#wait = SAMPLE_S * (0.5 + phase);
    [this.x, this.y] = [x, y];
    this.#sample = { time: Infinity, x, y, vx: 0, vy: 0, interval: 0 };
  }

  /** Returns whether the point has moved. `direction` is -1 while the caller's time runs backwards. */
  update(time: number, { x, y, vx, vy }: LabelPoint, direction = 1): boolean {
    const hasMoved = x !== this.x || y !== this.y;
    this.x = x;
    this.y = y;
    if (time < this.#sample.time) this.#sample.time = time;
    const interval = time - this.#sample.time;
    if (hasMoved && interval >= this.#wait) this.#measure(time, interval);
    else if (!hasMoved && interval > STOP_INTERVALS * this.#sample.interval) this.vx = this.vy = this.#turn = 0;
    if (vx !== undefined && vy !== undefined) {
      this.vx = clamp(direction * vx, -MAX_SPEED, MAX_SPEED);
      this.vy = clamp(direction * vy, -MAX_SPEED, MAX_SPEED);
    }
    return hasMoved;
  }

  #measure(time: number, interval: number): void {
    this.#wait = SAMPLE_S;
    const { x, y } = this;
    const last = this.#sample;
    const vx = (x - last.x) / interval;
    const vy = (y - last.y) / interval;
    const speed = Math.sqrt(vx * vx + vy * vy);
    if (!(speed <= MAX_SPEED)) {
      this.#sample = { ...last, time, x, y };
      return;
    }
    const isSteady = (vx - last.vx) ** 2 + (vy - last.vy) ** 2 < (speed / 2) ** 2;
    const angle = isSteady ? Math.atan2(last.vx * vy - last.vy * vx, last.vx * vx + last.vy * vy) : 0;
    const [turn, before] = [(2 * angle) / (interval + last.interval), this.#measuredTurn];
    this.#turn = clamp(turn, Math.min(before, 0), Math.max(before, 0));
    this.#measuredTurn = turn;
    // A chord has the direction that the point had half way along it.
    const lag = (this.#turn * interval) / 2;
    // A sudden dash may be a jump, so it counts only once the next measurement bears it out.
    const isDash = speed > DASH.factor * Math.hypot(last.vx, last.vy) + DASH.speed;
    const gain = isSteady || last.interval === 0 ? 1 : isDash ? 0 : GAIN;
    this.vx += gain * (vx - lag * vy - this.vx);
    this.vy += gain * (vy + lag * vx - this.vy);
    this.#sample = { time, x, y, vx, vy, interval };
  }

  /**
   * Goes on from a position in a new view, in which all motion is scaled and turned by `view`. What the point itself did in
   * the `elapsed` seconds since the last frame is unknown, so those seconds do not count.
   */
  rebase(elapsed: number, { x, y }: LabelPoint, view: Similarity): void {
    const last = this.#sample;
    const [dx, dy] = transformed(view, this.x - last.x, this.y - last.y);
    const [vx, vy] = transformed(view, last.vx, last.vy);
    this.#sample = { time: last.time + elapsed, x: x - dx, y: y - dy, vx, vy, interval: last.interval };
    [this.x, this.y] = [x, y];
    [this.vx, this.vy] = transformed(view, this.vx, this.vy);
  }

  path(from: number, to: number): Path {
    let { x, y } = this;
    const { vx, vy } = this;
    if (Math.abs(this.#turn) * Math.sqrt(vx * vx + vy * vy) * (to - from) ** 2 < 2)
      return [from, x, y, to, x + vx * (to - from), y + vy * (to - from)];
    const path = [from, x, y];
    let start = 0;
    for (const share of VERTICES) {
      const end = share * (to - from);
      const angle = this.#turn * TURN_S * (1 - Math.exp(-(start + end) / 2 / TURN_S));
      x += (vx * Math.cos(angle) - vy * Math.sin(angle)) * (end - start);
      y += (vx * Math.sin(angle) + vy * Math.cos(angle)) * (end - start);
      path.push(from + end, x, y);
      start = end;
    }
    return path;
  }
}

/** A scaling and a rotation, given as the image of the vector (1, 0). */
export type Similarity = [x: number, y: number];

export const transformed = ([a, b]: Similarity, x: number, y: number): Similarity => [a * x - b * y, b * x + a * y];

type Position = { x: number; y: number };

/** Returns the zoom and the turn that best take each pair's first position to its second, by least squares. */
export function fitSimilarity(pairs: [Position, Position][]): Similarity {
  const mean = (side: 0 | 1, axis: 'x' | 'y') => pairs.reduce((sum, pair) => sum + pair[side][axis], 0) / pairs.length;
  const [fromX, fromY, toX, toY] = [mean(0, 'x'), mean(0, 'y'), mean(1, 'x'), mean(1, 'y')];
  let [dot, cross, spread] = [0, 0, 0];
  for (const [from, to] of pairs) {
    const x = from.x - fromX;
    const y = from.y - fromY;
    dot += x * (to.x - toX) + y * (to.y - toY);
    cross += x * (to.y - toY) - y * (to.x - toX);
    spread += x * x + y * y;
  }
  // Beyond a 64-fold zoom in one frame, or with all points in one place, the fit means nothing.
  return Math.hypot(dot, cross) < 64 * spread ? [dot / spread, cross / spread] : [1, 0];
}
