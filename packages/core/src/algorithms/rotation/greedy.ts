/** The paper's three greedy algorithms. Each gives one label its longest free range, again and again. */
import TinyQueue from 'tinyqueue';
import { type Arcs, intersect, intersects, lengthOf, NEVER, rangesOf, subtract, unionOfArcs } from './arcs.ts';
import { type ConflictGraph, freeAngles, longestRanges, type RangeLimit } from './conflicts.ts';

export const GREEDY_METHODS = ['greedy-max', 'greedy-low-cost', 'greedy-best-ratio'] as const;
export type GreedyMethod = (typeof GREEDY_METHODS)[number];

/** The highest priority goes first. A range's cost is how much it would shorten the other labels' longest ranges. */
const PRIORITY: Record<GreedyMethod, (length: number, cost: number) => number> = {
  'greedy-max': (length) => length,
  'greedy-low-cost': (_, cost) => -cost,
  'greedy-best-ratio': (length, cost) => (cost > 0 ? length / cost : Number.MAX_VALUE),
};

interface Candidate {
  label: number;
  priority: number;
  length: number;
}

/** Adds ranges to those of `start` until no label can take another. */
export function assignGreedily(
  graph: ConflictGraph,
  limit: RangeLimit,
  method: GreedyMethod,
  start: readonly Arcs[] = graph.allowed.map(() => NEVER),
): Arcs[] {
  const { conflicts } = graph;
  const [max, oneRange] = limit === 'all-or-nothing' ? [1, limit] : [limit, 1];
  const active = [...start];
  const rangesLeft = active.map((arcs) => max - rangesOf(arcs).length);
  const free = active.map((own, label) =>
    rangesLeft[label] > 0 ? subtract(freeAngles(graph, active, label), own) : NEVER,
  );
  const longest = free.map((arcs) => longestRanges(arcs, oneRange));

  const weighsCost = method !== 'greedy-max';
  const lossOf = (victim: number, taken: Arcs) =>
    intersects(longest[victim], taken)
      ? lengthOf(longest[victim]) - lengthOf(longestRanges(subtract(free[victim], taken), oneRange))
      : 0;
  const costOf = (label: number) =>
    conflicts[label].reduce((sum, { other, during }) => sum + lossOf(other, intersect(during, longest[label])), 0);
  const costs = active.map((_, label) => (weighsCost ? costOf(label) : 0));
  const stale = new Set(active.keys());

  /** Adds to each neighbour's cost the length that its range would take from `victim`. A sign of -1 undoes that. */
  function charge(victim: number, sign: 1 | -1): void {
    for (const { other, during } of conflicts[victim]) {
      const loss = lossOf(victim, intersect(during, longest[other]));
      if (loss === 0) continue;
      costs[other] += sign * loss;
      stale.add(other);
    }
  }

  function narrow(label: number, arcs: Arcs): void {
    if (arcs === free[label]) return;
    if (weighsCost) charge(label, -1);
    free[label] = arcs;
    longest[label] = longestRanges(arcs, oneRange);
    stale.add(label);
    if (!weighsCost) return;
    charge(label, 1);
    costs[label] = costOf(label);
  }

  // Ties go to the label with the fewest conflicts, which is likely to block the others least.
  const queue = new TinyQueue<Candidate>(
    [],
    (a, b) =>
      b.priority - a.priority ||
      b.length - a.length ||
      conflicts[a.label].length - conflicts[b.label].length ||
      a.label - b.label,
  );
  const latest = active.map((): Candidate | undefined => undefined);
  for (;;) {
    for (const label of stale) {
      const length = lengthOf(longest[label]);
      const candidate = length > 0 ? { label, length, priority: PRIORITY[method](length, costs[label]) } : undefined;
      latest[label] = candidate;
      if (candidate) queue.push(candidate);
    }
    stale.clear();

    let candidate = queue.pop();
    while (candidate && candidate !== latest[candidate.label]) candidate = queue.pop();
    if (!candidate) return active;
    const { label } = candidate;
    const range = longest[label];
    active[label] = unionOfArcs(range, active[label]);
    narrow(label, --rangesLeft[label] > 0 ? subtract(free[label], range) : NEVER);
    for (const { other, during } of conflicts[label]) narrow(other, subtract(free[other], intersect(during, range)));
  }
}
