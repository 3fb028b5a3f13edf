/** The paper's integer program and its relaxation: a variable for each candidate, and a row for each maximal cell. */
import type { WeightedBox } from '../../geometry/ply.ts';
import { tooLarge } from '../solver/input.ts';
import { Program, sumOf, type Term } from '../solver/program.ts';
import { type Cell, maximalCells } from './cells.ts';
import { ROUNDING, searchLocally } from './local-search.ts';
import { plyOf } from './ply.ts';
import { candidatesOf, type Choice, heaviestOf, siteOf, upperLeft } from './sites.ts';

/** The cells' total size, beyond which the solver would only run out of time. */
const MAX_CELL_WORK = 1_000_000;
/** Whole weights up to this make a whole ply, by which the solver rounds its bounds up. */
const MAX_WHOLE_WEIGHT = 1000;
/** How many sites to try first for a proof, and by what factor to add more. */
const FIRST_CORE = 6;
const CORE_GROWTH = 1.3;

function cellsFor(method: string, candidates: WeightedBox[]): Cell[] {
  const cells = maximalCells(candidates, MAX_CELL_WORK);
  if (!cells) throw tooLarge(method, "its labels can overlap in too many ways; use 'local-search'");
  return cells;
}

/** The candidates are the program's first variables. */
function constrain(program: Program, candidates: WeightedBox[], cells: Cell[], unit: number, ply: number): void {
  for (const first of upperLeft(candidates)) program.exactly(sumOf(candidatesOf(siteOf(first))), 1);
  for (const cell of cells)
    program.atMost([...cell.map((candidate): Term => [candidate, candidates[candidate].weight / unit]), [ply, -1]], 0);
}

/** Each site's largest share is at least a quarter, which is why rounding is within four times the optimum. */
const largestShares = (candidates: WeightedBox[], shares: number[]): Choice =>
  upperLeft(candidates).map((first) =>
    candidatesOf(siteOf(first)).reduce((best, next) => (shares[next] > shares[best] ? next : best)),
  );

export async function roundRelaxation(candidates: WeightedBox[], timeLimit: number) {
  const cells = cellsFor('lp-rounding', candidates);
  const unit = heaviestOf(candidates) || 1;
  const program = new Program('lp-rounding');
  candidates.forEach(() => program.variable());
  const ply = program.variable({ cost: 1 });
  constrain(program, candidates, cells, unit, ply);
  const values = await program.minimize({ timeLimit });
  return { choice: largestShares(candidates, values), lowerBound: values[ply] * unit };
}

/**
 * No placement of all the sites beats the best one of a few. So if the sites around the hardest pile cannot do better
 * than local search did on the whole, its placement is optimal, and a far smaller program proves it.
 */
export async function solveExactly(candidates: WeightedBox[], timeLimit: number): Promise<Choice> {
  const cells = cellsFor('ilp', candidates);
  const { choice, ply, hardest } = searchLocally(candidates);
  if (ply <= heaviestOf(candidates)) return choice;
  const isBetter = (other: number) => other < ply * (1 - ROUNDING);
  const nearest = sitesAround(hardest, candidates);
  for (let count = FIRST_CORE; count < nearest.length; count = Math.ceil(count * CORE_GROWTH)) {
    const core = nearest
      .slice(0, count)
      .flatMap((site) => candidatesOf(site).map((candidate) => candidates[candidate]));
    const searched = searchLocally(core);
    if (isBetter(searched.ply)) continue;
    if (!isBetter(plyOf(core, await solveIp(core, cellsFor('ilp', core), searched.choice, timeLimit)))) return choice;
  }
  return solveIp(candidates, cells, choice, timeLimit);
}

/** All sites, from the nearest to the cell outwards. */
function sitesAround(cell: Cell, candidates: WeightedBox[]): number[] {
  const left = cell.reduce((most, candidate) => Math.max(most, candidates[candidate].left), 0);
  const top = cell.reduce((most, candidate) => Math.max(most, candidates[candidate].top), 0);
  const { w, h } = candidates[cell[0]];
  return upperLeft(candidates)
    .map((first) => {
      const box = candidates[first];
      return { site: siteOf(first), distance: Math.hypot((box.left + box.w - left) / w, (box.top + box.h - top) / h) };
    })
    .sort((a, b) => a.distance - b.distance)
    .map(({ site }) => site);
}

async function solveIp(candidates: WeightedBox[], cells: Cell[], known: Choice, timeLimit: number): Promise<Choice> {
  const heaviest = heaviestOf(candidates);
  const isWhole = heaviest <= MAX_WHOLE_WEIGHT && candidates.every(({ weight }) => Number.isInteger(weight));
  const unit = isWhole ? 1 : heaviest;
  const program = new Program('ilp');
  const start = new Map(
    candidates.map((_, candidate) => [program.binary(), +(known[siteOf(candidate)] === candidate)]),
  );
  const integer = candidates.every(({ weight }) => Number.isInteger(weight / unit));
  const ply = program.variable({ cost: 1, lower: heaviest / unit, integer });
  constrain(program, candidates, cells, unit, ply);
  return largestShares(candidates, await program.minimize({ timeLimit, start }));
}
