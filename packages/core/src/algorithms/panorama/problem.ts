/** The model of Gemsa, Haunert and Nöllenburg, "Multi-Row Boundary-Labeling Algorithms for Panorama Images". */
import { wrap } from '../../geometry/mercator.ts';
import { tooLarge } from '../solver/input.ts';

export interface Site {
  x: number;
  w: number;
  weight: number;
  /** Its label must show. */
  required: boolean;
  /** Where its leader may stand, less `x`. The first is zero. */
  offsets: readonly number[];
}

export interface Rules {
  /** The least distance from a label to the next in its row, and to a leader that passes it. */
  gap: number;
  /** Labels stay between zero and this. */
  border?: number;
  /** The picture is a ring of this length, and each site's x is from zero up to it. */
  period?: number;
}

/** A label's row, and where its leader stands. Lists of seats run from left to right, and once round a ring. */
export interface Seat<Of extends Site = Site> {
  site: Of;
  /** The index of the leader's offset. */
  spot: number;
  /** On a ring, this may be on the second lap. */
  x: number;
  row: number;
}

/** On a ring, the shorter way round. */
export const distanceOf = (a: { x: number }, b: { x: number }, period: number | undefined) =>
  Math.abs(period ? wrap(a.x - b.x, period) : a.x - b.x);

/** Sums of fractions are a little off, and labels that touch must not be taken to overlap for that. */
export const slackOf = (sites: readonly { x: number; w: number }[], { period = 0 }: Rules) =>
  sites.reduce((most, { x, w }) => Math.max(most, Math.abs(x) + w), period) * 2 ** -46;

/** Steps of the dynamic programs that one call may take: a few seconds' worth. */
const MAX_STEPS = 1.5e9;

/** Ends a computation that would go on for too long. */
export class Budget {
  readonly #method: string;
  #left = MAX_STEPS;

  constructor(method: string) {
    this.#method = method;
  }

  spend(steps: number): void {
    this.#left -= steps;
    if (this.#left < 0) throw tooLarge(this.#method, `it needs over ${MAX_STEPS} steps; give fewer sites or rows`);
  }
}
