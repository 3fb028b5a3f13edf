/** The paper's ILP has a variable for each atomic interval ("atom") of a label, and one for each start of a range. */
import { tooLarge } from '../solver/input.ts';
import { Program, sumOf, type Term } from '../solver/program.ts';
import { anneal } from './annealing.ts';
import { type AngleRange, type Arcs, arcsOf, includes, NEVER, subtract, TICK_RADIANS, TURN } from './arcs.ts';
import { type ConflictGraph, freeAngles, longestRanges, type RangeLimit, subgraphOf } from './conflicts.ts';
import { assignGreedily } from './greedy.ts';

export interface IlpOptions {
  limit: RangeLimit;
  fewestRanges: boolean;
  /** The time limit is in seconds. */
  timeLimit: number;
  /** Errors name this library method. */
  method: string;
}

/** One connected component may have this many atoms. Counting ranges couples the angles, which is far harder. */
const MAX_ATOMS = { counted: 20_000, uncounted: 100_000 };
/** Total activities that differ by fewer radians than this are equal, as far as the solver can tell. */
const SAME_ACTIVITY = 1e-7;

const countsRanges = ({ limit, fewestRanges }: IlpOptions) =>
  limit !== 'all-or-nothing' && (limit < Infinity || fewestRanges);
const radiansOf = ({ from, to }: AtomicInterval) => (to - from) * TICK_RADIANS;

/** Splits the conflict graph into its connected components, which can be solved apart. */
function componentsOf({ conflicts }: ConflictGraph): number[][] {
  const seen = new Set<number>();
  return conflicts.flatMap((_, first) => {
    if (seen.has(first)) return [];
    const component = [...reachable([first], (label) => conflicts[label].map(({ other }) => other))];
    for (const label of component) seen.add(label);
    return [component];
  });
}

function atomsByLabel(atoms: AtomicInterval[]): number[][] {
  const byLabel = new Map<number, number[]>();
  atoms.forEach(({ label }, atom) => byLabel.get(label)?.push(atom) ?? byLabel.set(label, [atom]));
  return [...byLabel.values()];
}

/** Builds the ILP, in which variable i says whether atom i is active. */
function formulate({ atoms, cliques }: Partition, options: IlpOptions, objective: 'activity' | 'ranges'): Program {
  const program = new Program(options.method);
  for (const atom of atoms) program.binary(objective === 'activity' ? radiansOf(atom) : 0);
  for (const clique of cliques) program.atMost(sumOf(clique), 1);
  if (options.limit === 'all-or-nothing' || !countsRanges(options)) return program;

  for (const own of atomsByLabel(atoms)) {
    const starts = own.map((atom, i) => {
      const previous = own[(i + own.length - 1) % own.length];
      if (atoms[previous].to % TURN !== atoms[atom].from) return atom;
      const start = program.variable({ upper: 1 });
      program.atLeast([...sumOf([start, previous]), [atom, -1]], 0);
      return start;
    });
    if (options.limit < own.length) program.atMost(sumOf(starts), options.limit);
    if (objective === 'activity') continue;
    const count = program.variable({ cost: 1, integer: true });
    program.atMost([...sumOf(starts), [count, -1]], 0);
    // A label that is active for the whole turn has no start, and must still count as one range.
    program.atMost([...sumOf([own[0]]), [count, -1]], 0);
  }
  return program;
}

async function solveComponent(graph: ConflictGraph, partition: Partition, options: IlpOptions): Promise<Arcs[]> {
  const { limit, timeLimit } = options;
  const { atoms } = partition;
  const guess = anneal(graph, limit, assignGreedily(graph, limit, 'greedy-max'));
  let shown = atoms.map(({ label, from, to }) => +(subtract([from, to], guess[label]).length === 0));
  const warmStart = () => ({ timeLimit, start: new Map(atoms.map((_, atom) => [atom, shown[atom]])) });
  shown = await formulate(partition, options, 'activity').maximize(warmStart());

  if (options.fewestRanges && countsRanges(options)) {
    // Ranges are minimized in a second solve. The paper charges for each, but many charges can outweigh real activity.
    const program = formulate(partition, options, 'ranges');
    const activity = atoms.map((atom, i): Term => [i, radiansOf(atom)]);
    const best = activity.reduce((sum, [atom, radians]) => sum + radians * shown[atom], 0);
    program.atLeast(activity, best - SAME_ACTIVITY);
    shown = await program.minimize(warmStart());
  }

  const ranges = guess.map((): AngleRange[] => []);
  atoms.forEach(({ label, from, to }, atom) => {
    if (!shown[atom]) return;
    const last = ranges[label].at(-1);
    if (last?.[1] === from) last[1] = to;
    else ranges[label].push([from, to]);
  });
  const active = ranges.map(arcsOf);
  // The tiniest atoms are below the solver's tolerance and may split a range, so each label retakes what is free.
  if (!options.fewestRanges)
    for (const label of active.keys()) active[label] = longestRanges(freeAngles(graph, active, label), limit);
  return active;
}

/** Returns a labeling with the greatest total activity. */
export async function maximizeActivity(whole: ConflictGraph, options: IlpOptions): Promise<Arcs[]> {
  const { limit, method } = options;
  const max = MAX_ATOMS[countsRanges(options) ? 'counted' : 'uncounted'];
  // Every component is partitioned before any is solved, so that one that is too large is refused at once.
  const components = componentsOf(whole).map((labels) => {
    const graph = subgraphOf(whole, labels);
    const isSmall = graph.conflicts.reduce((sum, list) => sum + list.length, 0) <= 2 * max;
    const partition = isSmall && (limit === 'all-or-nothing' ? wholeTurns(graph) : partitionAtEvents(graph, max));
    if (partition) return { labels, graph, partition };
    throw tooLarge(method, `a group of ${labels.length} labels has over ${max} variables or conflicts`);
  });
  const active = whole.allowed.map(() => NEVER);
  for (const { labels, graph, partition } of components) {
    const isAlone = labels.length === 1;
    const solved = isAlone ? [longestRanges(graph.allowed[0], limit)] : await solveComponent(graph, partition, options);
    labels.forEach((label, i) => (active[label] = solved[i]));
  }
  return active;
}

/** Some optimal labeling has each atomic interval either wholly active or wholly inactive. */
interface AtomicInterval {
  label: number;
  from: number;
  to: number;
}

/** A clique lists atoms that are in conflict with each other, so at most one of them may be active. */
interface Partition {
  atoms: AtomicInterval[];
  cliques: number[][];
}

type Pair = [number, number];

/** Returns every label that can be reached from the seeds, by a breadth-first search. */
function reachable(seeds: Iterable<number>, neighboursOf: (label: number) => Iterable<number>): Set<number> {
  const reached = new Set(seeds);
  for (const label of reached) for (const other of neighboursOf(label)) reached.add(other);
  return reached;
}

/** Covers every edge with maximal cliques, whose constraints bound the ILP far more tightly than the edges' do. */
function coverByCliques(labels: Iterable<number>, neighbours: Set<number>[]): number[][] {
  const cliques: number[][] = [];
  const covered = new Set<number>();
  for (const a of labels)
    for (const b of neighbours[a]) {
      if (covered.has(a * neighbours.length + b)) continue;
      const clique = [a, b];
      for (const c of neighbours[a]) if (clique.every((member) => neighbours[c].has(member))) clique.push(c);
      for (const i of clique) for (const j of clique) covered.add(i * neighbours.length + j);
      cliques.push(clique);
    }
  return cliques;
}

function eventsOf({ allowed, conflicts }: ConflictGraph) {
  const events = new Map([[0, { labels: [...allowed.keys()], starting: [] as Pair[], ending: [] as Pair[] }]]);
  function eventAt(angle: number, label: number) {
    const event = events.get(angle) ?? { labels: [], starting: [], ending: [] };
    events.set(angle, event);
    event.labels.push(label);
    return event;
  }
  allowed.forEach((arcs, label) => {
    for (const angle of arcs) eventAt(angle, label);
    for (const { other, during } of conflicts[label])
      during.forEach((angle, i) => eventAt(angle, label)[i % 2 ? 'ending' : 'starting'].push([label, other]));
  });
  events.delete(TURN);
  return [...events].sort(([a], [b]) => a - b);
}

/**
 * The paper cuts every label at every event. But an event matters only to the labels that a chain of conflicts ties to
 * it at that very angle: any others that switch there can all slide one way, at no loss, to an event of their own.
 * Returns undefined if there would be more than `maxAtoms` atoms.
 */
function partitionAtEvents(graph: ConflictGraph, maxAtoms: number): Partition | undefined {
  const partition: Partition = { atoms: [], cliques: [] };
  const neighbours = graph.allowed.map(() => new Set<number>());
  const current = graph.allowed.map(() => -1);
  for (const [angle, { labels, starting, ending }] of eventsOf(graph)) {
    for (const [label, other] of starting) neighbours[label].add(other);
    const tied = reachable(labels, (label) => neighbours[label]);
    for (const [label, other] of ending) neighbours[label].delete(other);
    for (const label of tied) {
      if (current[label] >= 0) partition.atoms[current[label]].to = angle;
      current[label] = includes(graph.allowed[label], angle) ? partition.atoms.length : -1;
      if (current[label] >= 0) partition.atoms.push({ label, from: angle, to: TURN });
    }
    if (partition.atoms.length > maxAtoms) return undefined;
    for (const clique of coverByCliques(tied, neighbours))
      partition.cliques.push(clique.map((label) => current[label]));
  }
  return partition;
}

/** In the all-or-nothing model, each label that is allowed for the whole turn is one atom, and the rest have none. */
function wholeTurns({ allowed, conflicts }: ConflictGraph): Partition {
  const labels = [...allowed.keys()].filter((label) => allowed[label][0] === 0 && allowed[label][1] === TURN);
  const atomOf = new Map(labels.map((label, atom) => [label, atom]));
  const neighbours = labels.map((label) => new Set(conflicts[label].flatMap(({ other }) => atomOf.get(other) ?? [])));
  return {
    atoms: labels.map((label) => ({ label, from: 0, to: TURN })),
    cliques: coverByCliques(labels.keys(), neighbours),
  };
}
