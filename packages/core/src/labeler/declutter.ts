/**
 * Declutter mode: the k-restricted greedy of Gemsa, Niedermann and Nöllenburg, on a rolling window.
 * Labels on screen keep their slots until a conflict is due. Then, of the intervals in which a hidden
 * label could hold a slot, the heaviest are taken.
 */
import { endOf } from '../geometry/path.ts';
import { type CollisionIndex, SYMBOL } from './collision-index.ts';
import { firstConflict } from './conflict.ts';
import { EVICTING_WEIGHT, HIDDEN, type Label } from './label.ts';
import { accept, bestOffer, changeCost, type Offer, worth } from './offers.ts';
import { Quota } from './quota.ts';
import { firstIn } from './slots.ts';
import { IGNORE_LABELS, Survey } from './survey.ts';
import { DWELL_S } from './tuning.ts';

/** A hidden label looks for a slot about once in this share of the span, and when a neighbour leaves one. */
const REVIEW_SHARE = 0.03;
/** Shares of a change's cost that a slot must last: for a label that has to leave its own, and for a new target. */
const WORTH_MOVING = 0.3;
const WORTH_STARTING = 0.2;
/** New targets' labels cost nothing to rearrange, so they are gone through this often. */
const FIRST_ROUNDS = 3;

export function declutter(field: CollisionIndex): void {
  const quota = new Quota(field);
  const { userTriggered, layoutInvalidated } = field.window;
  for (const label of layoutInvalidated ? [] : field.labels) {
    // Symbols and panels have no say in conflicts, so the labels that they may now run into have to look again.
    if (label.hasNewPath && field.settings.symbols === 'avoid')
      for (const other of field.near(label, SYMBOL)) other.clearUntil = -Infinity;
    if (userTriggered && label.box) label.clearUntil = Math.min(label.clearUntil, field.coveredAt(label, label.box));
  }
  for (const label of field.labels) if (label.weight >= EVICTING_WEIGHT) claim(field, quota, label);
  quota.enforce();
  for (const label of field.labels) resolve(field, label);
  quota.recount();
  admit(field, quota);
}

/** An urgent label takes a slot whatever lighter ones are there: `resolve` then moves those. */
function claim(field: CollisionIndex, quota: Quota, label: Label): void {
  if (!quota.isEligible(label)) return;
  const { validUntil } = field.window;
  if (label.box) {
    const { at, rival } = firstConflict(field, label, label.box, validUntil);
    if (at >= validUntil || (rival && !rival.evicts(label))) return;
  }
  label.hold(claimedSlot(field, label));
}

function claimedSlot(field: CollisionIndex, label: Label): number {
  const { commit, end, span, validUntil } = field.window;
  const needed = Math.max(commit + DWELL_S, validUntil);
  const survey = new Survey().take(field, label, needed, IGNORE_LABELS);
  const rivals = survey.near.filter((other) => other.box);
  let [best, bestAppeal] = [HIDDEN, -Infinity];
  for (let mask = survey.open; mask !== 0; mask &= mask - 1) {
    const slot = firstIn(mask);
    const box = label.slots.list[slot];
    let [until, evictions] = [survey.hardUntil(slot), 0];
    for (const other of rivals) {
      if (!other.box || until < needed || !field.encounter.set(label.path, other.path, commit, end)) continue;
      const at = field.encounter.firstOverlap(box, other.box, field.room);
      if (!label.evicts(other)) until = Math.min(until, at);
      else if (at < needed) evictions++;
    }
    const appeal =
      worth(field, until - commit) -
      evictions * changeCost(field) -
      span * field.clippedShare(label, box) -
      box.awkwardness;
    if (until >= needed && appeal > bestAppeal) [best, bestAppeal] = [slot, appeal];
  }
  return best;
}

/** Ends every conflict of this label that is due while the plan must hold. */
function resolve(field: CollisionIndex, label: Label): void {
  const { validUntil, end } = field.window;
  while (label.box && label.clearUntil < validUntil) {
    const { at, rival } = firstConflict(field, label, label.box, end);
    label.clearUntil = at;
    if (at >= validUntil) return;
    const parties = !rival || rival.evicts(label) ? [label] : label.evicts(rival) ? [rival] : [label, rival];
    const ways = parties.map((leaver) => wayOut(field, leaver, leaver === label ? rival : label));
    const { leaver, offer } = ways.reduce((best, way) => (way.value > best.value ? way : best));
    wakeNeighbours(field, leaver);
    if (offer && accept(field, offer)) continue;
    const second = offer && wayOut(field, leaver).offer;
    if (!second || !accept(field, second)) leaver.hold(HIDDEN);
  }
}

/** What comes of `leaver` giving up its slot, so that `stayer` can keep its own. */
function wayOut(field: CollisionIndex, leaver: Label, stayer?: Label): { leaver: Label; offer?: Offer; value: number } {
  const { commit, end, span } = field.window;
  const offer = leaver.isPinned
    ? undefined
    : bestOffer(field, leaver, Math.max(WORTH_MOVING * changeCost(field), DWELL_S));
  let value = leaver.weight * (offer?.gain ?? 0);
  if (stayer?.box)
    value += stayer.weight * worth(field, firstConflict(field, stayer, stayer.box, end, leaver).at - commit);
  if (leaver.isUnsettled) value += changeCost(field);
  else if (commit - leaver.changedAt < DWELL_S) value -= 2 * span;
  return { leaver, offer, value };
}

function wakeNeighbours(field: CollisionIndex, label: Label): void {
  if (!label.box) return;
  for (const other of field.near(label, label.box)) {
    other.exits = undefined;
    other.reviewAt = Math.min(other.reviewAt, field.window.commit);
  }
}

/** Those that an earlier step had no time for go first. Within each group, neighbours stay together. */
function inTurn({ window }: CollisionIndex, labels: Label[]): Label[] {
  const lateness = (label: Label) => Math.floor(Math.max(window.commit - label.reviewAt, 0) / DWELL_S);
  return labels.some(lateness) ? labels.toSorted((a, b) => lateness(b) - lateness(a)) : labels;
}

function admit(field: CollisionIndex, quota: Quota): void {
  const { commit, layoutInvalidated } = field.window;
  if (!quota.hasRoom()) return;
  // A place among the k goes to the best of all, not to whoever's turn it is.
  const isDue = (label: Label) => label.reviewAt <= commit || layoutInvalidated || quota.isScarce;
  const isRested = (label: Label) =>
    label.sentSlot === HIDDEN && (layoutInvalidated || commit - label.changedAt >= DWELL_S);
  let waiting = field.labels.filter(
    (label) => !label.box && isDue(label) && isRested(label) && quota.isEligible(label),
  );

  // Half is left for placing those that find an offer.
  const budget = field.work + field.budget / 2;
  const least = (label: Label) => Math.max((label.isNew ? WORTH_STARTING : 1) * changeCost(field), DWELL_S);
  for (let round = 0; round < FIRST_ROUNDS && waiting.length > 0; round++) {
    const candidates = [];
    for (const label of inTurn(field, waiting)) {
      if (field.work > budget) break;
      label.putOffReview(field.window, REVIEW_SHARE);
      const offer =
        endOf(label.path) - commit >= least(label) || label.isNew ? bestOffer(field, label, least(label)) : undefined;
      if (offer) candidates.push({ label, merit: label.weight * quota.merit(label, offer.gain) });
    }
    candidates.sort((a, b) => b.merit - a.merit);
    const place = (label: Label) => {
      const offer = bestOffer(field, label, least(label));
      if (offer && accept(field, offer)) quota.admit(offer.moves);
    };
    const risky: Label[] = [];
    for (const { label } of candidates) {
      if (!quota.hasRoomFor(label) || field.work > budget + field.budget / 2) continue;
      if (quota.isRisky(label)) risky.push(label);
      else place(label);
    }
    for (const label of risky) if (quota.hasRoomFor(label)) place(label);
    waiting = candidates.length > 0 && quota.hasRoom() ? waiting.filter((label) => label.isNew && !label.box) : [];
  }
}
