import type { Box } from '../geometry/box.ts';
import { startOf } from '../geometry/path.ts';
import { type CollisionIndex, mayBlock, SYMBOL } from './collision-index.ts';
import type { Label } from './label.ts';
import { firstIn, MASK_SLOTS } from './slots.ts';

/** An offer may move this many neighbours, so a survey looks past as many. */
export const MAX_PUSHES = 2;
/** For a label that evicts: other labels, however many, close none of its slots. */
export const IGNORE_LABELS = -1;
const KEPT = MAX_PUSHES + 1;

/** How long a label could hold each of its slots: their first conflicts, in closed form. One instance serves many. */
export class Survey {
  /** The slots worth a thought, as a mask. What follows holds only for those. */
  open = 0;
  near: Label[] = [];
  /** By slot: when a symbol, a panel or the horizon ends the stay. */
  readonly #hardAt = new Float64Array(MASK_SLOTS);
  /** By slot, earliest first: when other labels do, and their indices in the field. */
  readonly #blockedAt = new Float64Array(MASK_SLOTS * KEPT);
  readonly #blockers = new Int32Array(MASK_SLOTS * KEPT);

  /** Until when the slot is free, if its first `pushes` blockers get out of the way. */
  until(slot: number, pushes: number): number {
    return Math.min(this.#hardAt[slot], this.#blockedAt[slot * KEPT + pushes]);
  }

  /** The nth label to block the slot, if there is one before something fixed does. */
  blocker({ labels }: CollisionIndex, slot: number, nth: number): Label | undefined {
    return this.#blockedAt[slot * KEPT + nth] < this.#hardAt[slot]
      ? labels[this.#blockers[slot * KEPT + nth]]
      : undefined;
  }

  /** Leaves open the slots that might be had until `needed` by moving at most `pushes` labels. */
  take(field: CollisionIndex, label: Label, needed: number, pushes: number): this {
    const { end } = field.window;
    const near = (this.near = field.near(label, label.slots.hull));
    this.open = openNow(field, label, near, pushes);
    // Part of an urgent label is better than none.
    if (pushes !== IGNORE_LABELS) this.open &= ~field.cutOffSlots(label);
    for (let mask = this.open; mask !== 0; mask &= mask - 1) {
      const slot = firstIn(mask);
      this.#hardAt[slot] = Math.min(field.coveredAt(label, label.slots.list[slot]), end);
      for (let i = 0; i < KEPT; i++) this.#blockedAt[slot * KEPT + i] = end;
      if (this.#hardAt[slot] < needed) this.open &= ~(1 << slot);
    }
    const symbolsCount = field.avoidsSymbols(label);
    for (let n = 0; n < near.length && this.open !== 0; n++) {
      const other = near[n];
      const box = pushes === IGNORE_LABELS ? undefined : other.box;
      const bySymbol = symbolsCount ? this.open & mayBlock(label, other, SYMBOL, field.room) : 0;
      const byLabel = box ? this.open & mayBlock(label, other, box, field.room) : 0;
      if ((bySymbol | byLabel) === 0 || !field.encounter.set(label.path, other.path, field.window.commit, end))
        continue;
      for (let mask = bySymbol; mask !== 0; mask &= mask - 1) {
        const slot = firstIn(mask);
        const at = field.encounter.firstOverlap(label.slots.list[slot], SYMBOL, field.room);
        if (at < this.#hardAt[slot]) this.#hardAt[slot] = at;
        if (at < needed) this.open &= ~(1 << slot);
      }
      for (let mask = byLabel & this.open; box && mask !== 0; mask &= mask - 1) {
        const slot = firstIn(mask);
        this.#addBlocker(slot, other, field.encounter.firstOverlap(label.slots.list[slot], box, field.room));
        if (this.#blockedAt[slot * KEPT + pushes] < needed) this.open &= ~(1 << slot);
      }
    }
    return this;
  }

  /** Until when the slot is free of all but labels. */
  hardUntil(slot: number): number {
    return this.#hardAt[slot];
  }

  #addBlocker(slot: number, other: Label, at: number): void {
    const times = this.#blockedAt;
    let i = slot * KEPT + KEPT - 1;
    if (at >= times[i]) return;
    for (; i > slot * KEPT && at < times[i - 1]; i--) {
      times[i] = times[i - 1];
      this.#blockers[i] = this.#blockers[i - 1];
    }
    times[i] = at;
    this.#blockers[i] = other.index;
  }
}

/** In a crowd most slots are taken already at the commit time, which is far cheaper to see than any interval. */
function openNow(field: CollisionIndex, label: Label, near: Label[], pushes: number): number {
  const { commit } = field.window;
  let open = label.slots.all;
  if (startOf(label.path) > commit) return open;
  const symbolsCount = field.avoidsSymbols(label);
  let [once, twice, thrice] = [0, 0, 0];
  for (let n = 0; n < near.length && open !== 0; n++) {
    const other = near[n];
    if (other.path[0] > commit) continue;
    if (symbolsCount) open &= ~blocksNow(label, other, SYMBOL, field.room);
    if (!other.box || pushes === IGNORE_LABELS) continue;
    const blocked = blocksNow(label, other, other.box, field.room);
    thrice |= twice & blocked;
    twice |= once & blocked;
    once |= blocked;
    open &= ~(pushes === 0 ? once : pushes === 1 ? twice : thrice);
  }
  return open;
}

function blocksNow(label: Label, other: Label, box: Box, room: number): number {
  const left = other.x - label.x + box.left;
  const top = other.y - label.y + box.top;
  return label.slots.overlapping(left - room, top - room, left + box.w + room, top + box.h + room);
}
