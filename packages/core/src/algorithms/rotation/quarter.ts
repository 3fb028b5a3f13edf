/** The 1/4-approximation: a grid whose cells are so large that labels two cells apart never meet. */
import { type Arcs, NEVER } from './arcs.ts';
import { type Problem, reachOf, type RotationSite } from './conflicts.ts';
import { type ExactOptions, solveExactly } from './ilp.ts';

/**
 * Four labelings, each the optimum for the cells in every other row and every other column. They share out all the
 * labels, so the best has at least a quarter of the optimum of the whole.
 */
export async function solveQuarters(
  sites: readonly RotationSite[],
  { allowed, conflicts }: Problem,
  options: ExactOptions,
): Promise<Arcs[][]> {
  const side = 2 * sites.reduce((most, site) => Math.max(most, reachOf(site)), 0);
  const quarterOf = sites.map(({ x, y }) => (Math.floor(x / side) & 1) + 2 * (Math.floor(y / side) & 1));
  const within = conflicts.map((list, label) => list.filter(({ other }) => quarterOf[other] === quarterOf[label]));
  const active = await solveExactly({ allowed, conflicts: within }, options);
  return [0, 1, 2, 3].map((quarter) => active.map((arcs, label) => (quarterOf[label] === quarter ? arcs : NEVER)));
}
