/** MinRow (section 3.2): every label, in the fewest rows. Its first round is SingleRow (section 3.1). */
import type { Budget, Rules, Seat, Site } from './problem.ts';
import { type Course, mayFollow, seatsUnder } from './stops.ts';

const NEVER = 0xffff;

/**
 * All sites must be required. Undefined if no number of rows will do. In place of the paper's table, each stop has a
 * list of the later stops such that all between the two fit in the rows so far. Where many rows are needed, few do.
 */
export function minRow<Of extends Site>(
  course: Course<Of>,
  { gap }: Rules,
  slack: number,
  budget: Budget,
): Seat<Of>[] | undefined {
  const { stops, lap } = course;
  const count = stops.length;
  const xs = Float64Array.from(stops, ({ x }) => x);
  const widths = Float64Array.from(stops, ({ site }) => site?.w ?? 0);
  /** The fewest rows for all between two stops. */
  const rowsBetween = new Uint16Array(count * count).fill(NEVER);
  const links = stops.map((): number[] => []);
  const lastFrom = (from: number) => (lap ? from + lap : count - 1);
  const starts = lap ?? count - 1;

  function link(from: number, to: number, rows: number): void {
    rowsBetween[from * count + to] = rows;
    links[from].push(to);
    if (lap && from < lap && to < lap) link(from + lap, to + lap, rows);
  }

  /** For each stop, how far left the label before it in the row can end, and whose that is. */
  const edges = new Float64Array(count);
  const previous = new Int32Array(count);

  function sweep(from: number, to: number, rows: number): void {
    edges.fill(Infinity, from, to + 1);
    let steps = to - from;
    for (let stop = from; stop < to; stop++) {
      if (stop > from && edges[stop] === Infinity) continue;
      const edge = (stop > from ? Math.max(xs[stop], edges[stop] + widths[stop]) : xs[stop]) + gap;
      const onward = links[stop];
      steps += onward.length;
      for (let i = 0; i < onward.length; i++) {
        const next = onward[i];
        if (edge >= edges[next] || edge > xs[next] + slack || rowsBetween[stop * count + next] >= rows) continue;
        edges[next] = edge;
        previous[next] = stop;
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
    for (let to = from + 1; to <= lastFrom(from); to++) if (mayFollow(stops[from], stops[to])) link(from, to, 0);

  for (let rows = 1, grew = true; grew; rows++) {
    grew = false;
    for (let from = 0; from < starts; from++) {
      const last = lastFrom(from);
      sweep(from, last, rows);
      // Some label of a ring's top row can be taken to lie as far left as it goes, and the row must leave it room.
      const closes = edges[last] < Infinity && (lap ? edges[last] + widths[last] <= xs[last] + slack : from === 0);
      if (closes) return seatsUnder(course, chainOf(from, last, rows), rows, chainOf);
      for (let to = from + 1; to <= last; to++) {
        if (edges[to] === Infinity || rowsBetween[from * count + to] !== NEVER) continue;
        link(from, to, rows);
        grew = true;
      }
    }
  }
  return undefined;
}
