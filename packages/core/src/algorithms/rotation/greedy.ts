/** The paper's three greedy algorithms. Each gives one label its longest free range, again and again. */
import TinyQueue from 'tinyqueue';
import { type Arcs, common, lengthOf, meet, mostOf, NEVER, type RangeLimit, rangesOf, union, without } from './arcs.ts';
import { freeAngles, type Problem } from './conflicts.ts';

export const GREEDY_METHODS = ['greedy-max', 'greedy-low-cost', 'greedy-best-ratio'] as const;
export type GreedyMethod = (typeof GREEDY_METHODS)[number];

/** The highest goes first. The cost of a range is how much it would shorten the longest ranges of the others. */
const MERIT: Record<GreedyMethod, (length: number, cost: number) => number> = {
  'greedy-max': (length) => length,
  'greedy-low-cost': (_, cost) => -cost,
  'greedy-best-ratio': (length, cost) => (cost > 0 ? length / cost : Number.MAX_VALUE),
};

interface Claim {
  label: number;
  merit: number;
  length: number;
}

/** Adds ranges to those of `start` until no label can take another. */
export function assignGreedily(
  problem: Problem,
  limit: RangeLimit,
  method: GreedyMethod,
  start: readonly Arcs[] = problem.allowed.map(() => NEVER),
): Arcs[] {
  const { conflicts } = problem;
  const [most, oneRange] = limit === 'all-or-nothing' ? [1, limit] : [limit, 1];
  const active = [...start];
  const spare = active.map((arcs) => most - rangesOf(arcs).length);
  const free = active.map((own, label) =>
    spare[label] > 0 ? without(freeAngles(problem, active, label), own) : NEVER,
  );
  const longest = free.map((arcs) => mostOf(arcs, oneRange));

  const weighsCost = method !== 'greedy-max';
  const lossOf = (victim: number, taken: Arcs) =>
    meet(longest[victim], taken)
      ? lengthOf(longest[victim]) - lengthOf(mostOf(without(free[victim], taken), oneRange))
      : 0;
  const costOf = (label: number) =>
    conflicts[label].reduce((sum, { other, during }) => sum + lossOf(other, common(during, longest[label])), 0);
  const costs = active.map((_, label) => (weighsCost ? costOf(label) : 0));
  const stale = new Set(active.keys());

  /** Enters in the costs of a label's neighbours what they would take from it, or strikes that out. */
  function charge(victim: number, sign: 1 | -1): void {
    for (const { other, during } of conflicts[victim]) {
      const loss = lossOf(victim, common(during, longest[other]));
      if (loss === 0) continue;
      costs[other] += sign * loss;
      stale.add(other);
    }
  }

  function narrow(label: number, arcs: Arcs): void {
    if (arcs === free[label]) return;
    if (weighsCost) charge(label, -1);
    free[label] = arcs;
    longest[label] = mostOf(arcs, oneRange);
    stale.add(label);
    if (!weighsCost) return;
    charge(label, 1);
    costs[label] = costOf(label);
  }

  // Of equal claims, the label with the fewest conflicts is likely to do least harm.
  const queue = new TinyQueue<Claim>(
    [],
    (a, b) =>
      b.merit - a.merit ||
      b.length - a.length ||
      conflicts[a.label].length - conflicts[b.label].length ||
      a.label - b.label,
  );
  const latest = active.map((): Claim | undefined => undefined);
  for (;;) {
    for (const label of stale) {
      const length = lengthOf(longest[label]);
      const claim = length > 0 ? { label, length, merit: MERIT[method](length, costs[label]) } : undefined;
      latest[label] = claim;
      if (claim) queue.push(claim);
    }
    stale.clear();

    let claim = queue.pop();
    while (claim && claim !== latest[claim.label]) claim = queue.pop();
    if (!claim) return active;
    const { label } = claim;
    const range = longest[label];
    active[label] = union(range, active[label]);
    narrow(label, --spare[label] > 0 ? without(free[label], range) : NEVER);
    for (const { other, during } of conflicts[label]) narrow(other, without(free[other], common(during, range)));
  }
}
