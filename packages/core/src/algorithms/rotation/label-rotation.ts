import {
  checkChoice,
  checkFinite,
  checkFlag,
  checkList,
  checkObject,
  checkPositive,
  checkTimeLimit,
  malformed,
  tooLarge,
} from '../solver/input.ts';
import { type Arcs, lengthOf, type RangeLimit, rangesOf, TICK_RADIANS } from './arcs.ts';
import { findConflicts, type Problem, type RotationSite } from './conflicts.ts';
import { assignGreedily, GREEDY_METHODS, type GreedyMethod } from './greedy.ts';
import { solveExactly } from './ilp.ts';
import { searchLocally } from './local-search.ts';
import { solveQuarters } from './quarter.ts';

export interface RotationOptions {
  /** The most active ranges that a label may have, from 1 to Infinity. */
  ranges: number | 'all-or-nothing';
  /** With 'hard', a label also hides while it covers another site. */
  conflicts: 'soft' | 'hard';
  /** 'ilp' is exact, and 'quarter' has at least a quarter of the optimum. */
  method: GreedyMethod | 'quarter' | 'ilp';
  /** Whether a local search follows a heuristic. By default it follows all but 'greedy-max', the quick one. */
  improve?: boolean;
  /** For 'quarter': what labels the cells that it leaves out. 'greedy-max' by default. */
  fill?: GreedyMethod | 'none';
  /** For 'ilp': of all optimal labelings, take one with the fewest ranges. */
  fewestRanges?: boolean;
  /** Seconds that one run of the solver may take before the call rejects: 30 by default. */
  timeLimit?: number;
}

export interface RotationLabeling {
  /** By site, in radians, with 0 <= from < 2 pi and from < to <= from + 2 pi. */
  active: [from: number, to: number][][];
  /** The total length of all ranges. */
  value: number;
}

/** Distances are squared, which must not overflow. */
const LARGEST_NUMBER = 1e100;
/** Weighing costs takes a step for each two conflicts of one label. Past this many, it takes many seconds. */
const MAX_COST_STEPS = 50_000_000;

function readSite(item: unknown, name: string): RotationSite {
  const site = checkObject(item, name);
  const read = (key: keyof RotationSite, check = checkFinite) => {
    const number = check(site[key], `${name}.${key}`);
    if (Math.abs(number) > LARGEST_NUMBER) throw malformed(`${name}.${key}`, `within ${LARGEST_NUMBER} of 0`, number);
    return number;
  };
  const [x, y, w, h] = [read('x'), read('y'), read('w', checkPositive), read('h', checkPositive)];
  return { x, y, w, h, left: read('left'), top: read('top') };
}

function checkLimit(value: unknown): RangeLimit {
  if (value === 'all-or-nothing' || (typeof value === 'number' && value >= 1 && Math.floor(value) === value))
    return value;
  throw malformed('ranges', "a whole number of at least 1, Infinity or 'all-or-nothing'", value);
}

function checkCrowding({ conflicts }: Problem, method: string): void {
  if (method !== 'greedy-low-cost' && method !== 'greedy-best-ratio') return;
  if (conflicts.reduce((sum, list) => sum + list.length ** 2, 0) > MAX_COST_STEPS)
    throw tooLarge(method, "its labels have too many conflicts each; 'greedy-max' takes more");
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
  const given = checkObject(options, 'options');
  const limit = checkLimit(given.ranges);
  const kind = checkChoice(given.conflicts, 'conflicts', ['soft', 'hard']);
  const method = checkChoice(given.method, 'method', [...GREEDY_METHODS, 'quarter', 'ilp']);
  const fill = checkChoice(given.fill ?? 'greedy-max', 'fill', [...GREEDY_METHODS, 'none']);
  const improve = checkFlag(given.improve, 'improve', method !== 'greedy-max');
  const fewestRanges = checkFlag(given.fewestRanges, 'fewestRanges');
  const exact = { limit, fewestRanges, method, timeLimit: checkTimeLimit(given.timeLimit) };
  const checked = checkList(sites, 'sites', readSite);
  const problem = findConflicts(checked, kind, method);
  checkCrowding(problem, method === 'quarter' ? fill : method);

  let active: Arcs[];
  if (method === 'ilp') active = await solveExactly(problem, exact);
  else if (method === 'quarter')
    active = (await solveQuarters(checked, problem, exact))
      .map((quarter) => (fill === 'none' ? quarter : assignGreedily(problem, limit, fill, quarter)))
      .reduce((best, quarter) => (totalOf(quarter) > totalOf(best) ? quarter : best));
  else active = assignGreedily(problem, limit, method);
  if (improve && method !== 'ilp') active = searchLocally(problem, limit, active);

  const inRadians = active.map((arcs) =>
    rangesOf(arcs).map(([from, to]): [number, number] => [from * TICK_RADIANS, to * TICK_RADIANS]),
  );
  return { active: inRadians, value: inRadians.flat().reduce((sum, [from, to]) => sum + (to - from), 0) };
}
