import { metresPerUnit, type Point, wrap } from '../geometry/mercator.ts';
import type { Kind } from './report.ts';

/** Each kind runs three filters, from nimble to smooth. Measurement noise is in metres, and process noise in m²/s³. */
const NOISE: Record<Kind, { measurement: number[]; process: number[] }> = {
  aircraft: { measurement: [8, 80, 400], process: [10, 2, 0.1] },
  vessel: { measurement: [5, 20, 100], process: [0.03, 0.005, 0.001] },
  vehicle: { measurement: [4, 15, 60], process: [2, 0.3, 0.03] },
};
/** The latest innovation has this weight in a filter's mean squared innovation, which is its score. */
const INNOVATION_WEIGHT = 0.2;
/** A smoother filter lags in turns, so it must score 30% lower to be chosen. By hysteresis it stays until 10% higher. */
const SCORE_RATIO = { choose: 0.7, keep: 1.1 };
/** A feed's velocity may have a wrong unit, so it is distrusted once it predicts this much worse than the best filter. */
const DISTRUST = { ratio: 6, margin: 50 ** 2 };

/** This constant-velocity Kalman filter works in metres east and south of the last fix. Its axes share a covariance. */
class KalmanFilter {
  x = 0;
  y = 0;
  vx = 0;
  vy = 0;
  /** The score is the running mean of the squared innovation: the distance from a prediction to the next fix. */
  score = 0;
  #positionVariance: number;
  #covariance = 0;
  #velocityVariance = 1e6;
  readonly #measurementVariance: number;
  readonly #processNoise: number;

  constructor(measurementNoise: number, processNoise: number) {
    this.#positionVariance = this.#measurementVariance = measurementNoise ** 2;
    this.#processNoise = processNoise;
  }

  /** Predicts `dt` seconds on, corrects by a fix that lies `east` and `south` of the last, and makes that the origin. */
  update(east: number, south: number, dt: number, weight: number): void {
    const processNoise = this.#processNoise;
    const covariance = this.#covariance + dt * this.#velocityVariance + (processNoise * dt ** 2) / 2;
    const variance =
      this.#positionVariance +
      dt * (2 * this.#covariance + dt * this.#velocityVariance) +
      (processNoise * dt * dt * dt) / 3;
    const positionGain = variance / (variance + this.#measurementVariance);
    const velocityGain = covariance / (variance + this.#measurementVariance);
    const innovationX = east - this.x - this.vx * dt;
    const innovationY = south - this.y - this.vy * dt;
    this.x = (positionGain - 1) * innovationX;
    this.y = (positionGain - 1) * innovationY;
    this.vx += velocityGain * innovationX;
    this.vy += velocityGain * innovationY;
    this.score += weight * (innovationX ** 2 + innovationY ** 2 - this.score);
    this.#positionVariance = (1 - positionGain) * variance;
    this.#covariance = (1 - positionGain) * covariance;
    this.#velocityVariance += processNoise * dt - velocityGain * covariance;
  }
}

/**
 * The bank estimates position and velocity from fixes of unknown quality. It runs several Kalman filters, and uses the
 * one with the smallest recent innovations, so clean feeds are followed tightly and noisy ones are smoothed.
 */
export class KalmanFilterBank {
  /** These are the time of the last fix and its position in world units. */
  time: number;
  x: number;
  y: number;
  fixes = 1;
  readonly #filters: KalmanFilter[];
  #best: KalmanFilter;
  #reportedScore = 0;
  /** This is the scatter as it was before the last fix. */
  #scatter = 0;

  constructor(kind: Kind, time: number, [x, y]: Point) {
    this.time = time;
    this.x = x;
    this.y = y;
    this.#filters = NOISE[kind].measurement.map((noise, i) => new KalmanFilter(noise, NOISE[kind].process[i]));
    this.#best = this.#filters[0];
  }

  /** Returns the metres that a position in world units lies east and south of the last fix. */
  offsetOf(position: Point): Point {
    const metres = metresPerUnit((position[1] + this.y) / 2);
    return [wrap(position[0] - this.x) * metres, (position[1] - this.y) * metres];
  }

  /** `reported` is the feed's own velocity since the last fix, in metres a second east and south. */
  update(time: number, position: Point, offset: Point, reported: Point | undefined): void {
    const east = offset[0];
    const south = offset[1];
    const dt = time - this.time;
    // The second fix could not have been predicted, so its innovation counts against no filter.
    const weight = this.fixes === 1 ? 0 : Math.max(INNOVATION_WEIGHT, 1 / (this.fixes - 1));
    if (reported) {
      const squared = (east - this.#best.x - reported[0] * dt) ** 2 + (south - this.#best.y - reported[1] * dt) ** 2;
      this.#reportedScore += weight * (squared - this.#reportedScore);
    }
    this.#scatter = this.scatter;
    let best = this.#filters[0];
    for (const filter of this.#filters) {
      filter.update(east, south, dt, weight);
      if (filter.score < (filter === this.#best ? SCORE_RATIO.keep : SCORE_RATIO.choose) * best.score) best = filter;
    }
    this.#best = best;
    this.time = time;
    this.x = position[0];
    this.y = position[1];
    this.fixes++;
  }

  /** The scatter is the nimblest filter's RMS innovation, in metres. */
  get scatter(): number {
    return Math.sqrt(this.#filters[0].score);
  }

  /** The estimate, in metres from the last fix, stays within the scatter, so a smooth filter cannot lag in a turn. */
  get estimate(): Point {
    const { x, y } = this.#best;
    const share = Math.min(this.#scatter / Math.sqrt(x * x + y * y) || 0, 1);
    return [x * share, y * share];
  }

  /** The velocity is in metres a second east and south, and is unknown until the second fix. */
  get velocity(): Point | undefined {
    return this.fixes > 1 ? [this.#best.vx, this.#best.vy] : undefined;
  }

  get isNoisy(): boolean {
    return this.#best !== this.#filters[0];
  }

  get trustsReportedVelocity(): boolean {
    return this.#reportedScore <= DISTRUST.ratio * this.#best.score + DISTRUST.margin;
  }
}
