/** The MILP of the paper's section 3.5 puts rows both above and below the picture, which is an NP-hard problem. */
import { tooLarge } from '../solver/input.ts';
import { Program, sumOf, type Term } from '../solver/program.ts';
import type { RowRules, Site } from './problem.ts';

export interface PanoramaGoal {
  /** The objective is the most weight, the fewest rows on both sides together, or the least leader length. */
  objective: 'weight' | 'rows' | 'leaders';
  above: number;
  below: number;
  /** The time limit is in seconds. */
  timeLimit: number;
}

type Instance = { sites: readonly Site[]; rules: RowRules; unit: number };

const METHOD = 'milp';
/** The paper's solver often needed over ten minutes for 40 sites, so many more are hopeless. */
const MAX_SITES = 60;
/** A label lies wholly to one side of its leader if no more than this share of it is on the other. */
const FLUSH = 1e-6;

/** Rows below the picture count from -1 down. Returns undefined if the required labels cannot all show. */
export async function solveMilp(sites: readonly Site[], rules: RowRules, goal: PanoramaGoal) {
  if (sites.length > MAX_SITES) throw tooLarge(METHOD, `${sites.length} sites bear on each other, of ${MAX_SITES}`);
  // The MILP grows fast with the number of rows, and a few are usually enough, so the number is doubled until it is.
  for (let rows = goal.objective === 'rows' ? 2 : sites.length; ; rows *= 2) {
    const assignments = await solveIn(Math.min(rows, sites.length), sites, rules, goal);
    if (assignments || rows >= sites.length) return assignments;
  }
}

async function solveIn(rows: number, sites: readonly Site[], rules: RowRules, goal: PanoramaGoal) {
  const { gap, border, period = Infinity } = rules;
  const { objective, timeLimit } = goal;
  const program = new Program(METHOD);
  // The solver's tolerances are absolute, so lengths are in widths of the widest label.
  const unit = Math.max(...sites.map(({ w }) => w));
  const fits = ({ x, w }: Site) =>
    w + gap <= period && (border === undefined || (w <= border && x >= 0 && x <= border));

  /** A label's reach is how far it extends to the left of its leader. */
  const reaches = sites.map((site) => {
    const { x, w } = site;
    const [lower, upper] = border !== undefined && fits(site) ? [Math.max(x + w - border, 0), Math.min(w, x)] : [0, w];
    return program.variable({ lower: lower / unit, upper: upper / unit });
  });
  /** A binary variable for each side, site and row says whether the label is there. */
  const sides = [goal.above, goal.below].map((max) =>
    sites.map(({ weight }) =>
      Array.from({ length: Math.min(max, rows) }, (_, row) =>
        program.binary({ weight, rows: 0, leaders: -1 - row }[objective]),
      ),
    ),
  );
  for (const [i, site] of sites.entries()) {
    const anywhere = sumOf(sides.flatMap((side) => side[i]));
    if (site.required && (!fits(site) || anywhere.length === 0)) return undefined;
    if (site.required) program.exactly(anywhere, 1);
    else program.atMost(anywhere, fits(site) ? 1 : 0);
  }
  for (const side of sides) {
    keepApart(program, side, reaches, { sites, rules, unit });
    limitCrowds(program, side, sites, gap);
  }
  if (objective === 'rows') countRows(program, sides, rows);

  const values = await program.maximize({ timeLimit }).catch((error: unknown) => {
    if (!(error instanceof Error && /infeasible/i.test(error.message))) throw error;
  });
  if (!values) return undefined;
  const assignments = sides.flatMap((side, isBelow) =>
    sites.flatMap((site, i) => {
      const row = side[i].findIndex((variable) => values[variable] === 1);
      // At one x, the labels to the left climb towards the middle, and those to the right come down from it.
      const share = (values[reaches[i]] * unit) / site.w;
      const rank = share > 1 - FLUSH ? row - rows : share < FLUSH ? rows - row : 0;
      return row < 0 ? [] : { site, position: 0, x: site.x, row: isBelow ? -1 - row : row, rank };
    }),
  );
  return assignments.sort((a, b) => a.x - b.x || a.rank - b.rank);
}

/** The paper's constraints 16 to 18 keep labels off each other and off leaders. Each gets the smallest valid big M. */
function keepApart(program: Program, side: number[][], reaches: number[], { sites, rules, unit }: Instance): void {
  const { gap, period } = rules;

  /** Constrains site `i` as lying `distance` to the left of `j`, except where `unless` and `constant` add up to 1. */
  function inOrder(i: number, j: number, distance: number, unless: Term[] = [], constant = 0): void {
    const [wi, wj, room] = [sites[i].w / unit, sites[j].w / unit, (distance - gap) / unit];
    const when = (variables: number[], terms: Term[], bound: number, m: number) => {
      const off = unless.map(([variable, sign]): Term => [variable, -sign * m]);
      if (m > 0) program.atMost([...terms, ...sumOf(variables, m), ...off], bound + (2 + constant) * m);
    };
    const [left, right]: Term[] = [
      [reaches[i], -1],
      [reaches[j], 1],
    ];
    side[i].forEach((_, row) => {
      when([side[i][row], side[j][row]], [left, right], room - wi, wi + wj - room);
      when([side[i][row], ...side[j].slice(row)], [left], room - wi, wi - room);
      when([side[j][row], ...side[i].slice(row)], [right], room, wj - room);
    });
  }

  for (let j = 0; j < sites.length; j++) {
    for (let i = 0; i < j; i++) {
      const distance = sites[j].x - sites[i].x;
      if (period) inOrder(j, i, period - distance);
      if (distance > 0) {
        inOrder(i, j, distance);
      } else {
        const swapped = program.binary();
        inOrder(i, j, 0, [[swapped, 1]]);
        inOrder(j, i, 0, [[swapped, -1]], 1);
        if (period) inOrder(i, j, period);
      }
    }
  }
}

/** A row holds at most two of any sites so close that none fits between two others. This cut speeds up the solver. */
function limitCrowds(program: Program, side: number[][], sites: readonly Site[], gap: number): void {
  sites.forEach((first, from) => {
    for (let to = from + 2; to < sites.length; to++) {
      const span = sites[to].x - first.x;
      if (sites[to + 1]?.x === sites[to].x || sites[from - 1]?.x === first.x) continue;
      const crowd = side.filter((_, i) => i >= from && i <= to && sites[i].w + 2 * gap > span);
      if (crowd.length < 3) continue;
      side[from].forEach((_, row) => program.atMost(sumOf(crowd.map((variables) => variables[row])), 2));
    }
  });
}

/** The paper's constraints 20 and 21 count the rows in use. They fill from the picture outwards, so none is empty. */
function countRows(program: Program, sides: number[][][], max: number): void {
  const used = sides.flatMap((side) => {
    const inUse = side[0].map(() => program.binary(-1));
    inUse.forEach((variable, row) => {
      for (const variables of side) program.atMost([...sumOf(variables.slice(row)), [variable, -1]], 0);
    });
    return inUse;
  });
  program.atMost(sumOf(used), max);
}
