/** The paper's ILP and its LP relaxation have a variable for each candidate, and a row for each maximal cell. */
import type { WeightedBox } from '../../geometry/ply.ts';
import { tooLarge } from '../solver/input.ts';
import { Program, sumOf, type Term } from '../solver/program.ts';
import { lowerPlyByLocalSearch, PLY_TOLERANCE } from './local-search.ts';
import { type MaximalCell, maximalCells, plyOf } from './ply.ts';
import { type Assignment, candidatesOf, maxWeightOf, siteOf, upperLeft } from './sites.ts';

/** If the cells hold more candidates than this in all, the solver would only run out of time. */
const MAX_CELL_WORK = 1_000_000;
/** With whole weights up to this, the ply is an integer variable, which lets the solver round its bounds up. */
const MAX_WHOLE_WEIGHT = 1000;
/** A proof of optimality is first tried on a core of this many sites, which then grows by this factor. */
const FIRST_CORE = 6;
const CORE_GROWTH = 1.3;

function cellsFor(method: string, candidates: WeightedBox[]): MaximalCell[] {
  const cells = maximalCells(candidates, MAX_CELL_WORK);
  if (!cells) throw tooLarge(method, "its labels can overlap in too many ways; use 'local-search'");
  return cells;
}

/** Gives each site one candidate, and bounds each cell by `ply`. Candidate i must be the program's variable i. */
function constrain(program: Program, candidates: WeightedBox[], cells: MaximalCell[], unit: number, ply: number): void {
  for (const first of upperLeft(candidates)) program.exactly(sumOf(candidatesOf(siteOf(first))), 1);
  for (const cell of cells)
    program.atMost([...cell.map((candidate): Term => [candidate, candidates[candidate].weight / unit]), [ply, -1]], 0);
}

/** Each site's largest share is at least a quarter, which is why rounding is within four times the optimum. */
const largestShares = (candidates: WeightedBox[], shares: number[]): Assignment =>
  upperLeft(candidates).map((first) =>
    candidatesOf(siteOf(first)).reduce((best, next) => (shares[next] > shares[best] ? next : best)),
  );

export async function roundRelaxation(candidates: WeightedBox[], timeLimit: number) {
  const cells = cellsFor('lp-rounding', candidates);
  const unit = maxWeightOf(candidates) || 1;
  const program = new Program('lp-rounding');
  candidates.forEach(() => program.variable());
  const ply = program.variable({ cost: 1 });
  constrain(program, candidates, cells, unit, ply);
  const values = await program.minimize({ timeLimit });
  return { assignment: largestShares(candidates, values), lowerBound: values[ply] * unit };
}

/**
 * The optimum of a subset of the sites is a lower bound for the whole. So if the sites around the bottleneck cannot
 * beat the ply that local search reached, that ply is optimal, and a far smaller ILP proves it.
 */
export async function minimizePlyByIlp(candidates: WeightedBox[], timeLimit: number): Promise<Assignment> {
  const cells = cellsFor('ilp', candidates);
  const { assignment, ply, bottleneck } = lowerPlyByLocalSearch(candidates);
  if (ply <= maxWeightOf(candidates)) return assignment;
  const isBetter = (other: number) => other < ply * (1 - PLY_TOLERANCE);
  const nearest = sitesAround(bottleneck, candidates);
  for (let count = FIRST_CORE; count < nearest.length; count = Math.ceil(count * CORE_GROWTH)) {
    const core = nearest
      .slice(0, count)
      .flatMap((site) => candidatesOf(site).map((candidate) => candidates[candidate]));
    const searched = lowerPlyByLocalSearch(core);
    if (isBetter(searched.ply)) continue;
    if (!isBetter(plyOf(core, await solveIlp(core, cellsFor('ilp', core), searched.assignment, timeLimit))))
      return assignment;
  }
  return solveIlp(candidates, cells, assignment, timeLimit);
}

/** Sorts all sites by their distance from a cell, nearest first. */
function sitesAround(cell: MaximalCell, candidates: WeightedBox[]): number[] {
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

async function solveIlp(
  candidates: WeightedBox[],
  cells: MaximalCell[],
  known: Assignment,
  timeLimit: number,
): Promise<Assignment> {
  const maxWeight = maxWeightOf(candidates);
  const isWhole = maxWeight <= MAX_WHOLE_WEIGHT && candidates.every(({ weight }) => Number.isInteger(weight));
  const unit = isWhole ? 1 : maxWeight;
  const program = new Program('ilp');
  const start = new Map(
    candidates.map((_, candidate) => [program.binary(), +(known[siteOf(candidate)] === candidate)]),
  );
  const integer = candidates.every(({ weight }) => Number.isInteger(weight / unit));
  const ply = program.variable({ cost: 1, lower: maxWeight / unit, integer });
  constrain(program, candidates, cells, unit, ply);
  return largestShares(candidates, await program.minimize({ timeLimit, start }));
}
