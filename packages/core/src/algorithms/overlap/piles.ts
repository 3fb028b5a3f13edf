import type { WeightedBox } from '../../geometry/ply.ts';
import type { Cell } from './cells.ts';
import { candidatesOf, type Choice, siteOf, upperLeft } from './sites.ts';

/** The weight on each cell, kept up as labels move. */
export class Piles {
  readonly cells: Cell[];
  /** By candidate, the cells that it covers. */
  readonly cellsOf: number[][];
  readonly weights: number[];
  readonly loads: Float64Array;
  readonly choice: Choice;
  /** Looks at a cell so far: a measure of time that is the same on every machine. */
  work = 0;

  /** Places the heaviest label first, each where its pile is lightest. */
  constructor(candidates: WeightedBox[], cells: Cell[]) {
    this.cells = cells;
    this.cellsOf = candidates.map(() => []);
    this.weights = candidates.map(({ weight }) => weight);
    this.loads = new Float64Array(cells.length);
    cells.forEach((cell, i) => cell.forEach((candidate) => this.cellsOf[candidate].push(i)));
    const firsts = upperLeft(candidates);
    this.choice = [...firsts];
    for (const first of firsts.sort((a, b) => this.weights[b] - this.weights[a])) this.#placeLightest(siteOf(first));
  }

  get ply(): number {
    this.work += this.loads.length;
    return this.loads.reduce((most, load) => Math.max(most, load), 0);
  }

  moveTo(candidate: number): void {
    this.#add(this.choice[siteOf(candidate)], -1);
    this.#add(candidate, 1);
    this.choice[siteOf(candidate)] = candidate;
  }

  /** Moves each label to its lightest pile. That raises no ply, and frees labels that lie away from the heaviest. */
  relax(): void {
    this.choice.forEach((candidate, site) => {
      this.#add(candidate, -1);
      this.#placeLightest(site);
    });
  }

  #placeLightest(site: number): void {
    const pileUnder = (candidate: number) =>
      this.cellsOf[candidate].reduce((most, cell) => Math.max(most, this.loads[cell]), 0);
    const candidates = candidatesOf(site);
    const piles = candidates.map(pileUnder);
    this.choice[site] = candidates[piles.indexOf(Math.min(...piles))];
    this.#add(this.choice[site], 1);
  }

  #add(candidate: number, sign: 1 | -1): void {
    for (const cell of this.cellsOf[candidate]) this.loads[cell] += sign * this.weights[candidate];
  }
}
