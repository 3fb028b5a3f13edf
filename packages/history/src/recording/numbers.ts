import type { NumberSpec } from '@datablock/core';
import type { datablock } from '@datablock/proto/generated/recording.js';
import protobuf from 'protobufjs/minimal.js';

type Numbers = datablock.INumbers;

export const NO_NUMBERS = new Float64Array(0);
const NO_INTEGERS = new Int32Array(0);

/** The encoder only indexes a list of integers, so a typed array serves as one. */
export const asList = (column: Int32Array) => column as unknown as number[];

/**
 * Delta-encodes a column in the coarsest unit that gives every value back exactly, since feeds send round numbers in
 * their own units. If no unit does, the values are rounded, unless they must stay `exact`.
 */
export function packNumbers(values: ArrayLike<number>, { units, decimals: max }: NumberSpec, exact = false): Numbers {
  for (let decimals = 0; decimals <= max; decimals++) {
    const unit = units.find((unit) => areRound(values, unit, 10 ** decimals));
    if (unit) return deltaEncode(values, unit, decimals);
  }
  return exact ? { values: Array.from(values) } : deltaEncode(values, 1, max);
}

function areRound(values: ArrayLike<number>, unit: number, scale: number): boolean {
  for (let i = 0; i < values.length; i++) {
    if ((Math.round((values[i] / unit) * scale) / scale) * unit !== values[i]) return false;
  }
  return true;
}

function deltaEncode(values: ArrayLike<number>, unit: number, decimals: number): Numbers {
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
  const deltas = new Int32Array(steps.length);
  for (let i = 0; i < steps.length; i++) deltas[i] = (steps[i] - (i > 0 ? steps[i - 1] : base)) | 0;
  return { unit, decimals, base, deltas: asList(deltas) };
}

export function unpackNumbers(numbers?: Numbers | null, deltas: ArrayLike<number> = numbers?.deltas ?? []) {
  if (!numbers) return NO_NUMBERS;
  if (deltas.length === 0) return new Float64Array(numbers.values ?? []);
  const [base, unit, scale] = [numbers.base ?? 0, numbers.unit ?? 0, 10 ** (numbers.decimals ?? 0)];
  const values = new Float64Array(deltas.length);
  for (let i = 0, sum = 0; i < deltas.length; i++) {
    sum = (sum + deltas[i]) | 0;
    values[i] = ((base + sum) / scale) * unit;
  }
  return values;
}

/**
 * This protobuf reader decodes lists of integers into typed arrays, and leaves the message's own lists empty. Growing
 * ordinary arrays to the length of a column would take a third of a seek's time.
 */
export class ColumnReader extends protobuf.Reader {
  readonly #columns = new Map<number[], Int32Array>();

  /** Returns the values that were decoded for one of the message's lists. */
  columnOf(list: number[] | null | undefined): Int32Array {
    return (list && this.#columns.get(list)) ?? (list?.length ? new Int32Array(list) : NO_INTEGERS);
  }

  override uint32s(list: number[] = []): number[] {
    this.#columns.set(list, unpackVarints(this.bytes(), false));
    return list;
  }

  override sint32s(list: number[] = []): number[] {
    this.#columns.set(list, unpackVarints(this.bytes(), true));
    return list;
  }
}

function unpackVarints(bytes: Uint8Array, isSigned: boolean): Int32Array {
  const column = new Int32Array(bytes.length);
  let count = 0;
  for (let at = 0, value = 0, shift = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    value |= (byte & 0x7f) << shift;
    shift += 7;
    if (byte & 0x80) continue;
    column[count++] = isSigned ? (value >>> 1) ^ -(value & 1) : value;
    value = shift = 0;
  }
  return column.subarray(0, count);
}
