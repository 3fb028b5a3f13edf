/** Chooses the method for a panorama. */
import { tooLarge } from '../solver/input.ts';
import { maxWeight } from './max-weight.ts';
import { type MilpGoal, solveMilp } from './milp.ts';
import { minRow } from './min-row.ts';
import { Budget, type Rules, type Seat, type Site, slackOf } from './problem.ts';
import { canTryEveryOrder, courseOf, openGroups } from './stops.ts';

/** The tables have an entry for each pair of stops. */
const MAX_STOPS = 3000;
const METHODS = { weight: 'MaxWeight', rows: 'MinRow', leaders: 'least leader length' };

/** `sites` are sorted by x. Undefined if the required labels cannot all show. */
export async function solve(sites: Site[], rules: Rules, goal: MilpGoal): Promise<Seat[] | undefined> {
  if (sites.length === 0) return [];
  // Rows are shared out between the two sides for the whole picture at once.
  const isWhole = rules.period !== undefined || (goal.below > 0 && goal.seek === 'rows');
  const budget = new Budget(METHODS[goal.seek]);
  const parts: Seat[][] = [];
  for (const part of isWhole ? [sites] : independentParts(sites, rules.gap)) {
    const seats = await (goal.below > 0 ? solveMilp(part, rules, goal) : solveAbove(part, rules, goal, budget));
    if (!seats) return undefined;
    parts.push(seats);
  }
  return parts.flat();
}

/** Cuts the sites wherever no label on one side can come near one on the other. */
function independentParts(sites: Site[], gap: number): Site[][] {
  const leftmost: number[] = [];
  sites.reduceRight(
    (least, { x, w, offsets }, i) => (leftmost[i] = Math.min(least, x + Math.min(...offsets) - w)),
    Infinity,
  );
  const parts: Site[][] = [];
  let rightmost = -Infinity;
  sites.forEach((site, i) => {
    if (rightmost + gap < leftmost[i]) parts.push([]);
    parts[parts.length - 1].push(site);
    rightmost = Math.max(rightmost, site.x + Math.max(...site.offsets) + site.w);
  });
  return parts;
}

function solveAbove(sites: Site[], rules: Rules, goal: MilpGoal, budget: Budget) {
  const groups = openGroups(sites, rules);
  if (canTryEveryOrder(groups)) return runProgram(groups, rules, goal, budget);

  // Too many sites share an x. Any order of them may reach a plain bound, and otherwise the solver has to choose.
  const seats = runProgram(
    sites.map((site) => [site]),
    rules,
    goal,
    budget,
  );
  if (sites.some(({ offsets }) => offsets.length > 1))
    throw tooLarge(METHODS[goal.seek], 'too many sites share one x for alternatives to be tried');
  const crowd = Math.max(...groups.map(({ length }) => length));
  if (goal.seek === 'rows' && seats?.every(({ row }) => row < crowd / 2)) return seats;
  if (goal.seek === 'weight' && seats?.length === sites.length) return seats;
  return solveMilp(sites, rules, goal);
}

function runProgram(groups: Site[][], rules: Rules, { seek, above: rows }: MilpGoal, budget: Budget) {
  const sites = groups.flat();
  const spots = (group: Site[]) => group.reduce((sum, { offsets }) => sum + offsets.length, 0);
  const stops = groups.reduce((sum, group) => sum + spots(group) * 2 ** (group.length - 1), 0);
  const most = rules.period ? MAX_STOPS / 2 : MAX_STOPS;
  if (stops > most)
    throw tooLarge(METHODS[seek], `${sites.length} sites bear on each other, in ${stops} places, of ${most}`);
  budget.spend(4 * stops ** 2);
  const [course, slack] = [courseOf(groups, rules), slackOf(sites, rules)];
  if (seek === 'rows') return minRow(course, rules, slack, budget);
  const gain = seek === 'leaders' ? (_: Site, row: number) => -row : undefined;
  return maxWeight(course, rules, { rows: Math.min(rows, sites.length), gain }, slack, budget);
}
