import type { Highs, ModelData } from 'highs';
import { tooLarge } from './input.ts';

export type Term = [variable: number, coefficient: number];

/** Beyond this many coefficients the solver would not finish, and might run out of memory before it gave up. */
const MAX_TERMS = 2_000_000;
/** The solver's tolerances are absolute, so costs in any unit are scaled until the largest is about this. */
const LARGEST_COST = 2 ** 16;
/** By default the solver stops near the optimum, and lets a constraint be missed by a millionth. */
const EXACT = { mip_rel_gap: 0, mip_abs_gap: 0, mip_feasibility_tolerance: 1e-8 };

let loading: Promise<Highs> | undefined;

/** Returns the terms of a sum in which every variable has the same coefficient. */
export const sumOf = (variables: readonly number[], coefficient = 1) =>
  variables.map((variable): Term => [variable, coefficient]);

interface SolveOptions {
  /** The time limit is in seconds. */
  timeLimit: number;
  /** A warm start maps variables to their values in a known solution. The solver fills in any that are left out. */
  start?: ReadonlyMap<number, number>;
}

/** A linear or mixed-integer program, solved by HiGHS, which is loaded on first use. A variable is its index. */
export class Program {
  readonly #method: string;
  readonly #variables: { cost: number; lower: number; upper: number; integer: boolean }[] = [];
  readonly #rows = { lower: [] as number[], upper: [] as number[] };
  readonly #matrix = { starts: [0], indices: [] as number[], values: [] as number[] };

  /** `method` is the library method that the caller asked for, which errors name. */
  constructor(method: string) {
    this.#method = method;
  }

  variable({ cost = 0, lower = 0, upper = Infinity, integer = false } = {}): number {
    return this.#variables.push({ cost, lower, upper, integer }) - 1;
  }

  binary(cost = 0): number {
    return this.variable({ cost, upper: 1, integer: true });
  }

  atMost(terms: readonly Term[], bound: number): void {
    this.#constrain(-Infinity, terms, bound);
  }

  atLeast(terms: readonly Term[], bound: number): void {
    this.#constrain(bound, terms, Infinity);
  }

  exactly(terms: readonly Term[], value: number): void {
    this.#constrain(value, terms, value);
  }

  /** Returns the variables' values at a proven optimum. Rejects if there is none, or if time runs out first. */
  minimize(options: SolveOptions): Promise<number[]> {
    return this.#solve(1, options);
  }

  maximize(options: SolveOptions): Promise<number[]> {
    return this.#solve(-1, options);
  }

  #constrain(lower: number, terms: readonly Term[], upper: number): void {
    const { starts, indices, values } = this.#matrix;
    // HiGHS refuses a row that names a variable twice.
    const merged = new Map<number, number>();
    for (const [variable, coefficient] of terms) merged.set(variable, (merged.get(variable) ?? 0) + coefficient);
    for (const [variable, coefficient] of merged) {
      if (coefficient === 0) continue;
      indices.push(variable);
      values.push(coefficient);
    }
    if (indices.length > MAX_TERMS) throw tooLarge(this.#method, `its program has over ${MAX_TERMS} coefficients`);
    starts.push(indices.length);
    this.#rows.lower.push(lower);
    this.#rows.upper.push(upper);
  }

  #modelData(sign: number): ModelData {
    const variables = this.#variables;
    const size = { numCols: variables.length, numRows: this.#rows.lower.length };
    const largest = variables.reduce((most, { cost }) => Math.max(most, Math.abs(cost)), 0) || 1;
    // A power of two rounds nothing, so the solver still sees when all costs are multiples of one step.
    const unit = 2 ** Math.floor(Math.log2(largest));
    return {
      ...size,
      colCost: variables.map(({ cost }) => sign * (cost / unit) * LARGEST_COST),
      colLower: variables.map(({ lower }) => lower),
      colUpper: variables.map(({ upper }) => upper),
      integrality: variables.map(({ integer }) => (integer ? 1 : 0)),
      rowLower: this.#rows.lower,
      rowUpper: this.#rows.upper,
      matrix: { format: 'csr', ...size, ...this.#matrix },
    };
  }

  async #solve(sign: number, { timeLimit, start }: SolveOptions): Promise<number[]> {
    if (this.#variables.length === 0) return [];
    const { status, values } = await run(this.#modelData(sign), timeLimit, start).catch((cause: unknown) => {
      // A failed load may succeed next time, and WebAssembly that has trapped is not to be trusted again.
      loading = undefined;
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new Error(`The solver failed in method '${this.#method}': ${reason}`, { cause });
    });
    if (status === 'timeLimit')
      throw tooLarge(this.#method, `no optimum was proven within the time limit of ${timeLimit} s`);
    if (status !== 'optimal') throw new Error(`The solver found no optimum in method '${this.#method}': ${status}`);
    // Adding zero turns -0 into 0.
    return this.#variables.map(({ integer }, i) => (integer ? Math.round(values[i]) : values[i]) + 0);
  }
}

async function run(data: ModelData, timeLimit: number, start: SolveOptions['start']) {
  const highs = await (loading ??= import('highs').then(({ default: load }) => load()));
  return highs.withModel(data, (model) => {
    model.options.set({ ...EXACT, output_flag: false, time_limit: Math.min(timeLimit, Number.MAX_SAFE_INTEGER) });
    // The simplex method stalls on the many ties of a large relaxation.
    if (!data.integrality?.includes(1)) model.options.set({ solver: 'ipm' });
    if (start?.size) model.setSolution({ indices: [...start.keys()], values: [...start.values()] });
    model.run();
    const code = model.getModelStatus();
    const status = Object.entries(highs.constants.modelStatus).find(([, value]) => value === code)?.[0];
    return { status, values: status === 'optimal' ? model.getSolution().colValue : [] };
  });
}
