/** The paper's integer program and its relaxation: a variable for each candidate, and a row for each maximal cell. */
import type { WeightedBox } from '../geometry/pile.ts';
import { tooLarge } from '../solver/input.ts';
import { Program, sumOf, type Term } from '../solver/program.ts';
import { type Cell, maximalCells } from './cells.ts';
import { searchLocally } from './local-search.ts';
import { plyOf } from './ply.ts';
import { candidatesOf, type Choice, heaviestOf, siteOf, upperLeft } from './sites.ts';

/** The cells' total size, beyond which the solver would only run out of time. */
const MOST_CELL_WORK = 1_000_000;
/** Whole weights up to this make a whole ply, by which the solver rounds its bounds up. */
const MOST_WHOLE_WEIGHT = 1000;

function cellsFor(method: string, candidates: WeightedBox[]): Cell[] {
  const cells = maximalCells(candidates, MOST_CELL_WORK);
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

export async function solveExactly(candidates: WeightedBox[], timeLimit: number): Promise<Choice> {
  const cells = cellsFor('ilp', candidates);
  const known = searchLocally(candidates);
  const heaviest = heaviestOf(candidates);
  if (plyOf(candidates, known) <= heaviest) return known;

  const isWhole = heaviest <= MOST_WHOLE_WEIGHT && candidates.every(({ weight }) => Number.isInteger(weight));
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
