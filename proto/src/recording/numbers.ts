import type { datablock } from '../../generated/recording.js';

type Numbers = datablock.INumbers;

/** The units that feeds give a quantity in, SI first, and the most decimals that are kept of it. */
export interface Precision {
  units: number[];
  decimals: number;
}

/**
 * Feeds send round numbers in their own units, so the coarsest scale that gives every value back exactly is sought.
 * If there is none, the values are rounded, unless they must stay `exact`.
 */
export function packNumbers(values: number[], { units, decimals: most }: Precision, exact = false): Numbers {
  for (let decimals = 0; decimals <= most; decimals++) {
    const scale = 10 ** decimals;
    const unit = units.find((unit) => values.every((v) => (Math.round((v / unit) * scale) / scale) * unit === v));
    if (unit) return asDeltas(values, unit, decimals);
  }
  return exact ? { values } : asDeltas(values, 1, most);
}

function asDeltas(values: number[], unit: number, decimals: number): Numbers {
  const scale = 10 ** decimals;
  const steps = values.map((value) => Math.round((value / unit) * scale));
  let [low, high] = [Infinity, -Infinity];
  for (const step of steps) {
    low = Math.min(low, step);
    high = Math.max(high, step);
  }
  if (!(high - low < 2 ** 32 - 2)) return { values };
  const base = Math.round((low + high) / 2);
  return { unit, decimals, base, deltas: steps.map((step, i) => (step - (i > 0 ? steps[i - 1] : base)) | 0) };
}

export function unpackNumbers(
  numbers?: Numbers | null,
  deltas: ArrayLike<number> = numbers?.deltas ?? [],
): Float64Array {
  if (!numbers || deltas.length === 0) return new Float64Array(numbers?.values ?? []);
  const [base, unit, scale] = [numbers.base ?? 0, numbers.unit ?? 0, 10 ** (numbers.decimals ?? 0)];
  const values = new Float64Array(deltas.length);
  for (let i = 0, sum = 0; i < deltas.length; i++) {
    sum = (sum + deltas[i]) | 0;
    values[i] = ((base + sum) / scale) * unit;
  }
  return values;
}
