import { type Candidate, RING_PX, type Size } from './candidates.ts';
import type { CollisionIndex } from './collision-index.ts';
import { type Label, URGENT_WEIGHT } from './label.ts';
import type { LabelerOptions } from './options.ts';
import type { StepWindow } from './window.ts';

/** Candidates are listed from the usual side, up and to the right. From this one on, they pay a share of `readingCost`. */
const [USUAL_SIDES, SIDE_SHARE] = [16, 0.3];
/** A neighbour counts as passing at no more than this many times the typical speed. */
const MAX_PASSING = 3;
/** After a zoom the viewer expects a new layout, so each label's next change costs only this share. */
export const STALE_SHARE = 0.03;
/** Each neighbour is its relative position half way through the horizon, its cost, and its relative position now. */
const STRIDE = 5;
/** The speed vector is taken to be this many pixels long, whatever the viewer's setting. */
const VECTOR_PX = 30;

/**
 * The terms of the one objective, for one step. The labeler maximises the sum, over the labels that show, of
 *
 *     weight x (shownValue + changeValue - ownCost - neighbourCost)
 */
export class Objective {
  readonly changeCost: number;
  readonly #options: LabelerOptions;
  readonly #window: StepWindow;
  readonly #crowdingCost: number;
  readonly #passingCost: number;
  /** A neighbour counts while its own label, at this gap, could reach the box. */
  readonly #margin: number;
  /** This share of all discounted time lies beyond the horizon, where nothing is known that tells candidates apart. */
  readonly #beyondHorizon: number;
  #near = new Float64Array(0);
  #nearLength = 0;
  /** The neighbours are taken to want labels of this size. */
  #wanted: Size = { w: 0, h: 0 };

  constructor(
    { window, layout, labels }: CollisionIndex,
    options: LabelerOptions,
    isReadable: (label: Label) => boolean,
  ) {
    [this.#window, this.#options] = [window, options];
    const isOversubscribed = layout.mode === 'declutter' && labels.length > 2 * (layout.maxLabels ?? Infinity);
    // In all mode the neighbours' labels are there to be seen, and need no guessing at.
    this.#crowdingCost = layout.mode === 'all' ? 0 : options.crowdingCost;
    this.#passingCost = options.passingCost * (isOversubscribed ? options.scarcityFactor : 1);
    this.#beyondHorizon = Math.exp((window.commit - window.end) / window.timescale);
    this.#margin = RING_PX + (isOversubscribed ? options.timescalePx : 0);
    let [seen, readable] = [0, 0];
    for (const label of labels) {
      if (label.isNew) continue;
      seen++;
      if (isReadable(label)) readable++;
    }
    const [crowded, clear] =
      layout.mode === 'all' ? [options.moveCost, options.clearMoveCost] : [options.changeCost, options.clearChangeCost];
    this.changeCost = crowded + (clear - crowded) * (readable / Math.max(seen, 1)) ** 3;
  }

  /** Returns all the terms that need no look at the neighbours, for a candidate that is free until `until`. */
  ownValue(label: Label, candidate: Candidate, until: number): number {
    return (
      this.#shownValue(label, candidate, until) + this.#changeValue(label, candidate) - this.ownCost(label, candidate)
    );
  }

  /** Returns a bound on `ownValue` for every candidate of this one's size. */
  bestCase(label: Label, candidate: Candidate, until: number): number {
    return this.#shownValue(label, candidate, until) + (label.committed && !label.isNew ? this.changeCost : 0);
  }

  /** Returns the discounted time for which a label shows, if its candidate is free until `until`. */
  #shownValue(label: Label, { isShort }: Candidate, until: number): number {
    const { commit, timescale, end } = this.#window;
    const { detailValue, rescueShare } = this.#options;
    const value = isShort || label.sets.length === 1 ? 1 : 1 + detailValue;
    if (until >= end) return value;
    const lost = (Math.exp((commit - until) / timescale) - this.#beyondHorizon) / (1 - this.#beyondHorizon);
    return value * (1 - (1 - rescueShare) * lost);
  }

  /** Returns what the candidate saves on changes, against hiding the label. */
  #changeValue({ isNew, isStale, committed, weight }: Label, candidate: Candidate): number {
    if (isNew) return 0;
    const cost = this.changeCost;
    if (candidate === committed) return cost;
    if (!committed) return weight >= URGENT_WEIGHT ? 0 : isStale ? -STALE_SHARE * cost : -cost;
    if (isStale) return cost - STALE_SHARE * cost;
    return committed.isShort && !candidate.isShort ? cost - this.#options.growShare * this.#options.detailValue : 0;
  }

  /** Returns the cost of a long leader, of an unusual side, and of lying on the target's speed vector. */
  ownCost(label: Label, candidate: Candidate): number {
    const { leaderCost, readingCost } = this.#options;
    const faults = SIDE_SHARE * Math.min(candidate.index / USUAL_SIDES, 1) + (coversVector(label, candidate) ? 1 : 0);
    return leaderCost * Math.max(candidate.gap - RING_PX, 0) + readingCost * faults;
  }

  /** Prepares `neighbourCost` for one label's candidates. */
  setNeighbours(label: Label, neighbours: Label[]): void {
    if (this.#near.length < STRIDE * neighbours.length) this.#near = new Float64Array(2 * STRIDE * neighbours.length);
    const near = this.#near;
    const perSpeed = this.#window.timescale / this.#options.timescalePx;
    let at = 0;
    for (const other of neighbours) {
      const passing = (Math.abs(other.vx - label.vx) + Math.abs(other.vy - label.vy)) * perSpeed;
      near[at++] = (other.minX + other.maxX - label.minX - label.maxX) / 2;
      near[at++] = (other.minY + other.maxY - label.minY - label.maxY) / 2;
      near[at++] = this.#crowdingCost + this.#passingCost * Math.min(passing, MAX_PASSING);
      near[at++] = other.x - label.x;
      near[at++] = other.y - label.y;
    }
    this.#nearLength = at;
    this.#wanted = label.shortSize ?? label.size;
  }

  /**
   * Returns the cost of the room that the candidate takes from neighbours, and of seeming to belong to one of them. It
   * stops counting once the cost is over `limit`.
   */
  neighbourCost({ left, top, w, h, gap }: Candidate, limit = Infinity): number {
    const near = this.#near;
    const length = this.#nearLength;
    const x = left + w / 2;
    const y = top + h / 2;
    const perX = 1 / (w / 2 + this.#wanted.w + this.#margin);
    const perY = 1 / (h / 2 + this.#wanted.h + this.#margin);
    let cost = 0;
    for (let at = 0; at < length && cost <= limit; at += STRIDE) {
      // A neighbour counts fully at the middle of the box, and not at all where its own label could not reach the box.
      // Adding the absolute value clamps at zero without a branch, and doubles.
      const across = 1 - Math.abs(near[at] - x) * perX;
      const down = 1 - Math.abs(near[at + 1] - y) * perY;
      cost += ((across + Math.abs(across)) * (down + Math.abs(down)) * near[at + 2]) / 4;
    }
    for (let at = 0; at < length && cost <= limit; at += STRIDE) {
      const dx = Math.abs(near[at + 3] - x) - w / 2;
      const dy = Math.abs(near[at + 4] - y) - h / 2;
      if ((dx + Math.abs(dx)) ** 2 + (dy + Math.abs(dy)) ** 2 < 4 * gap * gap) return cost + this.#options.readingCost;
    }
    return cost;
  }
}

function coversVector({ vx, vy }: Label, { left, top, w, h }: Candidate): boolean {
  if (vx === 0 && vy === 0) return false;
  const scale = VECTOR_PX / Math.sqrt(vx * vx + vy * vy);
  const x = vx * scale;
  const y = vy * scale;
  if (Math.min(x, 0) > left + w || Math.max(x, 0) < left || Math.min(y, 0) > top + h || Math.max(y, 0) < top)
    return false;
  return Math.abs(x * (2 * top + h) - y * (2 * left + w)) <= Math.abs(x) * h + Math.abs(y) * w;
}
