/**
 * Looks for a placement in which every pile is lighter than the best ply so far. It moves labels off the piles that
 * are not, and a pile that no move relieves counts for more from then on, until one does.
 */
import type { WeightedBox } from '../../geometry/ply.ts';
import { seededRandom } from '../../random.ts';
import { type Cell, maximalCells } from './cells.ts';
import { Piles } from './piles.ts';
import { plyOf } from './ply.ts';
import { candidatesOf, type Choice, heaviestOf, siteOf, upperLeft } from './sites.ts';

/** The cells' total size: some tens of megabytes. */
const MAX_CELL_WORK = 4_000_000;
/** Looks at a cell in one search: a second or two. */
const MAX_WORK = 100_000_000;
/** Steps without a better ply after which to stop. */
const PATIENCE = { least: 2000, forEachSite: 50 };
/** Piles nearer than this share of their weight are equal but for rounding. */
export const ROUNDING = 1e-10;
const SEED = 1;

export interface Found {
  choice: Choice;
  ply: number;
  /** The pile that most stood in the way of a lower ply. */
  hardest: Cell;
}

export function searchLocally(candidates: WeightedBox[]): Found {
  const piles = new Piles(candidates, affordableCells(candidates));
  const heaviest = heaviestOf(candidates);
  const search = new Search(piles, heaviest);
  let best = [...piles.choice];
  for (let ply; (ply = piles.ply) > heaviest * (1 + ROUNDING) && search.getBelow(ply * (1 - ROUNDING));)
    best = [...piles.choice];
  for (const candidate of best) piles.moveTo(candidate);
  piles.relax();
  // Never worse than place-upper-left, whose bound it therefore keeps.
  const [searched, plain] = [piles.choice, upperLeft(candidates)].map((choice) => ({
    choice,
    ply: plyOf(candidates, choice),
  }));
  return { ...(searched.ply <= plain.ply ? searched : plain), hardest: search.hardest };
}

/** In a crowd with too many cells, those of the candidates snapped to a coarser grid. */
function affordableCells(candidates: WeightedBox[]): Cell[] {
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

class Search {
  readonly #piles: Piles;
  readonly #unit: number;
  readonly #penalties: Float64Array;
  readonly #random = seededRandom(SEED);
  #limit = Infinity;

  /** `unit` is a label's weight, by which to measure how far a pile is over the limit. */
  constructor(piles: Piles, unit: number) {
    this.#piles = piles;
    this.#unit = unit;
    this.#penalties = new Float64Array(piles.cells.length);
  }

  get hardest(): Cell {
    const penalties = this.#penalties;
    return this.#piles.cells[penalties.reduce((most, penalty, i) => (penalty > penalties[most] ? i : most), 0)] ?? [];
  }

  /** Whether it got every pile under `limit`. */
  getBelow(limit: number): boolean {
    const piles = this.#piles;
    const { loads, cellsOf, choice } = piles;
    this.#limit = limit;
    this.#penalties.fill(1);
    // Holds every cell that is over the limit, and some that no longer are.
    const over: number[] = [];
    const isListed = new Uint8Array(loads.length);
    const list = (cell: number) => {
      if (loads[cell] < limit || isListed[cell]) return;
      isListed[cell] = 1;
      over.push(cell);
    };
    for (let cell = 0; cell < loads.length; cell++) list(cell);

    for (let steps = PATIENCE.least + PATIENCE.forEachSite * choice.length; over.length > 0;) {
      const i = Math.floor(this.#random() * over.length);
      const cell = over[i];
      if (loads[cell] < limit) {
        isListed[cell] = 0;
        over[i] = over[over.length - 1];
        over.pop();
        continue;
      }
      if (steps-- === 0 || piles.work > MAX_WORK) return false;
      const move = this.#bestMoveFrom(cell);
      if (move === undefined) {
        this.#penalties[cell]++;
      } else {
        piles.moveTo(move);
        cellsOf[move].forEach(list);
      }
    }
    return true;
  }

  /** The candidate to which a label on this cell should move, if any move gains. */
  #bestMoveFrom(cell: number): number | undefined {
    const { cells, choice, weights } = this.#piles;
    let [best, bestChange]: [number | undefined, number] = [undefined, 0];
    for (const from of cells[cell]) {
      if (choice[siteOf(from)] !== from) continue;
      // A site's candidates share no cell, so leaving one and entering another add up.
      const relief = this.#costOfAdding(from, -weights[from]);
      for (const to of candidatesOf(siteOf(from))) {
        if (to === from) continue;
        // The jitter breaks ties, and so keeps the search out of cycles.
        const change = (relief + this.#costOfAdding(to, weights[to])) * (1 + this.#random() / 100);
        if (change < bestChange) [best, bestChange] = [to, change];
      }
    }
    return best;
  }

  #costOfAdding(candidate: number, weight: number): number {
    const { cellsOf, loads } = this.#piles;
    const [cells, limit, unit] = [cellsOf[candidate], this.#limit, this.#unit];
    const lightestThatMatters = limit - Math.max(weight, 0);
    let cost = 0;
    for (let i = 0; i < cells.length; i++) {
      const load = loads[cells[i]];
      if (load < lightestThatMatters) continue;
      cost += this.#penalties[cells[i]] * (excess(load + weight, limit, unit) - excess(load, limit, unit));
    }
    this.#piles.work += cells.length;
    return cost;
  }
}

const excess = (load: number, limit: number, unit: number) => (load < limit ? 0 : 1 + (load - limit) / unit);
