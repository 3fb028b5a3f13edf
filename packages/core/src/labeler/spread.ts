/**
 * All mode: every label shows. A local search lowers the heaviest pile, the objective of Higashikawa et al.,
 * then frees as many labels as it can, and charges for every move. Conflict intervals are kept as masks of
 * time bins, which grow longer towards the horizon, so that counting bits discounts the far future.
 */
import type { Box } from '../geometry/box.ts';
import { clamp } from '../geometry/mercator.ts';
import { pointAt, startOf } from '../geometry/path.ts';
import { type CollisionIndex, mayBlock, mayMeet } from './collision-index.ts';
import { EVICTING_WEIGHT, HIDDEN, type Label } from './label.ts';
import { PileScale } from './pile-scale.ts';
import { MASK_SLOTS } from './slots.ts';
import { canGlide } from './transitions.ts';
import { DWELL_S, RING_PX, ROOM_TO_ENTER_PX } from './tuning.ts';

const BINS = 30;
/** Costs, where 1 is one label that is unreadable over the whole horizon. */
const MOVE_COST = 0.52;
/** On top of that, when all labels are readable: a move then stands out, and buys little. */
const MOVE_COST_WHEN_CLEAR = 1;
const PAIR_COST = 0.05;
const PILE_COST = 1.5;
const PANEL_COST = 4;
const RING_COST = 0.04;
const CROSSING_COST = 0.15;
const AWKWARD_COST = 0.01;
const JUMP_COST = 0.02;
/** A label looks for a better slot about once in this share of the span. */
const REVIEW_SHARE = 0.1;
const FIRST_ROUNDS = 3;
/** A label with more neighbours than this cannot be helped, and stays where it is. */
const HOPELESS_CROWD = 250;

/** Bins start short and lengthen: the first is a third as long as the last. */
const binAt = (share: number) => Math.round(BINS * share * (1.5 - 0.5 * share));

function bitCount(mask: number): number {
  let bits = mask - ((mask >>> 1) & 0x55555555);
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function cheapest(costs: Float64Array): number {
  let best = 0;
  for (let i = 1; i < costs.length; i++) if (costs[i] < costs[best]) best = i;
  return best;
}

export const spread = (field: CollisionIndex) => new Search(field).run();

class Search {
  readonly #field: CollisionIndex;
  /** By label: the bins in which at least one, and at least two, others overlap it. -1 while not known. */
  readonly #once: Int32Array;
  readonly #twice: Int32Array;
  #heaviest = 0;

  constructor(field: CollisionIndex) {
    this.#field = field;
    this.#once = new Int32Array(field.labels.length).fill(-1);
    this.#twice = new Int32Array(field.labels.length);
  }

  run(): void {
    const { labels, window, readable } = this.#field;
    const { commit, validUntil, userTriggered } = window;
    // A target that appears while this plan must hold needs its label now.
    const present = labels.filter((label) => startOf(label.path) < validUntil);
    const moveCost = MOVE_COST + MOVE_COST_WHEN_CLEAR * readable ** 3;
    const fresh = present.filter((label) => label.slot === HIDDEN || label.isNew);
    const isRested = (label: Label) => label.slot !== HIDDEN && !label.isNew && commit - label.changedAt >= DWELL_S;
    const due = present.filter((label) => isRested(label) && label.reviewAt <= commit && !userTriggered);

    for (let round = 0; round < (fresh.length > 1 ? FIRST_ROUNDS : 1); round++) {
      this.#findHeaviest(present);
      for (const label of fresh) {
        if (round > 0 && this.#isContent(label)) continue;
        if (!this.#improve(label, 0) && label.slot === HIDDEN) label.hold(0);
      }
    }
    this.#findHeaviest(present);
    // The viewer has just pinned or selected something, and expects room to be made for it now.
    for (const urgent of userTriggered ? present.filter((label) => label.weight >= 4 * EVICTING_WEIGHT) : [])
      for (const label of [urgent, ...this.#field.near(urgent, urgent.slots.hull)])
        if (label.box && urgent.box && mayMeet(urgent, urgent.box, label, label.box)) this.#improve(label, moveCost);
    for (const label of due.sort((a, b) => a.reviewAt - b.reviewAt)) {
      if (this.#field.work > this.#field.budget) break;
      if (!this.#isContent(label)) this.#improve(label, moveCost * Math.min(label.weight, 1));
      label.putOffReview(window, REVIEW_SHARE);
    }
  }

  /** A label that nothing overlaps within the horizon has nothing to gain. */
  #isContent(label: Label): boolean {
    this.#findCover(label);
    if (this.#once[label.index] !== 0 || !label.box || this.#field.coveredAt(label, label.box) < Infinity) return false;
    [label.pile, label.isFree] = [0, true];
    return true;
  }

  #findHeaviest(labels: Label[]): void {
    this.#heaviest = labels.reduce((most, label) => Math.max(most, label.pile), 0);
  }

  /** Moves the label to its best slot, if that saves more than `moveCost`. Returns false if it did not look. */
  #improve(label: Label, moveCost: number): boolean {
    if (this.#field.work > this.#field.budget || label.isPinned) return false;
    const near = this.#field.near(label, label.slots.hull);
    if (near.length > HOPELESS_CROWD) return false;
    const rivals = near.filter((other) => other.box && mayMeet(label, label.slots.hull, other, other.box));
    const costs = this.#slotCosts(label, rivals);
    const { list } = label.slots;
    const from = label.box;
    const piles = new PileScale(this.#field.window, label, rivals);
    const withPile = (slot: number, toBeat = Infinity) =>
      costs[slot] + PILE_COST * piles.cost(list[slot], this.#heaviest, (toBeat - costs[slot]) / PILE_COST);

    let [best, bestCost] = [label.slot, from ? withPile(label.slot) - moveCost : Infinity];
    // Piles are dear to weigh, so the cheapest slots go first, and most are never reached.
    for (let slot = cheapest(costs); costs[slot] < bestCost; slot = cheapest(costs)) {
      const cost = withPile(slot, bestCost) + (from && moveCost > 0 && !canGlide(from, list[slot]) ? JUMP_COST : 0);
      if (cost < bestCost) [best, bestCost] = [slot, cost];
      costs[slot] = Infinity;
    }
    label.pile = piles.weight(list[best]);
    label.isFree = piles.isAlone(label.pile);
    if (best === label.slot) return true;
    label.hold(best);
    for (const changed of [label, ...rivals]) this.#once[changed.index] = -1;
    return true;
  }

  /** All but the piles: time unreadable for the label and for those that it alone covers, and its leader. */
  #slotCosts(label: Label, rivals: Label[]): Float64Array {
    const field = this.#field;
    const { commit, end } = field.window;
    const { list } = label.slots;
    const costs = new Float64Array(list.length);
    const covered = new Int32Array(list.length);
    for (const other of rivals) {
      this.#findCover(other);
      const { box } = other;
      if (!box || !field.encounter.set(label.path, other.path, commit, end)) continue;
      const now = label.box ? this.#mask(label.box, box, 0) : 0;
      const coveredAnyway = this.#twice[other.index] | (this.#once[other.index] & ~now);
      const inReach = mayBlock(label, other, box, ROOM_TO_ENTER_PX);
      for (let slot = 0; slot < list.length; slot++) {
        if (slot < MASK_SLOTS && (inReach & (1 << slot)) === 0) continue;
        const mask = slot === label.slot ? now : this.#mask(list[slot], box, ROOM_TO_ENTER_PX);
        if (mask === 0) continue;
        covered[slot] |= mask;
        const harm = other.weight >= EVICTING_WEIGHT ? mask : mask & ~coveredAnyway;
        costs[slot] += (other.weight * bitCount(harm) + PAIR_COST * bitCount(mask)) / BINS;
      }
    }

    const hasLongLeaders = list[list.length - 1].gap > RING_PX;
    const leaders = hasLongLeaders
      ? rivals.flatMap((other) => (other.box ? [leaderOf(other, other.box, commit)] : []))
      : [];
    list.forEach((box, slot) => {
      costs[slot] += (label.weight * bitCount(covered[slot])) / BINS + AWKWARD_COST * box.awkwardness;
      if (field.coveredAt(label, box) < commit + DWELL_S) costs[slot] += PANEL_COST * Math.max(label.weight, 1);
      // The edge sways where a label goes and never makes it go, so that a pan moves nothing.
      if (slot !== label.sentSlot) costs[slot] += MOVE_COST * field.clippedShare(label, box);
      if (!hasLongLeaders) return;
      const leader = leaderOf(label, box, commit);
      costs[slot] +=
        RING_COST * Math.max(box.gap / RING_PX - 1, 0) +
        CROSSING_COST * leaders.filter((other) => cross(leader, other)).length;
    });
    return costs;
  }

  #findCover(label: Label): void {
    const { box, index } = label;
    if (this.#once[index] !== -1 || !box) return;
    const field = this.#field;
    let [once, twice] = [0, 0];
    const near = field.near(label, box);
    for (const other of near) {
      const otherBox = other.box;
      if (!otherBox || !mayMeet(label, box, other, otherBox)) continue;
      if (!field.encounter.set(label.path, other.path, field.window.commit, field.window.end)) continue;
      const mask = this.#mask(box, otherBox, 0);
      twice |= once & mask;
      once |= mask;
    }
    [this.#once[index], this.#twice[index]] = [once, twice];
  }

  /** The bins in which two boxes of the current encounter come within `room` of each other. */
  #mask(a: Box, b: Box, room: number): number {
    const { encounter, window } = this.#field;
    if (!encounter.setOverlapTest(a, b, room)) return 0;
    let mask = 0;
    for (let cursor = 0; (cursor = encounter.nextInside(cursor));) {
      const first = binAt((encounter.from - window.commit) / window.horizon);
      const last = binAt((encounter.to - window.commit) / window.horizon);
      mask |= (1 << last) - (1 << first);
    }
    return mask;
  }
}

type Segment = [x1: number, y1: number, x2: number, y2: number];

function leaderOf(label: Label, { left, top, w, h }: Box, time: number): Segment {
  const [x, y] = pointAt(label.path, time);
  return [x, y, x + clamp(0, left, left + w), y + clamp(0, top, top + h)];
}

function cross(a: Segment, b: Segment): boolean {
  const side = (s: Segment, x: number, y: number) => (s[2] - s[0]) * (y - s[1]) - (s[3] - s[1]) * (x - s[0]);
  return side(a, b[0], b[1]) * side(a, b[2], b[3]) < 0 && side(b, a[0], a[1]) * side(b, a[2], a[3]) < 0;
}
