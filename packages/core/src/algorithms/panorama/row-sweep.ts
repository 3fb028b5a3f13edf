/** The inner loop of MaxLabels and MaxWeight: the best ways to fill one row, and all beneath it, from one leader on. */
import type { Budget } from './problem.ts';

/** What one row is like, by stop. */
export interface Row {
  gains: Float64Array;
  widths: Float64Array;
  /** At `to * stops + from`, the most that the lower rows gain between two leaders; -Infinity if they cannot be. */
  beneath: Float64Array;
}

/** What keeping one more way costs, against looking at one. */
const STEPS_TO_KEEP = 12;

/** A way is a row up to and with some stop's label: its gain, where the next label may begin, and the way before it. */
export class RowSweep {
  /** For each stop, the most gained between the first leader and its own. */
  readonly best: Float64Array;
  readonly #xs: Float64Array;
  readonly #gap: number;
  readonly #slack: number;
  readonly #budget: Budget;
  /** A stop's ways run from its entry here to the next stop's, rising in both gain and edge. */
  readonly #first: Int32Array;
  /** The ways that `fillEqual` still builds on. The first is always the empty one. */
  readonly #useful: Int32Array;
  #gain: Float64Array;
  #edge: Float64Array;
  #before: Float64Array;
  #count = 0;

  constructor(xs: Float64Array, gap: number, slack: number, budget: Budget) {
    [this.#xs, this.#gap, this.#slack, this.#budget] = [xs, gap, slack, budget];
    this.best = new Float64Array(xs.length);
    this.#useful = new Int32Array(xs.length);
    this.#first = new Int32Array(xs.length + 1);
    [this.#gain, this.#edge, this.#before] = [0, 1, 2].map(() => new Float64Array(xs.length));
  }

  /** MaxLabels (section 3.4). Where all gains are equal and no label is required, one way a stop is enough. */
  fillEqual(from: number, to: number, { gains, widths, beneath }: Row): void {
    const [xs, gain, edge, useful] = [this.#xs, this.#gain, this.#edge, this.#useful];
    this.#begin(from);
    let count = 1;
    for (let stop = from + 1; stop <= to; stop++) {
      const ways = stop - from;
      const base = stop * xs.length + from;
      const limit = xs[stop] + this.#slack;
      let most = -Infinity;
      let firstBest = 0;
      for (let i = 0; i < count; i++) {
        const way = useful[i];
        const sum = gain[way] + beneath[base + way];
        if (sum <= most || edge[way] > limit) continue;
        most = sum;
        firstBest = i;
      }
      // Of equally good ways, the one that ends soonest. That matters only while it pushes this label to the right.
      let chosen = useful[firstBest];
      for (let i = firstBest + 1; i < count && edge[chosen] + widths[stop] > xs[stop]; i++) {
        const way = useful[i];
        if (edge[way] < edge[chosen] && gain[way] + beneath[base + way] === most) chosen = way;
      }
      this.best[stop] = most;
      this.#first[stop + 1] = ways + 1;
      gain[ways] = most + gains[stop];
      edge[ways] = Math.max(xs[stop], edge[chosen] + widths[stop]) + this.#gap;
      this.#before[ways] = chosen;
      // An earlier leader leaves more room beneath, so a later way has to gain more or end sooner.
      const last = useful[count - 1];
      if (gain[ways] > gain[last] || edge[ways] < edge[last] || beneath[base + last] < 0) useful[count++] = ways;
    }
  }

  /** MaxWeight (section 3.3). In place of a table over every total, a stop keeps the ways that no other way beats. */
  fill(from: number, to: number, { gains, widths, beneath }: Row): void {
    const [xs, first] = [this.#xs, this.#first];
    this.#begin(from);
    for (let stop = from + 1; stop <= to; stop++) {
      const x = xs[stop];
      const own = gains[stop];
      const base = stop * xs.length;
      const limit = x + this.#slack;
      let most = -Infinity;
      // The best way that leaves this label free to lie as far left as it goes beats all that gain no more.
      let floor = -Infinity;
      let steps = 0;
      for (let last = from; last < stop; last++) {
        const under = beneath[base + last];
        for (let way = first[last + 1] - 1; way >= first[last]; way--, steps++) {
          const sum = this.#gain[way] + under;
          if (sum <= floor) break;
          if (this.#edge[way] > limit) continue;
          if (sum > most) most = sum;
          const right = this.#edge[way] + widths[stop];
          if (right <= x) floor = sum;
          if (own > -Infinity) steps += this.#keep(first[stop], sum + own, Math.max(right, x) + this.#gap, way);
        }
      }
      this.#budget.spend(2 * steps);
      this.best[stop] = most;
      first[stop + 1] = this.#count;
    }
  }

  /** After a fill: the best row whose last label leaves off by `limit`, as its gain and its stops, both ends included. */
  chainTo(from: number, to: number, { beneath }: Row, limit: number): { gain: number; chain: number[] } {
    const first = this.#first;
    let [gain, chosen] = [-Infinity, 0];
    for (let last = from; last < to; last++) {
      for (let way = first[last]; way < first[last + 1]; way++) {
        const sum = this.#gain[way] + beneath[to * this.#xs.length + last];
        if (sum > gain && this.#edge[way] <= limit + this.#slack) [gain, chosen] = [sum, way];
      }
    }
    const chain = [to];
    for (let stop = to - 1; stop >= from; stop--) {
      if (chosen < first[stop]) continue;
      chain.unshift(stop);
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

  /** Adds a way to those from `start` on, unless one of them beats it. Returns the steps that this took. */
  #keep(start: number, gain: number, edge: number, before: number): number {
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
      const way = shift > 0 ? count - 1 - i : rest + i;
      gains[way + shift] = gains[way];
      edges[way + shift] = edges[way];
      befores[way + shift] = befores[way];
    }
    gains[at] = gain;
    edges[at] = edge;
    befores[at] = before;
    this.#count += shift;
    return count - start + STEPS_TO_KEEP;
  }

  #grow(): void {
    [this.#gain, this.#edge, this.#before] = [this.#gain, this.#edge, this.#before].map((old) => {
      const grown = new Float64Array(2 * old.length);
      grown.set(old);
      return grown;
    });
  }
}
