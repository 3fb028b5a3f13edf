/** The model of Gemsa, Haunert and Nöllenburg, "Multi-Row Boundary-Labeling Algorithms for Panorama Images". */
import { wrap } from '../../geometry/mercator.ts';
import { tooLarge } from '../solver/input.ts';

export interface Site {
  x: number;
  w: number;
  weight: number;
  /** A required site's label must show. */
  required: boolean;
  /** The leader may stand at any of these offsets from `x`. The first is zero. */
  offsets: readonly number[];
}

export interface RowRules {
  /** A label keeps this distance from the next in its row, and from a leader that passes it. */
  gap: number;
  /** Labels stay between zero and this. */
  border?: number;
  /** The picture is a ring of this length, and each site's x is from zero up to it. */
  period?: number;
}

/** Gives a label its row and its leader's x. Lists of assignments run from left to right, and once round a ring. */
export interface RowAssignment<Of extends Site = Site> {
  site: Of;
  /** This is the index, in the site's `offsets`, of the one that the leader takes. */
  position: number;
  /** On a ring, the leader's x may lie on the second lap. */
  x: number;
  row: number;
}

/** On a ring, the distance between two sites is measured the shorter way round. */
export const distanceOf = (a: { x: number }, b: { x: number }, period: number | undefined) =>
  Math.abs(period ? wrap(a.x - b.x, period) : a.x - b.x);

/** Returns a bound on the rounding error of these sites' positions. */
export const toleranceOf = (sites: readonly { x: number; w: number }[], period = 0) =>
  sites.reduce((max, { x, w }) => Math.max(max, Math.abs(x) + w), period) * 2 ** -46;

/** The dynamic programs of one call may take this many steps, which is a few seconds' work. */
const MAX_STEPS = 1.5e9;

/** A budget throws once too many steps have been spent, so that a call cannot run for long. */
export class StepBudget {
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
