/** Cuts each label's turn into pieces, such that some optimal labeling shows every piece whole or not at all. */
import { includes, TURN } from './arcs.ts';
import type { Problem } from './conflicts.ts';

export interface Piece {
  label: number;
  from: number;
  to: number;
}

/** Of each clique, at most one piece may show. */
export interface Cut {
  pieces: Piece[];
  cliques: number[][];
}

type Pair = [number, number];

/** Everything that can be reached from the seeds. */
export function flood(seeds: Iterable<number>, neighboursOf: (label: number) => Iterable<number>): Set<number> {
  const reached = new Set(seeds);
  for (const label of reached) for (const other of neighboursOf(label)) reached.add(other);
  return reached;
}

/** Maximal cliques that between them hold every edge. They bound a program far more tightly than the edges do. */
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

function eventsOf({ allowed, conflicts }: Problem) {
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
 * Gives up past `mostPieces`.
 */
export function cutAtEvents(problem: Problem, mostPieces: number): Cut | undefined {
  if (problem.conflicts.reduce((sum, list) => sum + list.length, 0) > 2 * mostPieces) return undefined;
  const cut: Cut = { pieces: [], cliques: [] };
  const neighbours = problem.allowed.map(() => new Set<number>());
  const current = problem.allowed.map(() => -1);
  for (const [angle, { labels, starting, ending }] of eventsOf(problem)) {
    for (const [label, other] of starting) neighbours[label].add(other);
    const tied = flood(labels, (label) => neighbours[label]);
    for (const [label, other] of ending) neighbours[label].delete(other);
    for (const label of tied) {
      if (current[label] >= 0) cut.pieces[current[label]].to = angle;
      current[label] = includes(problem.allowed[label], angle) ? cut.pieces.length : -1;
      if (current[label] >= 0) cut.pieces.push({ label, from: angle, to: TURN });
    }
    if (cut.pieces.length > mostPieces) return undefined;
    for (const clique of coverByCliques(tied, neighbours)) cut.cliques.push(clique.map((label) => current[label]));
  }
  return cut;
}

/** For all-or-nothing: one piece for each label that may show through the whole turn. */
export function leaveWhole({ allowed, conflicts }: Problem, mostPieces: number): Cut | undefined {
  if (conflicts.reduce((sum, list) => sum + list.length, 0) > 2 * mostPieces) return undefined;
  const labels = [...allowed.keys()].filter((label) => allowed[label][0] === 0 && allowed[label][1] === TURN);
  const pieceOf = new Map(labels.map((label, piece) => [label, piece]));
  const neighbours = labels.map((label) => new Set(conflicts[label].flatMap(({ other }) => pieceOf.get(other) ?? [])));
  return {
    pieces: labels.map((label) => ({ label, from: 0, to: TURN })),
    cliques: coverByCliques(labels.keys(), neighbours),
  };
}
