import type { Point } from '../geometry/mercator.ts';

/** A fix further than this many metres from the mean of the latest ones is no jitter. */
export const MAX_JITTER_M = 100;
/** A stop ends at a fix that is this many times its RMS jitter from the mean, plus a margin in metres. */
const RADIUS = { jitters: 4, margin: 8 };
/** The means cover about this many fixes. A stop needs at least three. */
const [WINDOW, MIN_FIXES] = [10, 3];
/** A stop starts and ends at these ratios of spread to step. Jitter has a ratio near 0.5, and steady motion far above 1. */
const RATIO = { start: 0.8, end: 1.4 };
/** A target has halted if its step is this many times shorter than its usual step, and than its distance from the mean. */
const HALT = 4;

/**
 * The detector tells jitter from slow motion by von Neumann's ratio, whatever the size of either: the mean of the
 * latest fixes foretells the next better than the last fix does only if the target stands. It works in metres east and
 * south of the last fix.
 */
export class StopDetector {
  /** While the target stands, this is the place at which it is held. */
  place: Point | undefined;
  #fixes = 1;
  #meanX = 0;
  #meanY = 0;
  /** These are the mean squared distances of a fix from the mean before it, and from the fix before it. */
  #spread = 0;
  #step = 0;

  /** Tells whether a fix lies too far away to be jitter. */
  excludes(east: number, south: number): boolean {
    const radius = this.place ? RADIUS.jitters * Math.sqrt(this.#spread) + RADIUS.margin : Infinity;
    return (east - this.#meanX) ** 2 + (south - this.#meanY) ** 2 > Math.min(radius, MAX_JITTER_M) ** 2;
  }

  add(east: number, south: number): void {
    if (this.excludes(east, south)) return this.#reset();
    const step = east ** 2 + south ** 2;
    const hasHalted = HALT ** 2 * step < Math.min(this.#step, this.#meanX ** 2 + this.#meanY ** 2);
    if (hasHalted && !this.place) this.#reset();

    const dx = east - this.#meanX;
    const dy = south - this.#meanY;
    const weight = 1 / Math.min(this.#fixes, WINDOW);
    this.#spread += weight * (dx * dx + dy * dy - this.#spread);
    this.#step += weight * (step - this.#step);
    const behind = 1 / Math.min(++this.#fixes, WINDOW) - 1;
    this.#meanX = behind * dx;
    this.#meanY = behind * dy;

    const stands = this.#fixes >= MIN_FIXES && this.#spread <= (this.place ? RATIO.end : RATIO.start) * this.#step;
    this.place = stands ? this.#heldPlace(east, south) : undefined;
  }

  /** The mean wanders a little with each fix, so the place follows it only once they differ by most of the jitter. */
  #heldPlace(east: number, south: number): Point {
    const held: Point | undefined = this.place && [this.place[0] - east, this.place[1] - south];
    const isNear = held && (held[0] - this.#meanX) ** 2 + (held[1] - this.#meanY) ** 2 <= this.#spread / 2;
    return isNear ? held : [this.#meanX, this.#meanY];
  }

  #reset(): void {
    this.place = undefined;
    this.#fixes = 1;
    this.#meanX = this.#meanY = this.#spread = this.#step = 0;
  }
}
