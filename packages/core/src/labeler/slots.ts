import type { Box } from '../geometry/box.ts';
import { clamp } from '../geometry/mercator.ts';
import { MAX_RINGS, RING_PX, TIGHT_RING_PX } from './tuning.ts';
import type { Layout } from './window.ts';

/** A place for a label, relative to its target. */
export interface Slot extends Box {
  /** The leader's length. */
  gap: number;
  /** From 0 for the slot that a reader expects, up and to the right, to 1 for the least liked. */
  awkwardness: number;
}

/** Sets of slots are bit masks. They reach this far, which is all of declutter mode's. */
export const MASK_SLOTS = 32;

/** The slots of one size of label. */
export class Slots {
  readonly list: Slot[];
  /** The box around all of them. */
  readonly hull: Box;
  readonly all: number;
  /** For each whole pixel across and down the hull: the slots that start before it, and that end after it. */
  readonly #startLeftOf: Int32Array;
  readonly #endRightOf: Int32Array;
  readonly #startAbove: Int32Array;
  readonly #endBelow: Int32Array;

  constructor(list: Slot[]) {
    const left = Math.min(...list.map((slot) => slot.left));
    const top = Math.min(...list.map((slot) => slot.top));
    const w = Math.ceil(Math.max(...list.map((slot) => slot.left + slot.w))) - left;
    const h = Math.ceil(Math.max(...list.map((slot) => slot.top + slot.h))) - top;
    const table = (start: number, length: number, test: (slot: Slot, px: number) => boolean) =>
      new Int32Array(length + 1).map((_, i) => this.those((slot) => test(slot, start + i)));
    this.list = list;
    this.hull = { left, top, w, h };
    this.all = this.those(() => true);
    this.#startLeftOf = table(left, w, (slot, x) => slot.left < x);
    this.#endRightOf = table(left, w, (slot, x) => slot.left + slot.w > x);
    this.#startAbove = table(top, h, (slot, y) => slot.top < y);
    this.#endBelow = table(top, h, (slot, y) => slot.top + slot.h > y);
  }

  /** The slots that pass a test, as a mask. */
  those(test: (slot: Slot) => boolean): number {
    return this.list.reduce((mask, slot, i) => (i < MASK_SLOTS && test(slot) ? mask | (1 << i) : mask), 0);
  }

  /** The slots that overlap a rectangle. That is exact for slots on whole pixels, and otherwise errs towards more. */
  overlapping(left: number, top: number, right: number, bottom: number): number {
    const { hull } = this;
    return (
      this.#startLeftOf[clamp(Math.ceil(right) - hull.left, 0, hull.w)] &
      this.#endRightOf[clamp(Math.floor(left) - hull.left, 0, hull.w)] &
      this.#startAbove[clamp(Math.ceil(bottom) - hull.top, 0, hull.h)] &
      this.#endBelow[clamp(Math.floor(top) - hull.top, 0, hull.h)]
    );
  }
}

/** The index of the first slot in a mask. `mask &= mask - 1` drops it. */
export const firstIn = (mask: number) => 31 - Math.clz32(mask & -mask);

type Place = [left: number, top: number, gap: number];

/** Sixteen places: the four corners, the middle of each side, and each side flush with the target. */
function ring(w: number, h: number, gap: number): Place[] {
  const slant = Math.floor(gap / Math.SQRT2);
  const [right, left, above, below] = [gap, -gap - w, -gap - h, gap];
  const [middleX, middleY] = [-w / 2, -h / 2];
  // prettier-ignore
  return [
    [slant, -slant - h], [slant, slant], [-slant - w, -slant - h], [-slant - w, slant],
    [right, middleY], [left, middleY], [middleX, above], [middleX, below],
    [0, above], [0, below], [-w, above], [-w, below], [right, -h], [right, 0], [left, -h], [left, 0],
  ].map(([x, y]) => [x, y, gap]);
}

/** Twenty places close to the target, five along each side. They fit holes in a crowd that the ring misses. */
function tightRing(w: number, h: number, gap: number): Place[] {
  return [0, 1, 0.5, 0.25, 0.75].flatMap((share): Place[] => [
    [gap, (share - 1) * h, gap],
    [-gap - w, (share - 1) * h, gap],
    [-share * w, -gap - h, gap],
    [-share * w, gap, gap],
  ]);
}

/** The slots for one mode and longest leader, shared by all labels of a size. */
export class SlotBook {
  readonly mode: Layout['mode'];
  readonly leader: number;
  readonly #bySize = new Map<number, Slots>();

  constructor({ mode, leader }: Pick<Layout, 'mode' | 'leader'>) {
    [this.mode, this.leader] = [mode, leader];
  }

  around(w: number, h: number): Slots {
    const key = w * 1e5 + h;
    let slots = this.#bySize.get(key);
    if (!slots) {
      const list = this.#places(w, h).map(([left, top, gap], i) => ({
        left: Math.round(left),
        top: Math.round(top),
        w,
        h,
        gap,
        awkwardness: Math.min(i / 16, 1),
      }));
      this.#bySize.set(key, (slots = new Slots(list)));
    }
    return slots;
  }

  #places(w: number, h: number): Place[] {
    const inner = Math.floor(Math.min(this.leader, RING_PX));
    const close = [...ring(w, h, inner).slice(0, 12), ...tightRing(w, h, Math.min(inner, TIGHT_RING_PX))];
    // In declutter mode a long leader would run under other labels.
    if (this.mode === 'declutter') return close;
    const outerRings = Math.min(Math.ceil((Math.floor(this.leader) - inner) / RING_PX), MAX_RINGS - 1);
    const gaps = Array.from({ length: outerRings }, (_, i) =>
      Math.floor(inner + ((this.leader - inner) * (i + 1)) / outerRings),
    );
    return [...close, ...gaps.flatMap((gap) => ring(w, h, gap))];
  }
}

/** The one slot of a pinned label: centred on the pin, or just far enough out that way to leave its target clear. */
export function pinnedSlot(w: number, h: number, x: number, y: number): Slots {
  const length = Math.hypot(x, y);
  const [towardsX, towardsY] = length < 1e-3 ? [0, -1] : [x, y];
  const clear = RING_PX / Math.SQRT2;
  const stretch = Math.max(Math.min((w / 2 + clear) / Math.abs(towardsX), (h / 2 + clear) / Math.abs(towardsY)), 1);
  const [left, top] = [Math.round(towardsX * stretch - w / 2), Math.round(towardsY * stretch - h / 2)];
  return new Slots([{ left, top, w, h, gap: RING_PX, awkwardness: 0 }]);
}
