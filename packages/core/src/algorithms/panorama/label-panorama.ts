import * as input from '../solver/input.ts';
import { canTryEveryOrder, sequenceOf, tiedGroups } from './candidates.ts';
import { maxWeight } from './max-weight.ts';
import { type PanoramaGoal, solveMilp } from './milp.ts';
import { minRow } from './min-row.ts';
import { type RowAssignment, type RowRules, type Site, StepBudget, toleranceOf } from './problem.ts';
import { L1_NORM, slide } from './slide.ts';

export interface PanoramaSite {
  /** The leader stands at `x`, and the label is `w` wide. */
  x: number;
  w: number;
  weight?: number;
  /** This label must show, whatever its weight. */
  elite?: boolean;
  /** The leader may also stand at these values of x. Leaders keep the order of their sites' `x`. */
  alternatives?: readonly number[];
}

export interface PanoramaOptions {
  /** There are at most this many rows above the picture. If it is left out, every label shows, in the fewest rows. */
  rows?: number;
  /** A label keeps this distance from the next in its row, and from a leader that passes it. */
  gap?: number;
  /** Labels stay between 0 and this. */
  width?: number;
  /** The picture is a ring, on which `width` is 0 again. */
  wrap?: boolean;
  /** There are at most this many rows below the picture. */
  rowsBelow?: number;
  /** Shows every label with the least total length of leaders, within `rows` if that is given. */
  shortestLeaders?: boolean;
  /** One run of the solver, which `rowsBelow` needs, may take this many seconds: 30 by default. */
  timeLimit?: number;
}

/** @public */
export interface PanoramaLabel {
  /** Rows count from 0 up above the picture, and from -1 down below it. */
  row: number;
  /** On a ring too, the label spans its site's x as that was given. */
  left: number;
  /** For a site with alternatives, this is where the leader stands. */
  x?: number;
}

export interface PanoramaLabeling {
  /** Each site has its label, or null if that does not show. */
  labels: (PanoramaLabel | null)[];
  /** This many rows hold a label. */
  rows: number;
  /** The value is the total weight of the labels that show. */
  value: number;
}

const MAX_ALTERNATIVES = 1000;

/** Puts labels in rows above a picture, on vertical leaders that cross no label. The rows chosen are optimal. */
export async function labelPanorama(
  sites: readonly PanoramaSite[],
  options: PanoramaOptions = {},
): Promise<PanoramaLabeling> {
  const { rules, goal } = readOptions(options);
  const given = input.checkList(sites, 'sites', readSite);
  if (goal.below > 0 && given.some(({ xs }) => xs.length > 1))
    throw input.malformed('rowsBelow', '0 where sites have alternatives', goal.below);

  const { period } = rules;
  const indexed = given.map(({ xs, w, weight, elite }, index) => ({
    index,
    x: period ? (xs[0] - period * Math.floor(xs[0] / period)) % period : xs[0],
    w,
    weight,
    required: elite || goal.objective !== 'weight',
    offsets: xs.map((x) => x - xs[0]),
  }));
  const indices = new Map<Site, number>(indexed.map((site) => [site, site.index]));
  indexed.sort((a, b) => a.x - b.x);
  const assignments = await assignRows(indexed, rules, goal);
  if (!assignments) {
    const which = goal.objective === 'weight' ? 'elite label' : 'label';
    const where = goal.above === Infinity ? 'any number of rows' : 'the given rows';
    throw new RangeError(`The instance has no solution: with this gap and width, not every ${which} fits in ${where}`);
  }

  const result: PanoramaLabeling = { labels: given.map(() => null), rows: 0, value: 0 };
  for (const isBelow of [false, true]) {
    const side = assignments.flatMap((one) => (one.row < 0 === isBelow ? { ...one, row: Math.abs(one.row) } : []));
    const used = [...new Set(side.map(({ row }) => row))].sort((a, b) => a - b);
    const centred = side.map(({ x, site }) => x - site.w / 2);
    slide(side, rules, centred, L1_NORM).forEach((left, i) => {
      const { site, position, x } = side[i];
      const index = indices.get(site) as number;
      const { xs } = given[index];
      const row = used.indexOf(side[i].row);
      const label = { row: isBelow ? -1 - row : row, left: Math.min(left + (xs[position] - x), xs[position]) + 0 };
      result.labels[index] = xs.length > 1 ? { ...label, x: xs[position] } : label;
    });
    result.rows += used.length;
  }
  result.value = given.reduce((sum, { weight }, i) => sum + (result.labels[i] ? weight : 0), 0);
  return result;
}

function readSite(value: unknown, name: string) {
  const { x, w, weight, elite, alternatives = [] } = input.checkObject(value, name);
  const xs = [
    input.checkFinite(x, `${name}.x`),
    ...input.checkList(alternatives, `${name}.alternatives`, input.checkFinite),
  ];
  if (xs.length > MAX_ALTERNATIVES + 1) throw input.tooLarge('alternatives', `${name} has over ${MAX_ALTERNATIVES}`);
  const site = {
    xs,
    w: input.checkPositive(w, `${name}.w`),
    weight: input.checkWeight(weight, `${name}.weight`),
    elite: input.checkFlag(elite, `${name}.elite`),
  };
  for (const place of xs) input.checkFinite(Math.abs(place) + site.w, `the far edge of ${name}`);
  return site;
}

function readOptions(options: unknown): { rules: RowRules; goal: PanoramaGoal } {
  const {
    rows,
    gap = 0,
    width,
    wrap,
    rowsBelow = 0,
    shortestLeaders,
    timeLimit,
  } = input.checkObject(options, 'options');
  const isRing = input.checkFlag(wrap, 'wrap');
  if (isRing && width === undefined)
    throw input.malformed('width', 'given with wrap, as the length of the ring', width);
  const length = width === undefined ? undefined : input.checkPositive(width, 'width');
  return {
    rules: { gap: input.checkNotNegative(gap, 'gap'), ...(isRing ? { period: length } : { border: length }) },
    goal: {
      objective: input.checkFlag(shortestLeaders, 'shortestLeaders')
        ? 'leaders'
        : rows === undefined
          ? 'rows'
          : 'weight',
      above: rows === undefined ? Infinity : input.checkCount(rows, 'rows'),
      below: input.checkCount(rowsBelow, 'rowsBelow'),
      timeLimit: input.checkTimeLimit(timeLimit),
    },
  };
}

/** The dynamic programs' tables have an entry for each pair of candidates, which limits how many there may be. */
const MAX_CANDIDATES = 3000;
const METHODS = { weight: 'MaxWeight', rows: 'MinRow', leaders: 'least leader length' };

/** Assigns rows by the algorithm that suits the goal. The sites must be sorted by x. Undefined means infeasible. */
async function assignRows(sites: Site[], rules: RowRules, goal: PanoramaGoal): Promise<RowAssignment[] | undefined> {
  if (sites.length === 0) return [];
  // Minimising the rows above and below the picture couples all sites, as does wrapping round, so neither can be split.
  const isWhole = rules.period !== undefined || (goal.below > 0 && goal.objective === 'rows');
  const budget = new StepBudget(METHODS[goal.objective]);
  const parts: RowAssignment[][] = [];
  for (const part of isWhole ? [sites] : independentParts(sites, rules.gap)) {
    const assignments = await (goal.below > 0 ? solveMilp(part, rules, goal) : solveAbove(part, rules, goal, budget));
    if (!assignments) return undefined;
    parts.push(assignments);
  }
  return parts.flat();
}

/** Cuts the sites wherever no label on one side can come near one on the other. */
function independentParts(sites: Site[], gap: number): Site[][] {
  const leftmost: number[] = [];
  for (let i = sites.length - 1, min = Infinity; i >= 0; i--)
    leftmost[i] = min = Math.min(min, sites[i].x + Math.min(...sites[i].offsets) - sites[i].w);
  const parts: Site[][] = [];
  let rightmost = -Infinity;
  sites.forEach((site, i) => {
    if (rightmost + gap < leftmost[i]) parts.push([]);
    parts[parts.length - 1].push(site);
    rightmost = Math.max(rightmost, site.x + Math.max(...site.offsets) + site.w);
  });
  return parts;
}

function solveAbove(sites: Site[], rules: RowRules, goal: PanoramaGoal, budget: StepBudget) {
  const groups = tiedGroups(sites, rules);
  if (canTryEveryOrder(groups)) return solveByDp(groups, rules, goal, budget);

  // Too many sites share an x to try each order. One order is tried, and the MILP runs unless it is plainly optimal.
  const inOneOrder = sites.map((site) => [site]);
  const assignments = solveByDp(inOneOrder, rules, goal, budget);
  if (sites.some(({ offsets }) => offsets.length > 1))
    throw input.tooLarge(METHODS[goal.objective], 'too many sites share one x for alternatives to be tried');
  const crowd = Math.max(...groups.map(({ length }) => length));
  if (goal.objective === 'rows' && assignments?.every(({ row }) => row < crowd / 2)) return assignments;
  if (goal.objective === 'weight' && assignments?.length === sites.length) return assignments;
  return solveMilp(sites, rules, goal);
}

function solveByDp(groups: Site[][], rules: RowRules, { objective, above: rows }: PanoramaGoal, budget: StepBudget) {
  const sites = groups.flat();
  const positions = (group: Site[]) => group.reduce((sum, { offsets }) => sum + offsets.length, 0);
  const count = groups.reduce((sum, group) => sum + positions(group) * 2 ** (group.length - 1), 0);
  const max = rules.period ? MAX_CANDIDATES / 2 : MAX_CANDIDATES;
  if (count > max)
    throw input.tooLarge(METHODS[objective], `${sites.length} sites bear on each other, in ${count} places, of ${max}`);
  budget.spend(4 * count ** 2);
  const sequence = sequenceOf(groups, rules, toleranceOf(sites, rules.period));
  if (objective === 'rows') return minRow(sequence, budget);
  const gain = objective === 'leaders' ? (_: Site, row: number) => -row : undefined;
  return maxWeight(sequence, { rows: Math.min(rows, sites.length), gain }, budget);
}
