import * as input from '../solver/input.ts';
import { anneal } from './annealing.ts';
import { type Arcs, lengthOf, NEVER, rangesOf, TICK_RADIANS } from './arcs.ts';
import { type ConflictGraph, findConflicts, type RangeLimit, reachOf, type RotationSite } from './conflicts.ts';
import { assignGreedily, GREEDY_METHODS, type GreedyMethod } from './greedy.ts';
import { type IlpOptions, maximizeActivity } from './ilp.ts';

export interface RotationOptions {
  /** A label may have this many active ranges, from 1 to Infinity. */
  ranges: number | 'all-or-nothing';
  /** With 'hard', a label also hides while it covers another site. */
  conflicts: 'soft' | 'hard';
  /** 'ilp' is exact, and 'quarter' has at least a quarter of the optimum. */
  method: GreedyMethod | 'quarter' | 'ilp';
  /** If true, a local search follows the heuristic. That is the default for all but 'greedy-max', the quick one. */
  improve?: boolean;
  /** This greedy method labels the grid cells that 'quarter' leaves out. It is 'greedy-max' by default. */
  fill?: GreedyMethod | 'none';
  /** If true, 'ilp' takes, of all optimal labelings, one with the fewest ranges. */
  fewestRanges?: boolean;
  /** One run of the solver may take this many seconds, 30 by default, before the call rejects. */
  timeLimit?: number;
}

export interface RotationLabeling {
  /** Each site has a list of active ranges in radians, with 0 <= from < 2 pi and from < to <= from + 2 pi. */
  active: [from: number, to: number][][];
  /** The value is the total length of all active ranges. */
  value: number;
}

/** Coordinates and sizes are limited to this, so that squared distances do not overflow. */
const MAX_MAGNITUDE = 1e100;
/** The cost-based greedy methods take a step for each pair of a label's conflicts. This many take several seconds. */
const MAX_COST_STEPS = 50_000_000;

function readSite(item: unknown, name: string): RotationSite {
  const site = input.checkObject(item, name);
  const read = (key: keyof RotationSite, check = input.checkFinite) => {
    const number = check(site[key], `${name}.${key}`);
    if (Math.abs(number) > MAX_MAGNITUDE)
      throw input.malformed(`${name}.${key}`, `within ${MAX_MAGNITUDE} of 0`, number);
    return number;
  };
  const [x, y, w, h] = [read('x'), read('y'), read('w', input.checkPositive), read('h', input.checkPositive)];
  return { x, y, w, h, left: read('left'), top: read('top') };
}

function checkLimit(value: unknown): RangeLimit {
  if (value === 'all-or-nothing' || (typeof value === 'number' && value >= 1 && Math.floor(value) === value))
    return value;
  throw input.malformed('ranges', "a whole number of at least 1, Infinity or 'all-or-nothing'", value);
}

function checkCrowding({ conflicts }: ConflictGraph, method: string): void {
  if (method !== 'greedy-low-cost' && method !== 'greedy-best-ratio') return;
  if (conflicts.reduce((sum, list) => sum + list.length ** 2, 0) > MAX_COST_STEPS)
    throw input.tooLarge(method, "its labels have too many conflicts each; 'greedy-max' takes more");
}

const totalOf = (active: Arcs[]) => active.reduce((sum, arcs) => sum + lengthOf(arcs), 0);

/**
 * Chooses the angles at which each upright label shows as the map turns, for the most activity with no overlap.
 * At angle a, a site is at (x cos a - y sin a, x sin a + y cos a).
 * Rejects a malformed instance, or one too large for its method.
 */
export async function labelRotation(
  sites: readonly RotationSite[],
  options: RotationOptions,
): Promise<RotationLabeling> {
  const given = input.checkObject(options, 'options');
  const limit = checkLimit(given.ranges);
  const kind = input.checkChoice(given.conflicts, 'conflicts', ['soft', 'hard']);
  const method = input.checkChoice(given.method, 'method', [...GREEDY_METHODS, 'quarter', 'ilp']);
  const fill = input.checkChoice(given.fill ?? 'greedy-max', 'fill', [...GREEDY_METHODS, 'none']);
  const improve = input.checkFlag(given.improve, 'improve', method !== 'greedy-max');
  const fewestRanges = input.checkFlag(given.fewestRanges, 'fewestRanges');
  const exact = { limit, fewestRanges, method, timeLimit: input.checkTimeLimit(given.timeLimit) };
  const checked = input.checkList(sites, 'sites', readSite);
  const graph = findConflicts(checked, kind, method);
  checkCrowding(graph, method === 'quarter' ? fill : method);

  let active: Arcs[];
  if (method === 'ilp') active = await maximizeActivity(graph, exact);
  else if (method === 'quarter')
    active = (await solveQuarters(checked, graph, exact))
      .map((quarter) => (fill === 'none' ? quarter : assignGreedily(graph, limit, fill, quarter)))
      .reduce((best, quarter) => (totalOf(quarter) > totalOf(best) ? quarter : best));
  else active = assignGreedily(graph, limit, method);
  if (improve && method !== 'ilp') active = anneal(graph, limit, active);

  const inRadians = active.map((arcs) =>
    rangesOf(arcs).map(([from, to]): [number, number] => [from * TICK_RADIANS, to * TICK_RADIANS]),
  );
  return { active: inRadians, value: inRadians.flat().reduce((sum, [from, to]) => sum + (to - from), 0) };
}

/**
 * The 1/4-approximation lays a grid so coarse that labels two cells apart never meet. It returns four labelings, each
 * optimal for the cells of every other row and column. They cover all labels, so the best has a quarter of the optimum.
 */
async function solveQuarters(sites: RotationSite[], { allowed, conflicts }: ConflictGraph, options: IlpOptions) {
  const side = 2 * sites.reduce((max, site) => Math.max(max, reachOf(site)), 0);
  const quarterOf = sites.map(({ x, y }) => (Math.floor(x / side) & 1) + 2 * (Math.floor(y / side) & 1));
  const within = conflicts.map((list, label) => list.filter(({ other }) => quarterOf[other] === quarterOf[label]));
  const active = await maximizeActivity({ allowed, conflicts: within }, options);
  return [0, 1, 2, 3].map((quarter) => active.map((arcs, label) => (quarterOf[label] === quarter ? arcs : NEVER)));
}
