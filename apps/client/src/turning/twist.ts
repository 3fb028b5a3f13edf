import { type Point, RADIANS, wrap } from '@datablock/core';

/** No pinch is quite straight, and no twist keeps its spread. Each takes effect only beyond this much. */
const SLOP = { degrees: 12, zoomLevels: 0.3 };

/** Reads a zoom and a turn from two fingers, from when the second comes down. */
export class Twist {
  #phase: 'pinching' | 'twisting' | 'both' = 'pinching';
  #slack = 0;

  /** One finger has moved, and the `other` has not. `levels` is the zoom that their spread asks for. */
  read(other: Point, from: Point, to: Point, levels: number): { levels: number; degrees: number } {
    const direction = ([x, y]: Point) => Math.atan2(y - other[1], x - other[0]) / RADIANS;
    const degrees = wrap(direction(from) - direction(to), 360);
    if (this.#phase === 'both') return { levels, degrees };
    if (this.#phase === 'pinching') {
      this.#slack += degrees;
      if (Math.abs(this.#slack) > SLOP.degrees) [this.#phase, this.#slack] = ['twisting', 0];
      return { levels, degrees: 0 };
    }
    // A steady zoom lets the labels keep to their ranges.
    this.#slack += levels;
    if (Math.abs(this.#slack) > SLOP.zoomLevels) this.#phase = 'both';
    return { levels: 0, degrees };
  }
}
