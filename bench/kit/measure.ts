export interface Spread {
  median: number;
  min: number;
  max: number;
}

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const quantile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.min(Math.floor(share * values.length), values.length - 1)];

export const spreadOf = (values: number[]): Spread => ({
  median: quantile(values, 0.5),
  min: quantile(values, 0),
  max: quantile(values, 1),
});

/** Milliseconds a call, after one that warms up. */
export async function time(work: () => unknown, runs = 5): Promise<Spread> {
  await work();
  const times: number[] = [];
  while (times.length < runs) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return spreadOf(times);
}

/** Megabytes in use once the garbage is gone. */
export function heapMb(): number {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

/** The most megabytes that this process has held. */
export const peakMb = () => process.resourceUsage().maxRSS / 1024;

const digits = (value: number) => String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(3)));

export const show = (value: number | Spread) =>
  typeof value === 'number' ? digits(value) : `${digits(value.median)} (${digits(value.min)} to ${digits(value.max)})`;

/** A figure with no bar. */
export function note(name: string, value: number | Spread): void {
  console.log(`     ${name}: ${show(value)}`);
}

/** A figure that must reach a bar. Of a spread, the median counts. */
export function bar(
  name: string,
  value: number | Spread,
  { atMost, atLeast }: { atMost?: number; atLeast?: number },
): void {
  const figure = typeof value === 'number' ? value : value.median;
  const holds = figure <= (atMost ?? Infinity) && figure >= (atLeast ?? -Infinity);
  const limit = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
  console.log(`${holds ? 'ok  ' : 'MISS'} ${name}: ${show(value)}, ${limit}`);
  if (!holds) process.exitCode = 1;
}
