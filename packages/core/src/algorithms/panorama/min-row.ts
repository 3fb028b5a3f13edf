/** MinRow (section 3.2) shows every label in the fewest rows. Its first round is SingleRow (section 3.1). */
import { backtrack, type CandidateSequence, mayFollow } from './candidates.ts';
import type { RowAssignment, StepBudget } from './problem.ts';

const NEVER = 0xffff;

/**
 * All sites must be required. Returns undefined if no number of rows will do. The paper's table is kept sparse: each
 * candidate links to the later ones for which all labels in between fit in the rows so far.
 */
export function minRow(sequence: CandidateSequence, budget: StepBudget): RowAssignment[] | undefined {
  const { candidates, lap, gap, tolerance } = sequence;
  const count = candidates.length;
  const xs = Float64Array.from(candidates, ({ x }) => x);
  const widths = Float64Array.from(candidates, ({ site }) => site?.w ?? 0);
  /** Entry `from * count + to` is the fewest rows that hold all labels between two candidates. */
  const rowsBetween = new Uint16Array(count * count).fill(NEVER);
  const links = candidates.map((): number[] => []);
  const lastFrom = (from: number) => (lap ? from + lap : count - 1);
  const starts = lap ?? count - 1;

  function link(from: number, to: number, rows: number): void {
    rowsBetween[from * count + to] = rows;
    links[from].push(to);
    if (lap && from < lap && to < lap) link(from + lap, to + lap, rows);
  }

  /** Each candidate has the leftmost x at which the previous label in its row can end, and that label's candidate. */
  const edges = new Float64Array(count);
  const previous = new Int32Array(count);

  function sweep(from: number, to: number, rows: number): void {
    edges.fill(Infinity, from, to + 1);
    let steps = to - from;
    for (let at = from; at < to; at++) {
      if (at > from && edges[at] === Infinity) continue;
      const edge = (at > from ? Math.max(xs[at], edges[at] + widths[at]) : xs[at]) + gap;
      const onward = links[at];
      steps += onward.length;
      for (let i = 0; i < onward.length; i++) {
        const next = onward[i];
        if (edge >= edges[next] || edge > xs[next] + tolerance || rowsBetween[at * count + next] >= rows) continue;
        edges[next] = edge;
        previous[next] = at;
      }
    }
    budget.spend(2 * steps);
  }

  function chainOf(from: number, to: number, rows: number): number[] {
    if (rowsBetween[from * count + to] < rows && to - from !== lap) return [from, to];
    sweep(from, to, rows);
    const chain = [to];
    while (chain[0] !== from) chain.unshift(previous[chain[0]]);
    return chain;
  }

  for (let from = 0; from < starts; from++)
    for (let to = from + 1; to <= lastFrom(from); to++)
      if (mayFollow(candidates[from], candidates[to])) link(from, to, 0);

  for (let rows = 1, grew = true; grew; rows++) {
    grew = false;
    for (let from = 0; from < starts; from++) {
      const last = lastFrom(from);
      sweep(from, last, rows);
      // Some label of a ring's top row can be taken to lie as far left as it goes, and the row must leave it room.
      const closes = edges[last] < Infinity && (lap ? edges[last] + widths[last] <= xs[last] + tolerance : from === 0);
      if (closes) return backtrack(sequence, chainOf(from, last, rows), rows, chainOf);
      for (let to = from + 1; to <= last; to++) {
        if (edges[to] === Infinity || rowsBetween[from * count + to] !== NEVER) continue;
        link(from, to, rows);
        grew = true;
      }
    }
  }
  return undefined;
}
