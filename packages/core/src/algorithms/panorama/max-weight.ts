/** MaxLabels and MaxWeight, with gains that may depend on the row, as for the least leader length (section 4.6). */
import type { Budget, Rules, Seat, Site } from './problem.ts';
import { type Row, RowSweep } from './row-sweep.ts';
import { type Course, mayFollow, seatsUnder } from './stops.ts';

export interface Goal<Of extends Site> {
  rows: number;
  /** What a label is worth in a row, if not its weight. */
  gain?: (site: Of, row: number) => number;
  /** Whether a higher row may be worth more than a lower, so that none can be left untried. */
  rises?: boolean;
}

/** The seats that gain the most, in the fewest rows that do. Undefined if the required labels cannot all show. */
export function maxWeight<Of extends Site>(
  course: Course<Of>,
  { gap }: Rules,
  goal: Goal<Of>,
  slack: number,
  budget: Budget,
): Seat<Of>[] | undefined {
  const { stops, lap } = course;
  const count = stops.length;
  const sites = [...new Set(stops.flatMap(({ site }) => site ?? []))];
  const xs = Float64Array.from(stops, ({ x }) => x);
  const sweep = new RowSweep(xs, gap, slack, budget);
  // The paper extends MaxLabels to elite labels, but its proof drops labels at will: see docs/library.md.
  const isEqual = !goal.gain && sites.every(({ weight, required }) => !required && weight === sites[0].weight);
  const { gain = (site: Of) => (isEqual ? 1 : site.weight) } = goal;
  const ceiling = goal.gain ? Infinity : sites.reduce((sum, site) => sum + gain(site, 0), 0);
  const lastFrom = (from: number) => (lap ? from + lap : count - 1);
  const starts = lap ?? count - 1;

  const rows: Row[] = [];
  const fill = (from: number, to: number, row: Row) =>
    isEqual ? sweep.fillEqual(from, to, row) : sweep.fill(from, to, row);

  /** A table for `Row.beneath`, from a function that gives one leader's entries by the other leader. */
  function tabulate(entriesFrom: (from: number) => Float64Array): Float64Array {
    const table = new Float64Array(count * count);
    for (let from = 0; from < starts; from++) {
      const entries = entriesFrom(from);
      for (let to = from + 1, last = lastFrom(from); to <= last; to++) {
        table[to * count + from] = entries[to];
        if (lap && to < lap) table[(to + lap) * count + from + lap] = entries[to];
      }
    }
    return table;
  }

  let best = { gain: sites.some(({ required }) => required) ? -Infinity : 0, chain: [] as number[], rows: 0 };
  /** Fills the newest row from one leader on, and notes a whole solution if that is one. */
  function tryFrom(from: number): Float64Array {
    const [row, last] = [rows[rows.length - 1], lastFrom(from)];
    fill(from, last, row);
    // Some label of a ring's top row can be taken to lie as far left as it goes, and the row must leave it room.
    if ((lap || from === 0) && beats(sweep.best[last] + row.gains[last], best.gain)) {
      const { gain, chain } = sweep.chainTo(from, last, row, xs[last] - row.widths[last]);
      if (beats(gain + row.gains[last], best.gain)) best = { gain: gain + row.gains[last], chain, rows: rows.length };
    }
    return sweep.best;
  }

  const entries = new Float64Array(count);
  let beneath = tabulate((from) => {
    for (let to = from + 1; to < count; to++) entries[to] = mayFollow(stops[from], stops[to]) ? 0 : -Infinity;
    return entries;
  });
  while (rows.length < goal.rows) {
    const byStop = (of: typeof gain) => Float64Array.from(stops, ({ site }) => (site ? of(site, rows.length) : 0));
    rows.push({ gains: byStop(gain), widths: byStop(({ w }) => w), beneath });
    if (!lap) tryFrom(0);
    if (!beats(ceiling, best.gain) || (!lap && rows.length === goal.rows)) break;
    budget.spend((isEqual ? 1 : 3) * (lap ? lap ** 3 / 2 : count ** 3 / 6));
    const table = tabulate(tryFrom);
    if (!goal.rises && table.every((entry, i) => entry === beneath[i])) break;
    beneath = table;
  }

  if (best.rows === 0) return best.gain === 0 ? [] : undefined;
  return seatsUnder(course, best.chain, best.rows, (from, to, height) => {
    fill(from, to, rows[height - 1]);
    return sweep.chainTo(from, to, rows[height - 1], xs[to]).chain;
  });
}

/** By more than the order of adding could explain. */
const beats = (gain: number, other: number) => gain * (1 - Math.sign(gain) * 2 ** -46) > other;
