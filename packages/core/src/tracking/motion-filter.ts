import { metresPerUnit, type Point, wrap } from '../geometry/mercator.ts';
import type { KindTuning } from './tuning.ts';

/** How much of a model's record the latest miss makes up. */
const MISS_SHARE = 0.2;
/** A smoother model is used only when its squared misses are this much smaller, since it lags in a turn. */
const SMOOTHER_MUST_BEAT = 0.7;
/** Once in use, it stays until they are this much larger, so that chance does not switch models. */
const SMOOTHER_MAY_TRAIL = 1.1;
/** A reported velocity is used unless its squared misses are this much larger, as with a wrong unit. */
const REPORTED_MAY_TRAIL = 6;

/** A constant-velocity Kalman filter in metres east and south of the last fix. Both axes share one covariance. */
class Model {
  x = 0;
  y = 0;
  vx = 0;
  vy = 0;
  /** Running mean of the squared distance from a prediction to the next fix. */
  miss = 0;
  #positionVariance: number;
  #covariance = 0;
  #velocityVariance = 1e6;
  readonly #tuning: KindTuning['models'][number];

  constructor(tuning: KindTuning['models'][number]) {
    this.#tuning = tuning;
    this.#positionVariance = tuning.noise ** 2;
  }

  /** Takes a fix that lies `east` and `south` of the last, and makes it the origin. */
  update(east: number, south: number, dt: number, missShare: number): void {
    const { noise, agility } = this.#tuning;
    const covariance = this.#covariance + dt * this.#velocityVariance + (agility * dt ** 2) / 2;
    const variance =
      this.#positionVariance + dt * (2 * this.#covariance + dt * this.#velocityVariance) + (agility * dt ** 3) / 3;
    const positionGain = variance / (variance + noise ** 2);
    const velocityGain = covariance / (variance + noise ** 2);
    const missX = east - this.x - this.vx * dt;
    const missY = south - this.y - this.vy * dt;
    this.x = (positionGain - 1) * missX;
    this.y = (positionGain - 1) * missY;
    this.vx += velocityGain * missX;
    this.vy += velocityGain * missY;
    this.miss += missShare * (missX ** 2 + missY ** 2 - this.miss);
    this.#positionVariance = (1 - positionGain) * variance;
    this.#covariance = (1 - positionGain) * covariance;
    this.#velocityVariance += agility * dt - velocityGain * covariance;
  }
}

/**
 * Position and velocity from fixes of unknown quality. Several models run side by side, and the one that
 * has lately predicted best speaks: clean feeds are followed tightly, and noisy ones smoothed.
 */
export class MotionFilter {
  /** The last fix, in world units. */
  time: number;
  x: number;
  y: number;
  fixes = 1;
  readonly #models: Model[];
  #best: Model;
  #reportedMiss = 0;
  /** Metres by which fixes were scattered before the last. */
  #noise = 0;

  constructor({ models }: KindTuning, time: number, [x, y]: Point) {
    [this.time, this.x, this.y] = [time, x, y];
    this.#models = models.map((tuning) => new Model(tuning));
    this.#best = this.#models[0];
  }

  metresTo([x, y]: Point): number {
    return Math.sqrt(wrap(x - this.x) ** 2 + (y - this.y) ** 2) * metresPerUnit((y + this.y) / 2);
  }

  /** `reported` is the velocity that the feed gave for the way here, in metres a second east and south. */
  update(time: number, [x, y]: Point, reported: Point | undefined): void {
    const metres = metresPerUnit((y + this.y) / 2);
    const [east, south, dt] = [wrap(x - this.x) * metres, (y - this.y) * metres, time - this.time];
    // The second fix could not have been predicted, so it counts against no model.
    const missShare = this.fixes === 1 ? 0 : Math.max(MISS_SHARE, 1 / (this.fixes - 1));
    if (reported) {
      const miss = (east - this.#best.x - reported[0] * dt) ** 2 + (south - this.#best.y - reported[1] * dt) ** 2;
      this.#reportedMiss += missShare * (miss - this.#reportedMiss);
    }
    this.#noise = Math.sqrt(this.#models[0].miss);
    for (const model of this.#models) model.update(east, south, dt, missShare);
    const margin = (model: Model) => (model === this.#best ? SMOOTHER_MAY_TRAIL : SMOOTHER_MUST_BEAT);
    this.#best = this.#models.reduce((best, model) => (model.miss < margin(model) * best.miss ? model : best));
    [this.time, this.x, this.y] = [time, x, y];
    this.fixes++;
  }

  /** In world units. It is never further from the fix than noise explains, so a smooth model cannot lag in a turn. */
  get position(): Point {
    const { x, y } = this.#best;
    const share = Math.min(this.#noise / Math.sqrt(x * x + y * y) || 0, 1) / metresPerUnit(this.y);
    return [this.x + x * share, this.y + y * share];
  }

  /** In metres a second east and south. */
  get velocity(): Point | undefined {
    return this.fixes > 1 ? [this.#best.vx, this.#best.vy] : undefined;
  }

  get isNoisy(): boolean {
    return this.#best !== this.#models[0];
  }

  get believesReports(): boolean {
    const HARMLESS_M = 50;
    return this.#reportedMiss <= REPORTED_MAY_TRAIL * this.#best.miss + HARMLESS_M ** 2;
  }
}
