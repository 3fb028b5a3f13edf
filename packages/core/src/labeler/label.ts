import type { Path } from '../geometry/path.ts';
import type { Candidate, CandidateSet, Size } from './candidates.ts';
import type { Placement } from './placement.ts';
import type { StepWindow } from './window.ts';

/** A label evicts any other that it outweighs by this factor: it takes the room outright, and the other must move. */
export const EVICTION_RATIO = 4;
/** From this weight up, a label is urgent: it waits for nothing, and shows even if the screen's edge cuts it. */
export const URGENT_WEIGHT = 16;

/** One target as the labeler sees it. The caller sets the fields up to `weight` before a step, and reads `placement` after. */
export class Label {
  /** The target's motion in pixels. A new motion must be a new array. */
  path: Path = [];
  size: Size = { w: 1, h: 1 };
  /** The size of the label's first line, if it may shrink to that. */
  shortSize: Size | undefined;
  /** Where the user has put the label's centre, relative to the target. */
  pin: { x: number; y: number } | undefined;
  weight = 1;
  placement: Placement = {};

  readonly id: string;
  /** A number that is unique among the labels of a plan, and that breaks ties. */
  readonly key: number;
  /** The label's candidates, one set for each size with the smallest first, and the inputs from which they were made. */
  sets: CandidateSet[] = [];
  madeFrom: Pick<Label, 'size' | 'shortSize' | 'pin'> | undefined;
  /** The candidate that the label holds so far in this step, and the one that it held after the last step. */
  candidate: Candidate | undefined;
  committed: Candidate | undefined;
  /** Until the viewer has seen the target, placing its label does not count as a change. */
  isNew = true;
  /** Whether the layout has been invalidated since the label last looked for a place. */
  isStale = false;
  changedAt = -Infinity;
  /** The label makes no change of its own accord before `restUntil`, and next looks for a better place at `reviewAt`. */
  restUntil = -Infinity;
  reviewAt = -Infinity;
  /** The label's last glide or fade lasts until this time. */
  busyUntil = -Infinity;
  /** In all mode, the depth of the deepest pile that the label was last found in. It is 1 for a readable label. */
  ply = 1;

  /** The collision index keeps the rest: the position at the commit time, and its bounds over the horizon. */
  x = NaN;
  y = NaN;
  vx = NaN;
  vy = NaN;
  minX = NaN;
  maxX = NaN;
  minY = NaN;
  maxY = NaN;
  /** The target moves by at most this many pixels along either axis while the plan must hold. */
  drift = NaN;
  /** Whether the target is there at the commit time. */
  hasBegun = false;
  /** The label's place among those of the step. */
  slot = -1;

  constructor(id: string, key: number) {
    this.id = id;
    this.key = key;
  }

  fork(): Label {
    return Object.assign(new Label(this.id, this.key), this);
  }

  /** Whether the viewer sees this label appear or change in this step anyway, so that a further change is free. */
  get isChanging(): boolean {
    return this.isNew || this.candidate !== this.committed;
  }

  /** The waits are uneven, which keeps the reviews of many labels from falling into one step. */
  postponeReview({ commit, timescale }: StepWindow, interval: number): void {
    this.reviewAt = commit + interval * timescale * (0.5 + ((this.key * 0.618) % 1));
  }

  evicts(other: Label): boolean {
    return this.weight >= EVICTION_RATIO * other.weight;
  }
}
