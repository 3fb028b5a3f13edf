import { type Box, overlap, translate } from '../geometry/box.ts';
import { clamp, type Point } from '../geometry/mercator.ts';
import { pointAt } from '../geometry/path.ts';
import { maxPlyWithin, type WeightedBox } from '../geometry/ply.ts';
import type { Label } from './label.ts';
import type { StepWindow } from './window.ts';

/** Shares of the span at which piles are weighed. */
const PILE_TIMES = [0.02, 0.12, 0.3];
/** Each label by which a pile is lower than the heaviest makes it this much less costly. */
const PILE_FALLOFF = 4;
/** A pile of two is an overlap like any other, which is charged elsewhere. */
const MIN_PILE = 3;

/** In a pile a parked label hides as much as any other, and an urgent one must not drown out the rest. */
const heft = ({ weight }: Label) => clamp(weight, 1, 2);

/** Weighs the piles that one label would join, at a few instants. */
export class PileScale {
  readonly #instants: { at: Point; boxes: WeightedBox[] }[];
  readonly #own: number;

  constructor(window: StepWindow, label: Label, rivals: Label[]) {
    this.#own = heft(label);
    this.#instants = PILE_TIMES.map((share) => {
      const time = window.commit + share * window.span;
      const boxes: WeightedBox[] = [];
      for (const other of rivals) {
        const { box } = other;
        const at = pointAt(other.path, time);
        if (box) boxes.push({ left: box.left + at[0], top: box.top + at[1], w: box.w, h: box.h, weight: heft(other) });
      }
      return { at: pointAt(label.path, time), boxes };
    });
  }

  /** 1 for a pile as heavy as `heaviest` throughout. It stops counting once that is over `enough`. */
  cost(slot: Box, heaviest: number, enough: number): number {
    let cost = 0;
    for (let i = 0; i < this.#instants.length && cost <= enough * this.#instants.length; i++) {
      const weight = this.weight(slot, i);
      if (weight > this.#own) cost += PILE_FALLOFF ** (weight - Math.max(heaviest, MIN_PILE));
    }
    return cost / this.#instants.length;
  }

  isAlone(pile: number): boolean {
    return pile === this.#own;
  }

  weight(slot: Box, instant = 0): number {
    const { at, boxes } = this.#instants[instant];
    const within = translate(slot, at[0], at[1]);
    return (
      this.#own +
      maxPlyWithin(
        within,
        boxes.filter((box) => overlap(box, within)),
      )
    );
  }
}
