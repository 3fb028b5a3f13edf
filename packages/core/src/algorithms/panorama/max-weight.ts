/** The dynamic programs MaxLabels and MaxWeight. Gains may depend on the row, as in section 4.6 of the paper. */
import { backtrack, type CandidateSequence, mayFollow } from './candidates.ts';
import type { Site, StepBudget } from './problem.ts';

interface Goal<Of extends Site> {
  rows: number;
  /** Gives the value of a label in a row. By default that is its weight. */
  gain?: (site: Of, row: number) => number;
  /** If true, a higher row may gain more than a lower one, so every row has to be tried. */
  rises?: boolean;
}

/** Assigns rows for the greatest gain, in as few as reach it. Returns undefined if a required label cannot show. */
export function maxWeight<Of extends Site>(sequence: CandidateSequence<Of>, goal: Goal<Of>, budget: StepBudget) {
  const { candidates, lap, gap, tolerance } = sequence;
  const count = candidates.length;
  const sites = [...new Set(candidates.flatMap(({ site }) => site ?? []))];
  const xs = Float64Array.from(candidates, ({ x }) => x);
  const sweep = new RowSweep(xs, gap, tolerance, budget);
  // The paper extends MaxLabels to elite labels, but its proof drops labels at will: see docs/library.md.
  const isEqual = !goal.gain && sites.every(({ weight, required }) => !required && weight === sites[0].weight);
  const { gain = (site: Of) => (isEqual ? 1 : site.weight) } = goal;
  const ceiling = goal.gain ? Infinity : sites.reduce((sum, site) => sum + gain(site, 0), 0);
  const lastFrom = (from: number) => (lap ? from + lap : count - 1);
  const starts = lap ?? count - 1;

  const rows: RowTable[] = [];
  const fill = (from: number, to: number, row: RowTable) =>
    isEqual ? sweep.fillEqual(from, to, row) : sweep.fill(from, to, row);

  /** Builds the next row's `beneath` table, from a function that gives all the entries for one left leader. */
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
  /** Fills the newest row from one leader on, and keeps the result if it is the best complete solution so far. */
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
    for (let to = from + 1; to < count; to++) entries[to] = mayFollow(candidates[from], candidates[to]) ? 0 : -Infinity;
    return entries;
  });
  while (rows.length < goal.rows) {
    const byCandidate = (of: typeof gain) =>
      Float64Array.from(candidates, ({ site }) => (site ? of(site, rows.length) : 0));
    rows.push({ gains: byCandidate(gain), widths: byCandidate(({ w }) => w), beneath });
    if (!lap) tryFrom(0);
    if (!beats(ceiling, best.gain) || (!lap && rows.length === goal.rows)) break;
    budget.spend((isEqual ? 1 : 3) * (lap ? lap ** 3 / 2 : count ** 3 / 6));
    const table = tabulate(tryFrom);
    if (!goal.rises && table.every((entry, i) => entry === beneath[i])) break;
    beneath = table;
  }

  if (best.rows === 0) return best.gain === 0 ? [] : undefined;
  return backtrack(sequence, best.chain, best.rows, (from, to, height) => {
    fill(from, to, rows[height - 1]);
    return sweep.chainTo(from, to, rows[height - 1], xs[to]).chain;
  });
}

/** One gain beats another only by more than floating-point rounding could explain. */
const beats = (gain: number, other: number) => gain * (1 - Math.sign(gain) * 2 ** -46) > other;

/** A row's table holds the gain and the width of each candidate's label in that row. */
interface RowTable {
  gains: Float64Array;
  widths: Float64Array;
  /** Entry `to * count + from` is the most that the lower rows gain between two leaders, or -Infinity if infeasible. */
  beneath: Float64Array;
}

/** Inserting a state costs as much of the budget as visiting this many. */
const STEPS_TO_INSERT = 12;

/**
 * Fills one row, and all beneath it, from one leader on. A state is a partial row that ends with some candidate's
 * label. It has a gain, an edge at which the next label may begin, and the state before it.
 */
class RowSweep {
  /** After a fill, this holds for each candidate the greatest gain between the first leader and its own. */
  readonly best: Float64Array;
  readonly #xs: Float64Array;
  readonly #gap: number;
  readonly #tolerance: number;
  readonly #budget: StepBudget;
  /** A candidate's states run from its entry here to the next candidate's, and rise in both gain and edge. */
  readonly #first: Int32Array;
  /** `fillEqual` extends only these undominated states. The first is always the empty row. */
  readonly #useful: Int32Array;
  #gain: Float64Array;
  #edge: Float64Array;
  #before: Float64Array;
  #count = 0;

  constructor(xs: Float64Array, gap: number, tolerance: number, budget: StepBudget) {
    [this.#xs, this.#gap, this.#tolerance, this.#budget] = [xs, gap, tolerance, budget];
    this.best = new Float64Array(xs.length);
    this.#useful = new Int32Array(xs.length);
    this.#first = new Int32Array(xs.length + 1);
    [this.#gain, this.#edge, this.#before] = [0, 1, 2].map(() => new Float64Array(xs.length));
  }

  /** MaxLabels (section 3.4). Where all gains are equal and no label is required, a candidate needs one state. */
  fillEqual(from: number, to: number, { gains, widths, beneath }: RowTable): void {
    const [xs, gain, edge, useful] = [this.#xs, this.#gain, this.#edge, this.#useful];
    this.#begin(from);
    let count = 1;
    for (let at = from + 1; at <= to; at++) {
      const own = at - from;
      const base = at * xs.length + from;
      const limit = xs[at] + this.#tolerance;
      let max = -Infinity;
      let firstBest = 0;
      for (let i = 0; i < count; i++) {
        const state = useful[i];
        const sum = gain[state] + beneath[base + state];
        if (sum <= max || edge[state] > limit) continue;
        max = sum;
        firstBest = i;
      }
      // Of equally good states, the one that ends first is taken. That matters only while it pushes this label right.
      let chosen = useful[firstBest];
      for (let i = firstBest + 1; i < count && edge[chosen] + widths[at] > xs[at]; i++) {
        const state = useful[i];
        if (edge[state] < edge[chosen] && gain[state] + beneath[base + state] === max) chosen = state;
      }
      this.best[at] = max;
      this.#first[at + 1] = own + 1;
      gain[own] = max + gains[at];
      edge[own] = Math.max(xs[at], edge[chosen] + widths[at]) + this.#gap;
      this.#before[own] = chosen;
      // An earlier leader leaves more room beneath, so a later state is of use only if it gains more or ends sooner.
      const last = useful[count - 1];
      if (gain[own] > gain[last] || edge[own] < edge[last] || beneath[base + last] < 0) useful[count++] = own;
    }
  }

  /** MaxWeight (section 3.3). A candidate keeps its Pareto-optimal states, not a table over every total weight. */
  fill(from: number, to: number, { gains, widths, beneath }: RowTable): void {
    const [xs, first] = [this.#xs, this.#first];
    this.#begin(from);
    for (let at = from + 1; at <= to; at++) {
      const x = xs[at];
      const own = gains[at];
      const base = at * xs.length;
      const limit = x + this.#tolerance;
      let max = -Infinity;
      // A state that lets this label lie as far left as it can dominates all states that gain no more.
      let floor = -Infinity;
      let steps = 0;
      for (let last = from; last < at; last++) {
        const under = beneath[base + last];
        for (let state = first[last + 1] - 1; state >= first[last]; state--, steps++) {
          const sum = this.#gain[state] + under;
          if (sum <= floor) break;
          if (this.#edge[state] > limit) continue;
          if (sum > max) max = sum;
          const right = this.#edge[state] + widths[at];
          if (right <= x) floor = sum;
          if (own > -Infinity) steps += this.#insert(first[at], sum + own, Math.max(right, x) + this.#gap, state);
        }
      }
      this.#budget.spend(2 * steps);
      this.best[at] = max;
      first[at + 1] = this.#count;
    }
  }

  /** Backtracks, after a fill, the best row that ends by `limit`. The chain lists its candidates, with both ends. */
  chainTo(from: number, to: number, { beneath }: RowTable, limit: number): { gain: number; chain: number[] } {
    const first = this.#first;
    let [gain, chosen] = [-Infinity, 0];
    for (let last = from; last < to; last++) {
      for (let state = first[last]; state < first[last + 1]; state++) {
        const sum = this.#gain[state] + beneath[to * this.#xs.length + last];
        if (sum > gain && this.#edge[state] <= limit + this.#tolerance) [gain, chosen] = [sum, state];
      }
    }
    const chain = [to];
    for (let at = to - 1; at >= from; at--) {
      if (chosen < first[at]) continue;
      chain.unshift(at);
      chosen = this.#before[chosen];
    }
    return { gain, chain };
  }

  #begin(from: number): void {
    this.#gain[0] = 0;
    this.#edge[0] = this.#xs[from] + this.#gap;
    this.#first[from] = 0;
    this.#first[from + 1] = this.#count = 1;
  }

  /** Inserts a state in the Pareto front that begins at `start`, unless it is dominated. Returns the steps taken. */
  #insert(start: number, gain: number, edge: number, before: number): number {
    if (this.#count === this.#gain.length) this.#grow();
    const gains = this.#gain;
    const edges = this.#edge;
    const befores = this.#before;
    const count = this.#count;
    let at = start;
    while (at < count && gains[at] < gain && edges[at] < edge) at++;
    if (at < count && gains[at] >= gain && edges[at] <= edge) return at - start;
    let rest = at;
    while (rest < count && gains[rest] <= gain) rest++;
    const shift = at + 1 - rest;
    for (let i = 0; shift !== 0 && i < count - rest; i++) {
      const state = shift > 0 ? count - 1 - i : rest + i;
      gains[state + shift] = gains[state];
      edges[state + shift] = edges[state];
      befores[state + shift] = befores[state];
    }
    gains[at] = gain;
    edges[at] = edge;
    befores[at] = before;
    this.#count += shift;
    return count - start + STEPS_TO_INSERT;
  }

  #grow(): void {
    [this.#gain, this.#edge, this.#before] = [this.#gain, this.#edge, this.#before].map((old) => {
      const grown = new Float64Array(2 * old.length);
      grown.set(old);
      return grown;
    });
  }
}
