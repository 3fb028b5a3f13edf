import { metresPerUnit, type Point, wrap } from '../geometry/mercator.ts';
import type { Kind } from './report.ts';

type Noise = Record<'measurement' | 'process', number[]>;

/** Each kind runs three filters, from nimble to smooth. Measurement noise is in metres, and process noise in m²/s³. */
const NOISE: Record<Kind, Noise> = {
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

/**
 * A bank keeps its numbers in one array, because V8 gives each fractional field of an object a box of its own. Each
 * filter has these, in metres east and south of the last fix. Its axes share a covariance. Its score is the running mean
 * of the squared innovation: the distance from a prediction to the next fix.
 */
const [X, Y, VX, VY, SCORE, POSITION_VARIANCE, COVARIANCE, VELOCITY_VARIANCE, STRIDE] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const FILTERS = 3;
/** After the filters come the last fix, the score of the feed's velocity, and the scatter as it was before that fix. */
const [FIX_TIME, FIX_X, FIX_Y, REPORTED_SCORE, LAST_SCATTER] = [0, 1, 2, 3, 4].map((i) => FILTERS * STRIDE + i);

/**
 * Steps the constant-velocity Kalman filter that starts at `at`. It predicts `dt` seconds on, corrects by a fix that
 * lies `east` and `south` of the last, and makes that the origin.
 */
function updateFilter(
  state: number[],
  at: number,
  noise: Noise,
  east: number,
  south: number,
  dt: number,
  weight: number,
) {
  const processNoise = noise.process[at / STRIDE];
  const measurementVariance = noise.measurement[at / STRIDE] ** 2;
  const velocityVariance = state[at + VELOCITY_VARIANCE];
  const covariance = state[at + COVARIANCE] + dt * velocityVariance + (processNoise * dt ** 2) / 2;
  const variance =
    state[at + POSITION_VARIANCE] +
    dt * (2 * state[at + COVARIANCE] + dt * velocityVariance) +
    (processNoise * dt * dt * dt) / 3;
  const positionGain = variance / (variance + measurementVariance);
  const velocityGain = covariance / (variance + measurementVariance);
  const innovationX = east - state[at + X] - state[at + VX] * dt;
  const innovationY = south - state[at + Y] - state[at + VY] * dt;
  state[at + X] = (positionGain - 1) * innovationX;
  state[at + Y] = (positionGain - 1) * innovationY;
  state[at + VX] += velocityGain * innovationX;
  state[at + VY] += velocityGain * innovationY;
  state[at + SCORE] += weight * (innovationX ** 2 + innovationY ** 2 - state[at + SCORE]);
  state[at + POSITION_VARIANCE] = (1 - positionGain) * variance;
  state[at + COVARIANCE] = (1 - positionGain) * covariance;
  state[at + VELOCITY_VARIANCE] += processNoise * dt - velocityGain * covariance;
}

/**
 * The bank estimates position and velocity from fixes of unknown quality. It runs several Kalman filters, and uses the
 * one with the smallest recent innovations, so clean feeds are followed tightly and noisy ones are smoothed.
 */
export class KalmanFilterBank {
  fixes = 1;
  readonly #noise: Noise;
  readonly #state = new Array<number>(LAST_SCATTER + 1).fill(0);
  /** The numbers of the best filter start here. */
  #best = 0;

  constructor(kind: Kind, time: number, position: Point) {
    this.#noise = NOISE[kind];
    for (let i = 0; i < FILTERS; i++) {
      this.#state[i * STRIDE + POSITION_VARIANCE] = this.#noise.measurement[i] ** 2;
      this.#state[i * STRIDE + VELOCITY_VARIANCE] = 1e6;
    }
    this.#moveTo(time, position);
  }

  /** This is the time of the last fix. `x` and `y` are its position in world units. */
  get time(): number {
    return this.#state[FIX_TIME];
  }

  set time(time: number) {
    this.#state[FIX_TIME] = time;
  }

  get x(): number {
    return this.#state[FIX_X];
  }

  get y(): number {
    return this.#state[FIX_Y];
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
    const state = this.#state;
    const last = this.#best;
    if (reported) {
      const squared =
        (east - state[last + X] - reported[0] * dt) ** 2 + (south - state[last + Y] - reported[1] * dt) ** 2;
      state[REPORTED_SCORE] += weight * (squared - state[REPORTED_SCORE]);
    }
    state[LAST_SCATTER] = this.scatter;
    let best = 0;
    for (let at = 0; at < FILTERS * STRIDE; at += STRIDE) {
      updateFilter(state, at, this.#noise, east, south, dt, weight);
      if (state[at + SCORE] < (at === last ? SCORE_RATIO.keep : SCORE_RATIO.choose) * state[best + SCORE]) best = at;
    }
    this.#best = best;
    this.#moveTo(time, position);
    this.fixes++;
  }

  #moveTo(time: number, position: Point): void {
    this.#state[FIX_TIME] = time;
    this.#state[FIX_X] = position[0];
    this.#state[FIX_Y] = position[1];
  }

  /** The scatter is the nimblest filter's RMS innovation, in metres. */
  get scatter(): number {
    return Math.sqrt(this.#state[SCORE]);
  }

  /** The estimate, in metres from the last fix, stays within the scatter, so a smooth filter cannot lag in a turn. */
  get estimate(): Point {
    const x = this.#state[this.#best + X];
    const y = this.#state[this.#best + Y];
    const share = Math.min(this.#state[LAST_SCATTER] / Math.sqrt(x * x + y * y) || 0, 1);
    return [x * share, y * share];
  }

  /** The velocity is in metres a second east and south, and is unknown until the second fix. */
  get velocity(): Point | undefined {
    return this.fixes > 1 ? [this.#state[this.#best + VX], this.#state[this.#best + VY]] : undefined;
  }

  get isNoisy(): boolean {
    return this.#best !== 0;
  }

  get trustsReportedVelocity(): boolean {
    return this.#state[REPORTED_SCORE] <= DISTRUST.ratio * this.#state[this.#best + SCORE] + DISTRUST.margin;
  }
}
