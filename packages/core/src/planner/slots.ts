import type { Box } from '../geometry/box.ts';
import { MOST_RINGS, RING_PX } from './tuning.ts';

/** A place for a label, relative to its target. */
export interface Slot extends Box {
  /** The leader's length. */
  gap: number;
  /** From 0 for the slot that a reader expects, up and to the right, to 1 for the least liked of a ring. */
  awkwardness: number;
}

export interface Slots {
  list: Slot[];
  /** The box around all of them. */
  hull: Box;
}

function withHull(list: Slot[]): Slots {
  const left = Math.min(...list.map((slot) => slot.left));
  const top = Math.min(...list.map((slot) => slot.top));
  const w = Math.max(...list.map((slot) => slot.left + slot.w)) - left;
  const h = Math.max(...list.map((slot) => slot.top + slot.h)) - top;
  return { list, hull: { left, top, w, h } };
}

/** Sixteen slots: the four corners, the middle of each side, and each side flush with the target. Whole pixels. */
function ring(w: number, h: number, gap: number): Slot[] {
  const slant = Math.floor(gap / Math.SQRT2);
  const [right, left, above, below] = [gap, -gap - w, -gap - h, gap];
  const [middleX, middleY] = [-Math.round(w / 2), -Math.round(h / 2)];
  // prettier-ignore
  const corners = [
    [slant, -slant - h], [slant, slant], [-slant - w, -slant - h], [-slant - w, slant],
    [right, middleY], [left, middleY], [middleX, above], [middleX, below],
    [right, -h], [right, 0], [left, -h], [left, 0], [0, above], [0, below], [-w, above], [-w, below],
  ];
  return corners.map(([left, top], i) => ({ left, top, w, h, gap, awkwardness: i / corners.length }));
}

/** Slots in rings up to one longest leader, shared by all labels of a size. */
export class SlotBook {
  readonly leader: number;
  readonly #gaps: number[];
  readonly #bySize = new Map<number, Slots>();

  constructor(leader: number) {
    this.leader = leader;
    const inner = Math.min(leader, RING_PX);
    const outerRings = Math.min(Math.ceil((leader - inner) / RING_PX), MOST_RINGS - 1);
    this.#gaps = Array.from({ length: outerRings + 1 }, (_, i) =>
      Math.floor(inner + (i && ((leader - inner) * i) / outerRings)),
    );
  }

  around(w: number, h: number): Slots {
    const key = w * 1e5 + h;
    let slots = this.#bySize.get(key);
    if (!slots) this.#bySize.set(key, (slots = withHull(this.#gaps.flatMap((gap) => ring(w, h, gap)))));
    return slots;
  }
}

/** The one slot of a pinned label: centred on the pin, or just far enough out that way to leave its target clear. */
export function pinnedSlot(w: number, h: number, x: number, y: number): Slots {
  const [towardsX, towardsY] = x === 0 && y === 0 ? [0, -1] : [x, y];
  const clear = RING_PX / Math.SQRT2;
  const stretch = Math.max(Math.min((w / 2 + clear) / Math.abs(towardsX), (h / 2 + clear) / Math.abs(towardsY)), 1);
  const [left, top] = [Math.round(towardsX * stretch - w / 2), Math.round(towardsY * stretch - h / 2)];
  return withHull([{ left, top, w, h, gap: RING_PX, awkwardness: 0 }]);
}
