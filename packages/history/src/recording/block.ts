import { FOOT, FOOT_PER_MINUTE, KM_PER_HOUR, KNOT, type Report } from '@datablock/core';
import { datablock } from '@datablock/proto/generated/recording.js';
import { ColumnReader } from './column-reader.ts';
import { BITS } from './format.ts';
import { packNumbers, type Precision, unpackNumbers } from './numbers.ts';
import { type ReportSummary, summarize } from './summary.ts';

export const MILLISECONDS: Precision = { units: [1], decimals: 3 };
/** Seven decimals are a centimetre. */
const PLACE: Precision = { units: [1], decimals: 7 };
const HEIGHT: Precision = { units: [1, FOOT], decimals: 3 };
const ANGLE: Precision = { units: [1], decimals: 3 };

// The order of these two lists is that of the mask's bits, and so part of the format.
const NUMBERS = [
  ['time', MILLISECONDS],
  ['lat', PLACE],
  ['lon', PLACE],
  ['altitude', HEIGHT],
  ['verticalRate', { units: [1, FOOT_PER_MINUTE], decimals: 3 }],
  ['selectedAltitude', HEIGHT],
  ['speed', { units: [1, KNOT, KM_PER_HOUR], decimals: 3 }],
  ['course', ANGLE],
  ['heading', ANGLE],
] as const satisfies [keyof Report, Precision][];
export const TEXT_FIELDS = [
  'kind',
  'name',
  'registration',
  'type',
  'category',
  'origin',
  'destination',
  'squawk',
  'emergency',
  'status',
] as const satisfies (keyof Report)[];
export const NUMBER_FIELDS = NUMBERS.map(([field]) => field);
const FIELD_BITS = new Map<string, number>([...NUMBER_FIELDS, ...TEXT_FIELDS].map((field, bit) => [field, bit]));

/** Reports in columns, target by target. A column has a value only for the reports whose mask has its bit. */
export interface Block {
  ids: string[];
  counts: Int32Array;
  masks: Int32Array;
  numbers: ArrayLike<number>[];
  texts: { values: string[]; runs: Int32Array }[];
  position?: string;
}

export interface PackedBlock {
  bytes: Uint8Array;
  summary: ReportSummary;
  position?: string;
}

/** Packs reports that come in any order. Unless `exact`, numbers that are round in no unit lose their last digits. */
export function packBlock(
  reports: readonly Report[],
  { position, exact = false }: { position?: string; exact?: boolean } = {},
): PackedBlock {
  const targets = new Map<string, Report[]>();
  for (const report of reports) {
    const own = targets.get(report.id);
    if (own) own.push(report);
    else targets.set(report.id, [report]);
  }
  const rows: Report[] = [];
  for (const own of targets.values()) for (const report of own.sort((a, b) => a.time - b.time)) rows.push(report);

  const masks = new Int32Array(rows.length);
  const columns = NUMBERS.map(() => new Float64Array(rows.length));
  const lengths = new Int32Array(NUMBERS.length);
  const texts = TEXT_FIELDS.map(() => ({ values: [] as string[], runs: [] as number[] }));
  rows.forEach((report, row) => {
    let mask = report.onGround === undefined ? 0 : report.onGround ? BITS.onGround : BITS.airborne;
    if (report.simulated) mask |= BITS.simulated;
    // Asking a report for the fields that it lacks would take longer than all the rest.
    for (const field in report) {
      const value = report[field as keyof Report];
      const bit = FIELD_BITS.get(field);
      if (value === undefined || bit === undefined) continue;
      mask |= 1 << bit;
      if (bit < NUMBERS.length) {
        columns[bit][lengths[bit]++] = value as number;
        continue;
      }
      const { values, runs } = texts[bit - NUMBERS.length];
      if (values.at(-1) === value) runs[runs.length - 1]++;
      else runs[values.push(value as string) - 1] = 1;
    }
    masks[row] = mask;
  });

  const numbers = columns.map((values, column) => values.subarray(0, lengths[column]));
  const [ids, counts] = [[...targets.keys()], Array.from(targets.values(), (own) => own.length)];
  const changes = Array.from(masks, (mask, row) => (row > 0 ? mask ^ masks[row - 1] : mask));
  const message: datablock.IBlock = { ids, counts, masks: changes, position };
  NUMBERS.forEach(([field, precision], column) => {
    if (numbers[column].length > 0) message[field] = packNumbers(numbers[column], precision, exact);
  });
  TEXT_FIELDS.forEach((field, column) => {
    if (texts[column].values.length > 0) message[field] = texts[column];
  });
  // The summary must hold for the times as they are read back.
  const summary = summarize({ masks, numbers: [unpackNumbers(message.time), numbers[1], numbers[2]] });
  return { bytes: datablock.Block.encode(message).finish(), summary, position };
}

/** Throws if the bytes are not a block whose columns agree. */
export function unpackBlock(bytes: Uint8Array): Block {
  const reader = new ColumnReader(bytes);
  const message = datablock.Block.decode(reader);
  const { ids } = message;
  const [counts, masks] = [reader.columnOf(message.counts), reader.columnOf(message.masks)];
  for (let row = 1; row < masks.length; row++) masks[row] ^= masks[row - 1];
  const numbers = NUMBER_FIELDS.map((field) => unpackNumbers(message[field], reader.columnOf(message[field]?.deltas)));
  const texts = TEXT_FIELDS.map((field) => ({
    values: message[field]?.values ?? [],
    runs: reader.columnOf(message[field]?.runs),
  }));
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (ids.length !== counts.length || total !== masks.length || total !== numbers[0].length)
    throw new Error('the columns of a block differ in length');
  return { ids, counts, masks, numbers, texts, position: message.position || undefined };
}
