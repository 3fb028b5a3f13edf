/** The paper's integer program: a variable for each piece of a label's turn, and one for each start of a range. */
import { tooLarge } from '../solver/input.ts';
import { Program, sumOf, type Term } from '../solver/program.ts';
import { type Arcs, arcsOf, mostOf, NEVER, type Range, type RangeLimit, TICK_RADIANS, TURN, without } from './arcs.ts';
import { freeAngles, partOf, type Problem } from './conflicts.ts';
import { assignGreedily } from './greedy.ts';
import { searchLocally } from './local-search.ts';
import { type Cut, cutAtEvents, flood, leaveWhole, type Piece } from './pieces.ts';

export interface ExactOptions {
  limit: RangeLimit;
  fewestRanges: boolean;
  /** Seconds. */
  timeLimit: number;
  /** To be named in errors. */
  method: string;
}

/** In one group of labels. Counting ranges ties the angles together, which makes a program far harder. */
const MAX_PIECES = { counted: 20_000, uncounted: 100_000 };
/** Radians. Totals this close are equal, as far as the solver can tell. */
const SAME_ACTIVITY = 1e-7;

const countsRanges = ({ limit, fewestRanges }: ExactOptions) =>
  limit !== 'all-or-nothing' && (limit < Infinity || fewestRanges);
const radiansOf = ({ from, to }: Piece) => (to - from) * TICK_RADIANS;

/** The groups of labels that have no conflict with each other. */
function groupsOf({ conflicts }: Problem): number[][] {
  const seen = new Set<number>();
  return conflicts.flatMap((_, first) => {
    if (seen.has(first)) return [];
    const group = [...flood([first], (label) => conflicts[label].map(({ other }) => other))];
    for (const label of group) seen.add(label);
    return [group];
  });
}

function piecesByLabel(pieces: Piece[]): number[][] {
  const byLabel = new Map<number, number[]>();
  pieces.forEach(({ label }, piece) => byLabel.get(label)?.push(piece) ?? byLabel.set(label, [piece]));
  return [...byLabel.values()];
}

/** The first variables are the pieces, in their order. */
function formulate({ pieces, cliques }: Cut, options: ExactOptions, objective: 'activity' | 'ranges'): Program {
  const program = new Program(options.method);
  for (const piece of pieces) program.binary(objective === 'activity' ? radiansOf(piece) : 0);
  for (const clique of cliques) program.atMost(sumOf(clique), 1);
  if (options.limit === 'all-or-nothing' || !countsRanges(options)) return program;

  for (const own of piecesByLabel(pieces)) {
    const starts = own.map((piece, i) => {
      const previous = own[(i + own.length - 1) % own.length];
      if (pieces[previous].to % TURN !== pieces[piece].from) return piece;
      const start = program.variable({ upper: 1 });
      program.atLeast([...sumOf([start, previous]), [piece, -1]], 0);
      return start;
    });
    if (options.limit < own.length) program.atMost(sumOf(starts), options.limit);
    if (objective === 'activity') continue;
    const count = program.variable({ cost: 1, integer: true });
    program.atMost([...sumOf(starts), [count, -1]], 0);
    // A whole turn has no start, yet is a range.
    program.atMost([...sumOf([own[0]]), [count, -1]], 0);
  }
  return program;
}

async function solveGroup(problem: Problem, cut: Cut, options: ExactOptions): Promise<Arcs[]> {
  const { limit, timeLimit } = options;
  const { pieces } = cut;
  const guess = searchLocally(problem, limit, assignGreedily(problem, limit, 'greedy-max'));
  let shown = pieces.map(({ label, from, to }) => +(without([from, to], guess[label]).length === 0));
  const fromShown = () => ({ timeLimit, start: new Map(pieces.map((_, piece) => [piece, shown[piece]])) });
  shown = await formulate(cut, options, 'activity').maximize(fromShown());

  if (options.fewestRanges && countsRanges(options)) {
    // The paper charges a little for each range, but enough small charges can outweigh some activity.
    const program = formulate(cut, options, 'ranges');
    const activity = pieces.map((piece, i): Term => [i, radiansOf(piece)]);
    const best = activity.reduce((sum, [piece, radians]) => sum + radians * shown[piece], 0);
    program.atLeast(activity, best - SAME_ACTIVITY);
    shown = await program.minimize(fromShown());
  }

  const ranges = guess.map((): Range[] => []);
  pieces.forEach(({ label, from, to }, piece) => {
    if (!shown[piece]) return;
    const last = ranges[label].at(-1);
    if (last?.[1] === from) last[1] = to;
    else ranges[label].push([from, to]);
  });
  const active = ranges.map(arcsOf);
  // The solver is blind to the tiniest pieces, and may leave a range split by one.
  if (!options.fewestRanges)
    for (const label of active.keys()) active[label] = mostOf(freeAngles(problem, active, label), limit);
  return active;
}

/** A labeling with the most total activity. */
export async function solveExactly(whole: Problem, options: ExactOptions): Promise<Arcs[]> {
  const most = MAX_PIECES[countsRanges(options) ? 'counted' : 'uncounted'];
  // All are cut before any is solved, so that one too large is refused at once.
  const groups = groupsOf(whole).map((labels) => {
    const problem = partOf(whole, labels);
    const cut = (options.limit === 'all-or-nothing' ? leaveWhole : cutAtEvents)(problem, most);
    if (cut) return { labels, problem, cut };
    throw tooLarge(options.method, `a group of ${labels.length} labels has over ${most} variables or conflicts`);
  });
  const active = whole.allowed.map(() => NEVER);
  for (const { labels, problem, cut } of groups) {
    const solved =
      labels.length === 1 ? [mostOf(problem.allowed[0], options.limit)] : await solveGroup(problem, cut, options);
    labels.forEach((label, i) => (active[label] = solved[i]));
  }
  return active;
}
