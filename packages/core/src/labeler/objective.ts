import { clamp } from '../geometry/mercator.ts';
import { type Candidate, RING_PX } from './candidates.ts';
import type { CollisionIndex } from './collision-index.ts';
import { type Label, URGENT_WEIGHT } from './label.ts';
import type { LabelerOptions } from './options.ts';
import type { StepWindow } from './window.ts';

/** Candidates are listed from the usual side, up and to the right. From this one on, they pay a share of `readingCost`. */
const [USUAL_SIDES, SIDE_SHARE] = [16, 0.3];
/** A neighbour counts as passing at no more than this many times the typical speed. */
const MAX_PASSING = 3;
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
  readonly #passingCost: number;

  /** `readable` is the share of the targets whose labels can be read. */
  constructor({ window, layout, labels }: CollisionIndex, options: LabelerOptions, readable: number) {
    [this.#window, this.#options] = [window, options];
    const isOversubscribed = layout.mode === 'declutter' && labels.length > 2 * (layout.maxLabels ?? Infinity);
    this.#passingCost = options.passingCost * (isOversubscribed ? options.scarcityFactor : 1);
    this.changeCost = options.changeCost * (1 + options.calmWhenClear * readable ** 3);
  }

  /** Returns the discounted time for which a label shows, if its candidate is free until `until`. */
  shownValue(label: Label, { isShort }: Candidate, until: number): number {
    const { commit, timescale } = this.#window;
    const { detailValue, rescueShare } = this.#options;
    const value = isShort || label.sets.length === 1 ? 1 : 1 + detailValue;
    return value * (1 - (1 - rescueShare) * Math.exp((commit - until) / timescale));
  }

  /** Returns what the candidate saves on changes, against hiding the label. */
  changeValue(label: Label, candidate: Candidate): number {
    if (label.isNew) return 0;
    if (candidate === label.committed) return this.changeCost;
    return label.committed || label.weight >= URGENT_WEIGHT ? 0 : -this.changeCost;
  }

  /** Returns the cost of a long leader, of an unusual side, and of lying on the target's speed vector. */
  ownCost(label: Label, candidate: Candidate): number {
    const { leaderCost, readingCost } = this.#options;
    const faults = SIDE_SHARE * Math.min(candidate.index / USUAL_SIDES, 1) + (coversVector(label, candidate) ? 1 : 0);
    return leaderCost * Math.max(candidate.gap - RING_PX, 0) + readingCost * faults;
  }

  /** Returns the cost of the room that the candidate takes from neighbours, and of seeming to belong to one of them. */
  neighbourCost(label: Label, { left, top, w, h, gap }: Candidate, neighbours: Label[]): number {
    const { readingCost, crowdingCost, timescalePx } = this.#options;
    const perSpeed = this.#window.timescale / timescalePx;
    // Positions are doubled, which saves halving each pair of bounds.
    const x = label.minX + label.maxX + 2 * left + w;
    const y = label.minY + label.maxY + 2 * top + h;
    const wanted = label.shortSize ?? label.size;
    const perX = 1 / (w + 2 * (wanted.w + RING_PX));
    const perY = 1 / (h + 2 * (wanted.h + RING_PX));
    let cost = 0;
    let isAmbiguous = false;
    for (let i = 0; i < neighbours.length; i++) {
      const other = neighbours[i];
      // A neighbour counts fully at the middle of the box, and not at all where its own label could not reach the box.
      const across = 1 - Math.abs(other.minX + other.maxX - x) * perX;
      const down = 1 - Math.abs(other.minY + other.maxY - y) * perY;
      if (across <= 0 || down <= 0) continue;
      const passing = Math.min((Math.abs(other.vx - label.vx) + Math.abs(other.vy - label.vy)) * perSpeed, MAX_PASSING);
      cost += across * down * (crowdingCost + this.#passingCost * passing);
      const dx = other.x - label.x - clamp(other.x - label.x, left, left + w);
      const dy = other.y - label.y - clamp(other.y - label.y, top, top + h);
      if (dx * dx + dy * dy < gap * gap) isAmbiguous = true;
    }
    return isAmbiguous ? cost + readingCost : cost;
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
