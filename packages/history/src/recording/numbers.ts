import type { datablock } from '@datablock/proto/generated/recording.js';

type Numbers = datablock.INumbers;

/** The units that feeds give a quantity in, SI first, and the most decimals that are kept of it. */
interface Precision {
  units: number[];
  decimals: number;
}

/**
 * Feeds send round numbers in their own units, so the coarsest scale that gives every value back exactly is sought.
 * If there is none, the values are rounded, unless they must stay `exact`.
 */
export function packNumbers(values: ArrayLike<number>, { units, decimals: most }: Precision, exact = false): Numbers {
  for (let decimals = 0; decimals <= most; decimals++) {
    const unit = units.find((unit) => areRound(values, unit, 10 ** decimals));
    if (unit) return asDeltas(values, unit, decimals);
  }
  return exact ? { values: Array.from(values) } : asDeltas(values, 1, most);
}

function areRound(values: ArrayLike<number>, unit: number, scale: number): boolean {
  for (let i = 0; i < values.length; i++) {
    if ((Math.round((values[i] / unit) * scale) / scale) * unit !== values[i]) return false;
  }
  return true;
}

function asDeltas(values: ArrayLike<number>, unit: number, decimals: number): Numbers {
  const scale = 10 ** decimals;
  const steps = new Float64Array(values.length);
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < steps.length; i++) {
    steps[i] = Math.round((values[i] / unit) * scale);
    low = Math.min(low, steps[i]);
    high = Math.max(high, steps[i]);
  }
  if (!(high - low < 2 ** 32 - 2)) return { values: Array.from(values) };
  const base = Math.round((low + high) / 2);
  const deltas = new Array<number>(steps.length);
  for (let i = 0; i < steps.length; i++) deltas[i] = (steps[i] - (i > 0 ? steps[i - 1] : base)) | 0;
  return { unit, decimals, base, deltas };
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
