import { minConflicts, type OverlapModel } from '../algorithms/overlap/min-conflicts.ts';
import { type Box, overlap } from '../geometry/box.ts';
import { pointAt, startOf } from '../geometry/path.ts';
import { maxPlyWithin, type WeightedBox } from '../geometry/ply.ts';
import { seededRandom } from '../random.ts';
import {
  type Candidate,
  type CandidateSet,
  lowestIndex,
  MASK_WORDS,
  type RangeMasks,
  RING_PX,
  SYMBOL,
} from './candidates.ts';
import { type CollisionIndex, CONFLICT_TESTS, setConflictTest } from './collision-index.ts';
import { type Label, URGENT_WEIGHT } from './label.ts';
import { Objective, STALE_SHARE } from './objective.ts';
import type { LabelerOptions } from './options.ts';

/** Conflict intervals are kept as masks of this many bins, which lengthen with time, so that the far future counts less. */
const BINS = 30;
const ALL_BINS = 2 ** BINS - 1;
/** The ply is measured at these shares of the timescale. */
const PLY_TIMES = [0.03, 0.17, 0.43];
/** Each label by which a pile is lower than the deepest on the screen makes it this many times cheaper. */
const PLY_FALLOFF = 4;
/** A pile of two is an overlap like any other, which is charged as unreadable time. */
const MIN_PLY = 3;
/** A label with more neighbours than this is past help, and stays where it is. */
const MAX_NEIGHBOURS = 250;

/** A move buys less here than a name does in declutter mode, so labels are reviewed this many times more rarely. */
const REVIEW_FACTOR = 3;
/** In a crowd some label could always do a little better, so a regular step gets only this share of the budget. */
const BUDGET_SHARE = 0.35;

/** A crossing of leaders counts as this many faults of reading. */
const CROSSING_FAULTS = 5;

type Move = [Label, Candidate];

/** The bins in which at least one other label overlaps a label, and those in which at least two do. */
interface Cover {
  once: number;
  twice: number;
}

/**
 * All mode. Every label shows, and the library's local search moves those that overlap something. A label's cost is the
 * share of the horizon for which it cannot be read, plus the same for each neighbour that it alone covers, plus the
 * options' costs for piles, for covering, and for moving.
 */
export class ShowAll implements OverlapModel<Label, Move> {
  readonly #index: CollisionIndex;
  readonly #options: LabelerOptions;
  readonly #random = seededRandom(1);
  readonly #covers = new Map<Label, Cover>();
  readonly #hits = new Int32Array(MASK_WORDS);
  readonly #overlaps = new Int32Array(32 * MASK_WORDS);
  #objective!: Objective;
  #deepest = 0;
  #limit = 0;

  constructor(index: CollisionIndex, options: LabelerOptions) {
    [this.#index, this.#options] = [index, options];
  }

  step(): void {
    const [index, options] = [this.#index, this.#options];
    const { commit, validUntil, userTriggered, layoutInvalidated } = index.window;
    // A target that appears while this plan must hold needs its label now.
    const present = index.labels.filter((label) => startOf(label.path) < validUntil);
    this.#objective = new Objective(index, options, ({ ply }) => ply === 1);
    this.#limit = layoutInvalidated ? options.layoutBudget : BUDGET_SHARE * options.budget;
    this.#covers.clear();

    this.#deepest = present.reduce((most, label) => Math.max(most, label.ply), 0);
    for (const label of present) {
      if (label.candidate) continue;
      let [best] = label.sets[0].list;
      if (this.isOutOfBudget()) index.place(label, best);
      else {
        this.forEachMove(label, ([, candidate]) => (best = candidate));
        this.apply([label, best]);
      }
    }
    this.#deepest = present.reduce((most, label) => Math.max(most, label.ply), 0);
    const due = present.filter(
      (label) =>
        label.isChanging ||
        (label.restUntil <= commit && label.reviewAt <= commit && (!userTriggered || label.isStale)),
    );
    // The viewer has just pinned or selected something, and expects room to be made for it now.
    for (const label of userTriggered ? present.filter(({ weight }) => weight >= URGENT_WEIGHT) : [])
      if (!this.isOutOfBudget())
        due.push(label, ...index.neighbours(label, label.candidate ?? SYMBOL).filter(({ candidate }) => candidate));
    if (minConflicts(this, due, this.#random))
      for (const label of due) label.postponeReview(index.window, REVIEW_FACTOR * options.reviewInterval);
  }

  isOutOfBudget(): boolean {
    return this.#index.work > this.#limit;
  }

  isInConflict(label: Label): boolean {
    const { candidate } = label;
    if (!candidate || label.pin) return false;
    // Finding out has its cost too, and the search is about to stop.
    if (this.isOutOfBudget()) return true;
    if (this.#coverOf(label).once !== 0) return true;
    label.ply = 1;
    return this.#index.firstConflict(label, candidate, this.#index.window.end, 0) < this.#index.window.end;
  }

  atLocalMinimum(label: Label): boolean {
    label.postponeReview(this.#index.window, REVIEW_FACTOR * this.#options.reviewInterval);
    return false;
  }

  apply([label, candidate]: Move): Label[] {
    const index = this.#index;
    const left = label.candidate ? index.neighbours(label, label.candidate) : [];
    index.place(label, candidate);
    const met = index.neighbours(label, candidate);
    for (const other of [label, ...left, ...met]) this.#covers.delete(other);
    // Only those that are changing anyway follow on, so that one move sets off no chain of others.
    return [...left, ...met].filter((other) => other.isChanging);
  }

  /** Offers only moves that beat the last one offered, since a ply is dear to measure. */
  forEachMove(label: Label, offer: (move: Move, change: number) => void): void {
    const [set] = label.sets;
    const neighbours = this.#index.neighbours(label, set.hull);
    if (neighbours.length > MAX_NEIGHBOURS) return;
    const costs = this.#costsOf(label, set, neighbours);
    this.#objective.setNeighbours(label, neighbours);
    const piles = PLY_TIMES.map((share) => this.#boxesAt(label, neighbours, share));
    const plyAt = (box: Box, boxes: WeightedBox[]) =>
      1 +
      maxPlyWithin(
        box,
        boxes.filter((other) => overlap(other, box)),
      );
    const costOf = (candidate: Candidate, limit: number) => {
      let cost = costs[candidate.index] + this.#objective.neighbourCost(candidate);
      for (let i = 0; i < piles.length && cost < limit; i++) {
        const ply = plyAt(candidate, piles[i]);
        if (ply > 1)
          cost += (this.#options.plyCost / piles.length) * PLY_FALLOFF ** (ply - Math.max(this.#deepest, MIN_PLY));
      }
      return cost;
    };
    const current = label.candidate ? costOf(label.candidate, Infinity) : Infinity;
    let [best, bestCost] = [label.candidate, current - 1e-3];
    for (let i = cheapest(costs); costs[i] < bestCost; i = cheapest(costs)) {
      this.#index.motion.work += neighbours.length;
      const cost = costOf(set.list[i], bestCost);
      if (cost < bestCost) offer([label, (best = set.list[i])], (bestCost = cost) - current);
      costs[i] = Infinity;
    }
    if (best) label.ply = plyAt(best, piles[0]);
  }

  /** Returns the neighbours' boxes at a share of the timescale, relative to the label's target. */
  #boxesAt(label: Label, neighbours: Label[], share: number): WeightedBox[] {
    const time = this.#index.window.commit + share * this.#index.window.timescale;
    const [x, y] = pointAt(label.path, time);
    const boxes: WeightedBox[] = [];
    for (const { candidate, path } of neighbours) {
      if (!candidate) continue;
      const at = pointAt(path, time);
      const box = {
        left: candidate.left + at[0] - x,
        top: candidate.top + at[1] - y,
        w: candidate.w,
        h: candidate.h,
        weight: 1,
      };
      if (overlap(box, label.sets[0].hull)) boxes.push(box);
    }
    return boxes;
  }

  /** Returns each candidate's cost but for its ply and its crowding, as a share of the label's own weight. */
  #costsOf(label: Label, set: CandidateSet, neighbours: Label[]): Float64Array {
    const index = this.#index;
    const { padding, coverCost, readingCost } = this.#options;
    const { motion, window } = index;
    const costs = new Float64Array(set.list.length);
    const unreadable = new Int32Array(set.list.length);
    const covering = new Int32Array(set.list.length);
    const paddingOf = (i: number) => (set.list[i] === label.candidate ? 0 : padding);
    const forEachHit = (masks: RangeMasks, { left, top, w, h }: Box, visit: (i: number) => void) => {
      const [x, y] = [left - padding, top - padding];
      const hits = this.#hits;
      if (
        !masks.overlapping(
          motion.minX + x,
          motion.minY + y,
          motion.maxX + x + w + 2 * padding,
          motion.maxY + y + h + 2 * padding,
          set.all,
          hits,
        )
      )
        return;
      for (let word = 0; word < set.words; word++)
        for (let bits = hits[word]; bits !== 0; bits &= bits - 1) visit(lowestIndex(word, bits));
    };
    const cover = (box: Box) =>
      forEachHit(set.tables.boxes, box, (i) => (covering[i] |= this.#overlapBins(set.list[i], box, paddingOf(i))));

    for (const obstacle of index.obstacles(label, set.hull))
      if (index.setMotionTo(label, obstacle)) {
        cover(obstacle.box);
        // A label under a panel cannot be read at all, so that is worse than a covered symbol once it is near.
        forEachHit(set.tables.boxes, obstacle.box, (i) => {
          if (motion.firstOverlap(set.list[i], obstacle.box, 0) < window.commit + this.#options.dwell)
            costs[i] += 2 * coverCost;
        });
      }
    const hasLongLeaders = index.layout.leader > RING_PX;
    for (const other of neighbours) {
      const theirs = other.candidate;
      if (!(theirs || index.avoidsSymbols(label)) || !motion.set(label.path, other.path, window.commit, window.end))
        continue;
      if (index.avoidsSymbols(label)) cover(SYMBOL);
      if (!theirs) continue;
      if (hasLongLeaders)
        forEachHit(set.tables.extents, theirs.extent, (i) => {
          if (setConflictTest(motion, CONFLICT_TESTS - 1, set.list[i], theirs, 0))
            costs[i] += (CROSSING_FAULTS * readingCost * bitCount(this.#bins())) / BINS;
        });
      const overlaps = this.#overlaps.fill(0, 0, set.list.length);
      let any = 0;
      forEachHit(
        set.tables.boxes,
        theirs,
        (i) => (any |= overlaps[i] = this.#overlapBins(set.list[i], theirs, paddingOf(i))),
      );
      if (any === 0) continue;
      const { once, twice } = this.#coverOf(other);
      const byUs = label.candidate ? overlaps[label.candidate.index] : 0;
      const readable = other.weight >= URGENT_WEIGHT ? ALL_BINS : ~(twice | (once & ~byUs));
      for (let i = 0; i < set.list.length; i++) {
        unreadable[i] |= overlaps[i];
        if (overlaps[i] & readable)
          costs[i] += ((other.weight / label.weight) * bitCount(overlaps[i] & readable)) / BINS;
      }
    }
    set.list.forEach((candidate, i) => {
      const isMove = label.committed && !label.isNew && candidate !== label.committed;
      costs[i] +=
        (bitCount(unreadable[i]) + coverCost * bitCount(covering[i])) / BINS +
        this.#objective.ownCost(label, candidate) +
        (isMove ? this.#objective.changeCost * (label.isStale ? STALE_SHARE : 1) : 0);
    });
    return costs;
  }

  #coverOf(label: Label): Cover {
    let cover = this.#covers.get(label);
    if (cover) return cover;
    this.#covers.set(label, (cover = { once: 0, twice: 0 }));
    const [index, own] = [this.#index, label.candidate];
    if (!own) return cover;
    for (const { candidate, path } of index.neighbours(label, own)) {
      if (!candidate || !index.motion.set(label.path, path, index.window.commit, index.window.end)) continue;
      const bins = this.#overlapBins(own, candidate, 0);
      cover.twice |= cover.once & bins;
      cover.once |= bins;
      if (cover.twice === ALL_BINS) break;
    }
    return cover;
  }

  #overlapBins(a: Box, b: Box, padding: number): number {
    return this.#index.motion.setOverlapTest(a, b, padding) ? this.#bins() : 0;
  }

  /** Returns the bins in which the test that is set on the index's motion holds. */
  #bins(): number {
    const { motion, window } = this.#index;
    const binAt = (time: number) => {
      const share = (time - window.commit) / (window.end - window.commit);
      return Math.round(BINS * share * (1 + (1 - share) / 2));
    };
    let bins = 0;
    for (let cursor = 0; (cursor = motion.nextInside(cursor));)
      bins |= (1 << binAt(motion.to)) - (1 << binAt(motion.from));
    return bins;
  }
}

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
