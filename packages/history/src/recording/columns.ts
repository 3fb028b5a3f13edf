/** A block's rows go target by target, in the order of each one's first row, and then in time order. */
export class RowGrouping {
  readonly #ids = new Map<string, number>();
  readonly #targets: Int32Array;
  readonly #times: Float64Array;
  #rows = 0;

  constructor(rows: number) {
    this.#targets = new Int32Array(rows);
    this.#times = new Float64Array(rows);
  }

  targetOf(id: string): number {
    let target = this.#ids.get(id);
    if (target === undefined) this.#ids.set(id, (target = this.#ids.size));
    return target;
  }

  add(target: number, time: number): void {
    this.#targets[this.#rows] = target;
    this.#times[this.#rows++] = time;
  }

  /** `order` lists the rows as they go in the block, by the order in which they were added. It is a counting sort. */
  finish(): { ids: string[]; counts: Int32Array; order: Int32Array } {
    const [targets, times] = [this.#targets, this.#times];
    const [counts, ends] = [new Int32Array(this.#ids.size), new Int32Array(this.#ids.size)];
    const order = new Int32Array(targets.length);
    for (let row = 0; row < targets.length; row++) counts[targets[row]]++;
    for (let target = 1; target < counts.length; target++) ends[target] = ends[target - 1] + counts[target - 1];
    for (let row = 0; row < targets.length; row++) order[ends[targets[row]]++] = row;
    for (let target = 0; target < counts.length; target++) {
      const first = ends[target] - counts[target];
      let next = first + 1;
      while (next < ends[target] && times[order[next - 1]] <= times[order[next]]) next++;
      if (next < ends[target]) order.subarray(first, ends[target]).sort((a, b) => times[a] - times[b] || a - b);
    }
    return { ids: [...this.#ids.keys()], counts, order };
  }
}

/** A column of texts is run-length encoded. */
export class TextRuns {
  readonly #values: string[] = [];
  readonly #runs: number[] = [];
  #last: string | undefined;

  add(text: string): void {
    if (text === this.#last) this.#runs[this.#runs.length - 1]++;
    else {
      this.#values.push((this.#last = text));
      this.#runs.push(1);
    }
  }

  finish(): { values: string[]; runs: Int32Array } {
    return { values: this.#values, runs: new Int32Array(this.#runs) };
  }
}
