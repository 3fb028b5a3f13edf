/** The best way to give one label a slot, if need be by moving or hiding up to two neighbours. */
import { endOf } from '../geometry/path.ts';
import { type Field, firstClash } from './field.ts';
import { HIDDEN, type Label } from './label.ts';
import { firstConflict, survey } from './survey.ts';
import { canGlide } from './transitions.ts';
import { CHANGE_COST, DWELL_S, ROOM_TO_ENTER_PX, ROOM_TO_STAY_PX } from './tuning.ts';

/** Shares of the horizon that sway the choice between slots, and never whether a label shows. */
const AWKWARD_COST = 0.02;
const JUMP_COST = 0.03;
const CLIPPED_COST = 1;
/** The share of a moved neighbour's lost time that counts, since it may well find another slot then. */
const SHORTENING = 0.5;
/** Seconds for which a neighbour's survey serves as a hint. */
const HINT_LASTS_S = 4;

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

export const changeCost = ({ window }: Field) => Math.max(CHANGE_COST * window.horizon, DWELL_S);

/** The best offer that gains at least `least`. */
export function bestOffer(field: Field, label: Label, least: number): Offer | undefined {
  const { commit, horizon, validUntil } = field.window;
  const needed = Math.max(commit + least, validUntil);
  const prospects = survey(field, label, needed);
  const mayBeClipped = field.mayBeClipped(label, label.slots.hull);
  const sent = label.sentSlot === HIDDEN ? undefined : label.slots.list[label.sentSlot];
  let best: Offer | undefined;
  let bestAppeal = -Infinity;

  // Slots that are free go first, so that their appeal spares most of the search for neighbours to move.
  for (let pushes = 0; pushes <= 2; pushes++)
    for (let slot = 0; slot < prospects.length; slot++) {
      const { hardAt, first, second, firstAt, secondAt, thirdAt } = prospects[slot];
      if (hardAt < needed || (pushes > 0 && !first) || (pushes > 1 && !second)) continue;
      const until = Math.min(hardAt, pushes === 0 ? firstAt : pushes === 1 ? secondAt : thirdAt);
      if (until < needed) continue;
      const box = label.slots.list[slot];
      const dislike =
        horizon *
        (AWKWARD_COST * box.awkwardness +
          (sent && !canGlide(sent, box) ? JUMP_COST : 0) +
          (mayBeClipped ? CLIPPED_COST * field.clippedShare(label, box) : 0));
      const offer: Offer = { moves: [{ label, slot, until }], gain: until - commit };
      const floor = Math.max(least, bestAppeal + dislike);
      const reserve = pushes > 1 && second ? moveCost(field, label, second) : 0;
      if (pushes > 0 && first && !push(field, offer, first, floor + reserve)) continue;
      if (pushes > 1 && second && !push(field, offer, second, floor)) continue;
      if (offer.gain >= floor) [best, bestAppeal] = [offer, offer.gain - dislike];
    }
  return best;
}

/** What it costs `label` to make `other` change, in seconds. */
function moveCost(field: Field, label: Label, other: Label): number {
  const { commit, isReply } = field.window;
  if (other.isUnsettled) return 1;
  if (isReply || commit - other.changedAt < DWELL_S) return Infinity;
  return changeCost(field) * Math.max(other.weight / label.weight, 1);
}

/** Adds the cheapest way to get `other` out of the way, unless that takes the offer's gain below `floor`. */
function push(field: Field, offer: Offer, other: Label, floor: number): boolean {
  const { label } = offer.moves[0];
  const { commit, end } = field.window;
  const cost = moveCost(field, label, other);
  if (other.evicts(label) || offer.gain - cost < floor) return false;
  if (commit - other.surveyedAt > HINT_LASTS_S) survey(field, other, commit + DWELL_S);
  const aged = commit - other.surveyedAt;
  const lasting = (slot: number) => (other.freeUntil[slot] >= end - aged - 1 ? end : other.freeUntil[slot]);
  const share = other.weight / label.weight;
  const stay = Math.max(Math.min(lasting(other.slot), endOf(other.path)), commit);
  const lossAt = (time: number) => share * SHORTENING * Math.max(stay - time, 0);

  // A hidden label will cost another change when it returns.
  const hideLoss = share * (stay - commit) + (other.sentSlot === HIDDEN ? 0 : changeCost(field));
  let best = { slot: HIDDEN, until: commit, loss: hideLoss };
  const needed = commit + changeCost(field);
  for (let slot = 0; slot < other.freeUntil.length; slot++) {
    let until = lasting(slot);
    if (slot === other.slot || until < needed || lossAt(until) >= best.loss) continue;
    for (const move of offer.moves)
      if (move.slot !== HIDDEN && field.encounter.set(other.path, move.label.path, commit, end)) {
        const taken = move.label.slots.list[move.slot];
        until = Math.min(until, firstClash(field.encounter, other.slots.list[slot], taken, ROOM_TO_ENTER_PX));
      }
    if (until >= needed && lossAt(until) < best.loss) best = { slot, until, loss: lossAt(until) };
  }
  offer.gain -= cost + best.loss;
  offer.moves.push({ label: other, slot: best.slot, until: best.until });
  return offer.gain >= floor;
}

/** Makes the moves, unless a hint was out of date and one of them would not last. */
export function accept(field: Field, { moves }: Offer): boolean {
  const { commit, validUntil } = field.window;
  const before = moves.map(({ label }) => label.slot);
  for (const { label, slot } of moves) label.slot = slot;
  const holds = moves.every(({ label, until }) => {
    const needed = Math.max(validUntil, Math.min(until, commit + changeCost(field)) - 1);
    return !label.box || firstConflict(field, label, label.box, needed, ROOM_TO_STAY_PX).at >= needed;
  });
  moves.forEach(({ label }, i) => {
    if (!holds) label.slot = before[i];
    label.surveyedAt = -Infinity;
  });
  return holds;
}
