/** The broad phase finds the pairs that are worth a test for conflict, at a bounded cost for each target. */
import { metresPerUnit, wrap } from '../geometry/mercator.ts';
import type { Steps } from '../steps.ts';
import type { ExtrapolatedTrack } from './cpa.ts';

/** A pair is near if it may come within `range` and `vertical` metres in `lookAhead` seconds. */
export interface Nearness {
  range: number;
  vertical: number;
  lookAhead: number;
}

/** All targets share this many pairs equally, but each may have at least `MIN_PAIRS`. */
const [ALL_PAIRS, MIN_PAIRS] = [100_000, 48];
/** A target may look at this many others for each pair that it may have. */
const LOOKS_A_PAIR = 16;
/** A target with more neighbours than that is searched again within these shares of the range and the look-ahead. */
const SCALES = [1, 1 / 4, 1 / 16, 1 / 64];
/** A step handles this many targets, or makes this many looks. */
const STEP = { targets: 2000, looks: 20_000 };

/** The box that a target sweeps has these numbers: its centre and half sides in world units, and its altitudes. */
const [X, Y, HALF_W, HALF_H, LOW, HIGH, STRIDE] = [0, 1, 2, 3, 4, 5, 6];

/**
 * Visits each near pair once. In a crowd it visits only the nearest and soonest, and then returns false. A crowd in
 * one place takes nothing from the targets elsewhere.
 */
export function* visitNearPairs(
  targets: ExtrapolatedTrack[],
  nearness: Nearness,
  visit: (a: ExtrapolatedTrack, b: ExtrapolatedTrack) => void,
): Steps<boolean> {
  const maxPairs = Math.max(Math.floor(ALL_PAIRS / targets.length), MIN_PAIRS);
  const near: number[] = [];
  let pending = targets;
  for (const scale of SCALES) {
    const grid = new BoxGrid(pending.length);
    yield* grid.fill(pending, nearness, scale);
    const crowded: ExtrapolatedTrack[] = [];
    for (let i = 0; i < pending.length; i++) {
      if (grid.findNear(i, near, maxPairs) || scale === SCALES.at(-1)) {
        for (const j of near) visit(pending[i], pending[j]);
        grid.retire(i);
      } else crowded.push(pending[i]);
      grid.looks += LOOKS_A_PAIR * near.length;
      if (grid.looks > STEP.looks) yield void (grid.looks = 0);
    }
    if (crowded.length === 0) return scale === 1;
    pending = crowded;
  }
  return false;
}

/** This hashed grid is built for one search, in flat arrays, since it may hold the whole world's traffic. */
class BoxGrid {
  looks = 0;
  readonly #boxes: Float64Array;
  /** Each box was last looked at by this one. A retired box has had all its pairs, and is skipped. */
  readonly #seenBy: Int32Array;
  /** Each bucket is a linked list of entries, which count from 1. An entry is a box and the next entry. */
  readonly #heads: Int32Array;
  readonly #entries = [0, 0];
  #cellsASide = 1;
  /** These are the first and the last column and row of the box that was last located. */
  readonly #span = { left: 0, right: 0, top: 0, bottom: 0 };

  constructor(size: number) {
    this.#boxes = new Float64Array(size * STRIDE);
    this.#seenBy = new Int32Array(size).fill(-1);
    this.#heads = new Int32Array(2 ** Math.ceil(Math.log2(4 * size + 1)));
  }

  *fill(targets: ExtrapolatedTrack[], nearness: Nearness, scale: number): Steps<void> {
    let squares = 0;
    for (let i = 0; i < targets.length; i++) {
      squares += this.#setBox(i, targets[i], nearness, scale) ** 2;
      if (i % STEP.targets === STEP.targets - 1) yield;
    }
    // With cells of twice the root mean square of the sides, a box lies in few on average, whatever the largest is.
    this.#cellsASide = Math.min(Math.ceil(0.5 / Math.sqrt(squares / targets.length)), 2 ** 24);
    for (let i = 0; i < targets.length; i++) {
      this.#insert(i);
      if (i % STEP.targets === STEP.targets - 1) yield;
    }
  }

  retire(i: number): void {
    this.#seenBy[i] = this.#seenBy.length;
  }

  /** Puts the boxes that overlap one in `near`. It gives up, and returns false, if that costs more than `maxPairs` allows. */
  findNear(i: number, near: number[], maxPairs: number): boolean {
    const entries = this.#entries;
    const seenBy = this.#seenBy;
    const maxLooks = this.looks + LOOKS_A_PAIR * maxPairs;
    const { left, right, top, bottom } = this.#locate(i);
    near.length = 0;
    seenBy[i] = i;
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++)
        for (let entry = this.#heads[this.#bucketOf(column, row)]; entry > 0; entry = entries[2 * entry + 1]) {
          if (++this.looks > maxLooks) return false;
          const j = entries[2 * entry];
          if (seenBy[j] >= i) continue;
          seenBy[j] = i;
          if (this.#overlap(i * STRIDE, j * STRIDE) && near.push(j) >= maxPairs) return false;
        }
    return true;
  }

  /** Returns the box's longer side. */
  #setBox(i: number, { track, x, y, age }: ExtrapolatedTrack, nearness: Nearness, scale: number): number {
    const { altitude = 0, verticalRate = 0 } = track.motion;
    const boxes = this.#boxes;
    const at = i * STRIDE;
    const seconds = scale * nearness.lookAhead;
    const margin = (scale * nearness.range) / 2 / metresPerUnit(y);
    const climb = verticalRate * (age + seconds);
    boxes[at + X] = x + (track.vx * seconds) / 2;
    boxes[at + Y] = y + (track.vy * seconds) / 2;
    boxes[at + HALF_W] = Math.min(Math.abs(track.vx * seconds) / 2 + margin, 1);
    boxes[at + HALF_H] = Math.min(Math.abs(track.vy * seconds) / 2 + margin, 1);
    boxes[at + LOW] = altitude + Math.min(climb, 0) - nearness.vertical / 2;
    boxes[at + HIGH] = altitude + Math.max(climb, 0) + nearness.vertical / 2;
    return 2 * Math.max(boxes[at + HALF_W], boxes[at + HALF_H]);
  }

  #insert(i: number): void {
    const { left, right, top, bottom } = this.#locate(i);
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++) {
        const bucket = this.#bucketOf(column, row);
        this.#heads[bucket] = this.#entries.push(i, this.#heads[bucket]) / 2 - 1;
      }
  }

  #locate(i: number) {
    const boxes = this.#boxes;
    const span = this.#span;
    const at = i * STRIDE;
    span.left = Math.floor((boxes[at + X] - boxes[at + HALF_W]) * this.#cellsASide);
    span.right = Math.floor((boxes[at + X] + boxes[at + HALF_W]) * this.#cellsASide);
    span.top = Math.floor((boxes[at + Y] - boxes[at + HALF_H]) * this.#cellsASide);
    span.bottom = Math.floor((boxes[at + Y] + boxes[at + HALF_H]) * this.#cellsASide);
    return span;
  }

  /** Columns wrap at the antimeridian. */
  #bucketOf(column: number, row: number): number {
    const wrapped = column - this.#cellsASide * Math.floor(column / this.#cellsASide);
    return (wrapped + (Math.imul(row, 0x9e3779b1) >>> 8)) & (this.#heads.length - 1);
  }

  #overlap(a: number, b: number): boolean {
    const boxes = this.#boxes;
    return (
      boxes[a + LOW] < boxes[b + HIGH] &&
      boxes[b + LOW] < boxes[a + HIGH] &&
      Math.abs(boxes[a + Y] - boxes[b + Y]) < boxes[a + HALF_H] + boxes[b + HALF_H] &&
      Math.abs(wrap(boxes[a + X] - boxes[b + X])) < boxes[a + HALF_W] + boxes[b + HALF_W]
    );
  }
}
