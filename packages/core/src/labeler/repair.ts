/**
 * Repair alone keeps declutter mode's promises, whatever the rest of the labeler does. No labels overlap because:
 *
 * 1. Conflicts are found in closed form from the very paths along which the targets are drawn.
 * 2. Every step checks or hides every shown label, and does so again whenever it takes another candidate. Nothing that an
 *    earlier step found is trusted.
 * 3. A step changes nothing before its commit time, and leaves no conflict that begins before `validUntil`.
 * 4. A viewer draws no plan past `validUntil`.
 * 5. A glide or a fade is granted only if all that it sweeps is free, in transitions.ts.
 */
import type { Candidate } from './candidates.ts';
import type { CollisionIndex } from './collision-index.ts';
import { type Label, URGENT_WEIGHT } from './label.ts';

/** A label keeps its place while it has this many pixels around it, which covers rounding and the chords of a turn. */
export const STAY_PADDING_PX = 0.15;

/**
 * Hides one party to each conflict of these labels, and then the lightest labels beyond the cap. Once its budget is
 * spent it hides the rest unchecked, which is always safe. Returns the hidden.
 */
export function repair(index: CollisionIndex, labels: Iterable<Label>, budget: number): Label[] {
  const { validUntil, userTriggered } = index.window;
  const limit = index.work + budget;
  const hidden: Label[] = [];
  const hide = (label: Label) => {
    index.place(label, undefined);
    hidden.push(label);
  };
  /** Returns the label that must give way in the first conflict that is due. */
  const yielderOf = (label: Label, candidate: Candidate) => {
    // While the view moves, the edge passes over many labels, and moving them all would be a flurry.
    const rules = { ignoresEdge: userTriggered || label.weight >= URGENT_WEIGHT };
    if (index.firstConflict(label, candidate, validUntil, STAY_PADDING_PX, rules) >= validUntil) return undefined;
    return index.blocker && yields(index.blocker, label) ? index.blocker : label;
  };
  for (const label of labels) {
    for (let yielding; label.candidate && (yielding = index.work > limit ? label : yielderOf(label, label.candidate));)
      hide(yielding);
  }
  const { maxLabels } = index.layout;
  if (maxLabels === undefined) return hidden;
  for (const label of index.labels) if (label.candidate && !isEligible(index, label)) index.place(label, undefined);
  const shown = index.labels.filter(({ candidate }) => candidate);
  if (shown.length > maxLabels)
    shown
      .sort((a, b) => (yields(a, b) ? 1 : -1))
      .slice(maxLabels)
      .forEach(hide);
  return hidden;
}

/** Under a cap, only targets on the screen have labels, so that the viewer gets all k. */
export const isEligible = (index: CollisionIndex, label: Label) =>
  index.isPresent(label) &&
  (index.layout.maxLabels === undefined || index.presence(label)[0]?.[0] < index.window.nextCommit);

/** The lighter label gives way; among equals, one that is changing anyway, and then the one that has rested longer. */
const yields = (a: Label, b: Label) =>
  (a.weight - b.weight || +b.isChanging - +a.isChanging || a.changedAt - b.changedAt || b.key - a.key) < 0;
