/** The best way to give one label a slot, if need be by moving or hiding up to two neighbours. */
import { endOf } from '../geometry/path.ts';
import type { CollisionIndex } from './collision-index.ts';
import { firstConflict } from './conflict.ts';
import { HIDDEN, type Label } from './label.ts';
import { firstIn, type Slot } from './slots.ts';
import { MAX_PUSHES, Survey } from './survey.ts';
import { canGlide } from './transitions.ts';
import { CALM_WHEN_CLEAR, CHANGE_COST, DWELL_S, FAR_WORTH, FORESEEN_COST } from './tuning.ts';

/** Shares of the span that sway the choice between slots, and never whether a label shows. */
const AWKWARD_COST = 0.03;
const JUMP_COST = 0.03;
const CLIPPED_COST = 1;
const CROWDING_COST = 0.1;
/** What it costs to move a neighbour, and how long its new slot must last, as shares of a change's cost. */
const PUSH_COST = 1.2;
const PUSH_LASTS = 0.7;
/** The share of a moved neighbour's lost time that counts, since a predicted conflict may well not come. */
const SHORTENING = 0.5;
/** Shares of the span for which a neighbour's exits serve as a hint. */
const HINT_LASTS = 0.04;

export interface Move {
  label: Label;
  slot: number;
  /** Until when the slot is expected to be free. */
  until: number;
}

export interface Offer {
  /** The label's own move comes first. */
  moves: Move[];
  /** Seconds of the label's time gained, less what the neighbours pay. Its own change is not charged. */
  gain: number;
}

const [ownSurvey, neighbourSurvey] = [new Survey(), new Survey()];

/** In seconds of a label shown. */
export function changeCost({ window, readable }: CollisionIndex): number {
  const share = CHANGE_COST * (1 + CALM_WHEN_CLEAR * readable ** 2) * (window.isForeseen ? FORESEEN_COST : 1);
  return Math.max(share * window.span, DWELL_S);
}

/** What a stay of so many seconds is worth. */
export const worth = ({ window }: CollisionIndex, seconds: number) =>
  seconds - (1 - FAR_WORTH) * Math.max(seconds - window.span, 0);

/** The best offer that gains at least `least`. */
export function bestOffer(field: CollisionIndex, label: Label, least: number): Offer | undefined {
  const { commit, span, validUntil } = field.window;
  const needed = Math.max(commit + least, validUntil);
  const survey = ownSurvey.take(field, label, needed, MAX_PUSHES);
  let best: Offer | undefined;
  let bestAppeal = -Infinity;

  // Slots that are free go first, so that their appeal spares most of the search for neighbours to move.
  for (let pushes = 0; pushes <= MAX_PUSHES; pushes++)
    for (let mask = survey.open; mask !== 0; mask &= mask - 1) {
      const slot = firstIn(mask);
      const until = survey.until(slot, pushes);
      const first = pushes > 0 ? survey.blocker(field, slot, 0) : undefined;
      const second = pushes > 1 ? survey.blocker(field, slot, 1) : undefined;
      if (until < needed || (pushes > 0 && !first) || (pushes > 1 && !second)) continue;
      const gain = worth(field, until - commit) - pushCost(field, label, first) - pushCost(field, label, second);
      const floor = Math.max(least, bestAppeal);
      if (gain < floor) continue;
      const offer: Offer = { moves: [{ label, slot, until }], gain };
      if ((first && !push(field, offer, first, floor)) || (second && !push(field, offer, second, floor))) continue;
      const appeal = offer.gain - span * dislike(field, label, label.slots.list[slot], survey.near);
      if (appeal > bestAppeal) [best, bestAppeal] = [offer, appeal];
    }
  return best;
}

function dislike(field: CollisionIndex, label: Label, slot: Slot, near: Label[]): number {
  const sent = label.sentSlot === HIDDEN ? undefined : label.slots.list[label.sentSlot];
  return (
    AWKWARD_COST * slot.awkwardness +
    (sent && !canGlide(sent, slot) ? JUMP_COST : 0) +
    CLIPPED_COST * field.clippedShare(label, slot) +
    CROWDING_COST * crowding(label, slot, near)
  );
}

/** How many neighbours could want the room that the slot takes. Facing away from them leaves more for all. */
function crowding(label: Label, { left, top, w, h }: Slot, near: Label[]): number {
  const x = (label.minX + label.maxX + w) / 2 + left;
  const y = (label.minY + label.maxY + h) / 2 + top;
  let total = 0;
  for (const other of near) {
    const { hull } = other.slots;
    const across = 1 - Math.abs(other.minX + other.maxX - 2 * x) / (hull.w + w);
    const down = 1 - Math.abs(other.minY + other.maxY - 2 * y) / (hull.h + h);
    if (across > 0 && down > 0) total += across * down;
  }
  return total;
}

/** What it costs `label` to make `other` change, in seconds. */
function pushCost(field: CollisionIndex, label: Label, other: Label | undefined): number {
  const { commit, userTriggered } = field.window;
  if (!other) return 0;
  if (other.isPinned || other.evicts(label)) return Infinity;
  if (other.isUnsettled) return 1;
  if (userTriggered || commit - other.changedAt < DWELL_S) return Infinity;
  return PUSH_COST * changeCost(field) * Math.max(other.weight / label.weight, 1);
}

/** The slots that a shown label could move to, and how long it can stay where it is. */
function exitsOf(field: CollisionIndex, label: Label): NonNullable<Label['exits']> {
  const { commit, end, span } = field.window;
  if (label.exits && commit - label.exits.at <= HINT_LASTS * span) return label.exits;
  const survey = neighbourSurvey.take(field, label, commit + PUSH_LASTS * changeCost(field), 0);
  const slots = [];
  for (let mask = survey.open & ~(1 << label.slot); mask !== 0; mask &= mask - 1)
    slots.push({ slot: firstIn(mask), lasts: survey.until(firstIn(mask), 0) - commit });
  const stay =
    label.clearUntil > commit || !label.box ? label.clearUntil : firstConflict(field, label, label.box, end).at;
  const isOpenEnded = (survey.open & (1 << label.slot)) !== 0;
  const until = Math.min(isOpenEnded ? survey.until(label.slot, 0) : stay, endOf(label.path));
  return (label.exits = {
    at: commit,
    stays: Math.max(until - commit, 0),
    slots: slots.sort((a, b) => b.lasts - a.lasts),
  });
}

/** Adds the cheapest way to get `other` out of the way, unless that takes the offer's gain below `floor`. */
function push(field: CollisionIndex, offer: Offer, other: Label, floor: number): boolean {
  const { commit, end } = field.window;
  const { stays, slots } = exitsOf(field, other);
  const share = other.weight / offer.moves[0].label.weight;
  const lossOf = (lasts: number) =>
    share * (field.window.isForeseen ? 1 : SHORTENING) * Math.max(worth(field, stays) - worth(field, lasts), 0);
  // A hidden label will cost another change when it returns.
  let [bestSlot, bestLasts, bestLoss] = [
    HIDDEN,
    0,
    share * worth(field, stays) + (other.sentSlot === HIDDEN ? 0 : changeCost(field)),
  ];
  for (const exit of slots) {
    let { lasts } = exit;
    if (lossOf(lasts) >= bestLoss || offer.gain - lossOf(lasts) < floor) break;
    for (const { label, slot } of offer.moves)
      if (slot !== HIDDEN && field.encounter.set(other.path, label.path, commit, end))
        lasts = Math.min(
          lasts,
          field.encounter.firstOverlap(other.slots.list[exit.slot], label.slots.list[slot], field.room) - commit,
        );
    if (lasts >= PUSH_LASTS * changeCost(field) && lossOf(lasts) < bestLoss)
      [bestSlot, bestLasts, bestLoss] = [exit.slot, lasts, lossOf(lasts)];
  }
  offer.gain -= bestLoss;
  offer.moves.push({ label: other, slot: bestSlot, until: commit + bestLasts });
  return offer.gain >= floor;
}

/** Makes the moves, unless a hint was out of date and one of them would not last. */
export function accept(field: CollisionIndex, { moves }: Offer): boolean {
  const { commit, validUntil, span } = field.window;
  const before = moves.map(({ label }) => label.slot);
  for (const { label, slot } of moves) label.hold(slot);
  const holds = moves.every(({ label, until }) => {
    const needed = Math.max(validUntil, Math.min(until - HINT_LASTS * span, commit + changeCost(field)));
    return !label.box || firstConflict(field, label, label.box, needed).at >= needed;
  });
  if (!holds) moves.forEach(({ label }, i) => label.hold(before[i]));
  return holds;
}
