/**
 * A local search with constraint weighting, which looks for an assignment whose ply is below the best so far. It moves
 * labels off the cells that are over that limit, and raises the penalty of a cell whenever no move relieves it.
 */
import type { WeightedBox } from '../../geometry/ply.ts';
import { seededRandom } from '../../random.ts';
import { minConflicts, type OverlapModel } from './min-conflicts.ts';
import { type MaximalCell, maximalCells, plyOf } from './ply.ts';
import { type Assignment, candidatesOf, maxWeightOf, siteOf, upperLeft } from './sites.ts';

/** The cells may hold this many candidates in all, which takes some tens of megabytes. */
const MAX_CELL_WORK = 4_000_000;
/** One search may visit this many cells, which takes a second or two. */
const MAX_WORK = 100_000_000;
/** The search stops after this many steps without a lower ply. */
const PATIENCE = { base: 2000, perSite: 50 };
/** Two plies that differ by less than this share are equal but for rounding. */
export const PLY_TOLERANCE = 1e-10;
const SEED = 1;

interface SearchResult {
  assignment: Assignment;
  ply: number;
  /** The bottleneck is the cell that most often blocked a lower ply. */
  bottleneck: MaximalCell;
}

export function lowerPlyByLocalSearch(candidates: WeightedBox[]): SearchResult {
  const state = new CellPlies(candidates, affordableCells(candidates));
  const maxWeight = maxWeightOf(candidates);
  const search = new LocalSearch(state, maxWeight);
  let best = [...state.assignment];
  for (let ply; (ply = state.ply) > maxWeight * (1 + PLY_TOLERANCE) && search.reduceBelow(ply * (1 - PLY_TOLERANCE));)
    best = [...state.assignment];
  for (const candidate of best) state.moveTo(candidate);
  state.relax();
  // The result is never worse than the paper's place-upper-left, and so keeps that algorithm's bound.
  const [searched, plain] = [state.assignment, upperLeft(candidates)].map((assignment) => ({
    assignment,
    ply: plyOf(candidates, assignment),
  }));
  return { ...(searched.ply <= plain.ply ? searched : plain), bottleneck: search.bottleneck };
}

/** Returns the maximal cells. If a crowd has too many, the candidates are first snapped to a coarser grid. */
function affordableCells(candidates: WeightedBox[]): MaximalCell[] {
  for (let step = 1; ; step *= 4) {
    const snapped = candidates.map((box) => {
      const [left, top] = [Math.round(box.left / step), Math.round(box.top / step)];
      const [right, bottom] = [Math.round((box.left + box.w) / step), Math.round((box.top + box.h) / step)];
      return { left, top, w: Math.max(right - left, 1), h: Math.max(bottom - top, 1), weight: box.weight };
    });
    const cells = maximalCells(snapped, MAX_CELL_WORK);
    if (cells) return cells;
  }
}

class LocalSearch implements OverlapModel<number, number> {
  readonly #state: CellPlies;
  readonly #unit: number;
  readonly #penalties: Float64Array;
  readonly #random = seededRandom(SEED);
  #limit = Infinity;
  #stepsLeft = 0;

  /** `unit` is the label weight in which a cell's excess over the limit is measured. */
  constructor(state: CellPlies, unit: number) {
    this.#state = state;
    this.#unit = unit;
    this.#penalties = new Float64Array(state.cells.length);
  }

  get bottleneck(): MaximalCell {
    const penalties = this.#penalties;
    return this.#state.cells[penalties.reduce((most, penalty, i) => (penalty > penalties[most] ? i : most), 0)] ?? [];
  }

  /** Moves labels until the ply of every cell is below `limit`. Returns false if it gives up first. */
  reduceBelow(limit: number): boolean {
    const { plies, assignment } = this.#state;
    this.#limit = limit;
    this.#stepsLeft = PATIENCE.base + PATIENCE.perSite * assignment.length;
    this.#penalties.fill(1);
    return minConflicts(this, plies.keys(), this.#random);
  }

  isInConflict(cell: number): boolean {
    return this.#state.plies[cell] >= this.#limit;
  }

  forEachMove(cell: number, offer: (candidate: number, change: number) => void): void {
    const { cells, assignment, weights } = this.#state;
    for (const from of cells[cell]) {
      if (assignment[siteOf(from)] !== from) continue;
      // A site's candidates share no cell, so the costs of leaving one and of entering another are independent.
      const relief = this.#costOfAdding(from, -weights[from]);
      for (const to of candidatesOf(siteOf(from)))
        if (to !== from) offer(to, relief + this.#costOfAdding(to, weights[to]));
    }
  }

  apply(candidate: number): number[] {
    this.#state.moveTo(candidate);
    return this.#state.cellsOf[candidate];
  }

  atLocalMinimum(cell: number): boolean {
    this.#penalties[cell]++;
    return true;
  }

  isOutOfBudget(): boolean {
    return this.#stepsLeft-- === 0 || this.#state.work > MAX_WORK;
  }

  #costOfAdding(candidate: number, weight: number): number {
    const { cellsOf, plies } = this.#state;
    const [cells, limit, unit] = [cellsOf[candidate], this.#limit, this.#unit];
    const lightestThatMatters = limit - Math.max(weight, 0);
    let cost = 0;
    for (let i = 0; i < cells.length; i++) {
      const ply = plies[cells[i]];
      if (ply < lightestThatMatters) continue;
      cost += this.#penalties[cells[i]] * (excess(ply + weight, limit, unit) - excess(ply, limit, unit));
    }
    this.#state.work += cells.length;
    return cost;
  }
}

const excess = (ply: number, limit: number, unit: number) => (ply < limit ? 0 : 1 + (ply - limit) / unit);

/** Keeps the ply of each cell up to date as labels move between their candidates. */
class CellPlies {
  readonly cells: MaximalCell[];
  /** Each candidate has a list of the cells that it covers. */
  readonly cellsOf: number[][];
  readonly weights: number[];
  readonly plies: Float64Array;
  readonly assignment: Assignment;
  /** Time is measured in cells visited, so that a budget gives the same result on every machine. */
  work = 0;

  /** The first assignment is greedy: labels go heaviest first, each to the candidate with the lowest ply. */
  constructor(candidates: WeightedBox[], cells: MaximalCell[]) {
    this.cells = cells;
    this.cellsOf = candidates.map(() => []);
    this.weights = candidates.map(({ weight }) => weight);
    this.plies = new Float64Array(cells.length);
    cells.forEach((cell, i) => cell.forEach((candidate) => this.cellsOf[candidate].push(i)));
    const firsts = upperLeft(candidates);
    this.assignment = [...firsts];
    for (const first of firsts.sort((a, b) => this.weights[b] - this.weights[a])) this.#placeLightest(siteOf(first));
  }

  get ply(): number {
    this.work += this.plies.length;
    return this.plies.reduce((most, ply) => Math.max(most, ply), 0);
  }

  moveTo(candidate: number): void {
    this.#add(this.assignment[siteOf(candidate)], -1);
    this.#add(candidate, 1);
    this.assignment[siteOf(candidate)] = candidate;
  }

  /** Moves each label to its candidate of lowest ply. That never raises the maximum, and clears needless overlaps. */
  relax(): void {
    this.assignment.forEach((candidate, site) => {
      this.#add(candidate, -1);
      this.#placeLightest(site);
    });
  }

  #placeLightest(site: number): void {
    const plyUnder = (candidate: number) =>
      this.cellsOf[candidate].reduce((most, cell) => Math.max(most, this.plies[cell]), 0);
    const candidates = candidatesOf(site);
    const under = candidates.map(plyUnder);
    this.assignment[site] = candidates[under.indexOf(Math.min(...under))];
    this.#add(this.assignment[site], 1);
  }

  #add(candidate: number, sign: 1 | -1): void {
    for (const cell of this.cellsOf[candidate]) this.plies[cell] += sign * this.weights[candidate];
  }
}
