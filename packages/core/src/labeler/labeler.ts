/**
 * Takes paths, sizes and weights, and gives placements. In declutter mode no two labels overlap, because:
 *
 * 1. Conflicts are found in closed form from the very paths along which the targets are drawn.
 * 2. A step changes nothing before its commit time, and ends every conflict that begins before `validUntil`.
 * 3. A viewer draws no plan past `validUntil`.
 * 4. A label's `clearUntil` is reset whenever its path or slot changes, so at least one party to a conflict sees it.
 * 5. A glide or fade is granted only if all that it sweeps is free.
 */
import type { Box } from '../geometry/box.ts';
import { CollisionIndex } from './collision-index.ts';
import { declutter } from './declutter.ts';
import { HIDDEN, type Label } from './label.ts';
import { outlookOf } from './outlook.ts';
import { GLIDE_S, type LabelIntervals } from './placement.ts';
import { pinnedSlot, SlotBook } from './slots.ts';
import { spread } from './spread.ts';
import { Transitions } from './transitions.ts';
import type { Layout, StepWindow } from './window.ts';

const sameBox = (a: Box | undefined, b: Box | undefined) =>
  a === b || (a?.left === b?.left && a?.top === b?.top && a?.w === b?.w && a?.h === b?.h);

export class Labeler {
  #slotBook: SlotBook | undefined;
  #index: CollisionIndex | undefined;

  /** Replaces the `placement` of each label that changes. */
  step(labels: Label[], layout: Layout, window: StepWindow): void {
    if (layout.mode !== this.#slotBook?.mode || layout.leader !== this.#slotBook.leader)
      this.#slotBook = new SlotBook(layout);
    for (const label of labels) {
      if (window.layoutInvalidated || label.isResized) fitSlots(label, this.#slotBook);
      if (window.layoutInvalidated || label.hasNewPath) label.invalidateConflictCache();
    }
    const index = (this.#index = new CollisionIndex(labels, window, layout));
    if (layout.mode === 'all') spread(index);
    else declutter(index);
    commit(labels, index);
  }

  /** The presence, conflict and activity intervals of one of the last step's labels. */
  intervalsOf(label: Label): LabelIntervals | undefined {
    return this.#index && outlookOf(this.#index, label);
  }
}

function fitSlots(label: Label, book: SlotBook): void {
  const { size, pin } = label;
  const slots = pin ? pinnedSlot(size.w, size.h, pin.x, pin.y) : book.around(size.w, size.h);
  label.isResized = false;
  if (slots === label.slots) return;
  if (Math.max(label.slot, label.sentSlot) >= slots.list.length) label.slot = label.sentSlot = HIDDEN;
  label.slots = slots;
  label.hold(label.slot);
}

function commit(labels: Label[], index: CollisionIndex): void {
  const { commit } = index.window;
  const transitions = new Transitions(index);
  for (const label of labels) {
    const shown = label.placement.box;
    // This step knows nothing of a fade or glide that is still under way, so it cuts that short.
    const isBusy = commit < label.busyUntil;
    if (isBusy || !sameBox(label.box, shown)) {
      const placement = (label.placement = transitions.placement(label, isBusy ? undefined : shown));
      if (shown || index.settings.mode === 'all') delete placement.fadeIn;
      label.busyUntil = placement.from || placement.fadeIn ? commit + GLIDE_S : -Infinity;
    }
    if (label.slot !== label.sentSlot && !label.isNew) label.changedAt = commit;
    if (index.isPresent(label)) label.isNew = false;
    label.sentSlot = label.slot;
  }
}
