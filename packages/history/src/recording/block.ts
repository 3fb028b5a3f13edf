import { PARTICULARS_BIT, particularsOf, type Report, validEdits } from '@datablock/core';
import { datablock } from '@datablock/proto/generated/recording.js';
import { RowGrouping, TextRuns } from './columns.ts';
import { FLAG_COLUMNS, KNOWN_MASK, maskOf, NUMBER_COLUMNS, type RecordedField, TEXT_COLUMNS } from './format.ts';
import { asList, ColumnReader, NO_NUMBERS, packNumbers, unpackNumbers } from './numbers.ts';
import { type ReportSummary, summarize } from './summary.ts';

/** This map tells the packer where each field's value goes, and which bits it sets. */
const DESTINATIONS = new Map<string, { type: string; column: number; bits: number; falseBits: number }>();
for (const columns of [NUMBER_COLUMNS, TEXT_COLUMNS, FLAG_COLUMNS] as (typeof FLAG_COLUMNS)[])
  for (const [column, { field, type, bit, falseBit }] of columns.entries())
    DESTINATIONS.set(field, { type, column, bits: maskOf(bit), falseBits: maskOf(falseBit) });

const PARTICULARS_COLUMN = TEXT_COLUMNS.findIndex(({ field }) => field === 'particulars');

/** The columns of a `datablock.Block` message have the names of the report's fields. */
type Columns<Column> = Partial<Record<RecordedField, Column | null>>;

/** A block holds reports in columns, target by target. A column has a value only where a report's mask has its bit. */
export interface Block {
  ids: string[];
  counts: Int32Array;
  masks: Int32Array;
  numbers: Float64Array[];
  texts: { values: string[]; runs: Int32Array }[];
  edits: Report[];
  position?: string;
}

export interface PackedBlock {
  bytes: Uint8Array;
  summary: ReportSummary;
  /** The block holds this many reports. */
  count: number;
  position?: string;
}

type PackOptions = { position?: string; exact?: boolean };

/** Packs reports that come in any order. Unless `exact`, numbers that are round in no unit lose their last digits. */
export function packBlock(reports: readonly Report[], { position, exact }: PackOptions = {}): PackedBlock {
  const edits = reports.filter((report) => report.edits);
  const rows = edits.length > 0 ? reports.filter((report) => !report.edits) : reports;
  const grouping = new RowGrouping(rows.length);
  for (const { id, time } of rows) grouping.add(grouping.targetOf(id), time);
  const { ids, counts, order } = grouping.finish();

  const masks = new Int32Array(rows.length);
  const columns: (Float64Array | undefined)[] = NUMBER_COLUMNS.map(() => undefined);
  const lengths = new Int32Array(NUMBER_COLUMNS.length);
  const texts = TEXT_COLUMNS.map(() => new TextRuns());
  for (let row = 0; row < rows.length; row++) {
    const report = rows[order[row]];
    let mask = 0;
    let hasOthers = false;
    // The loop visits only the fields that the report has, because looking up absent ones by name is slow.
    for (const field in report) {
      const value = report[field as keyof Report];
      if (value === undefined || field === 'id') continue;
      const destination = DESTINATIONS.get(field);
      if (!destination) {
        hasOthers = true;
        continue;
      }
      const { type, column, bits } = destination;
      mask |= type === 'flag' && !value ? destination.falseBits : bits;
      if (type === 'text') texts[column].add(typeof value === 'string' ? value : JSON.stringify(value));
      else if (type !== 'flag')
        (columns[column] ??= new Float64Array(rows.length))[lengths[column]++] = value as number;
    }
    const particulars = hasOthers && particularsOf(report);
    if (particulars) texts[PARTICULARS_COLUMN].add(JSON.stringify(particulars));
    masks[row] = particulars ? mask | maskOf(PARTICULARS_BIT) : mask;
  }
  const numbers = columns.map((values, column) => values?.subarray(0, lengths[column]) ?? NO_NUMBERS);
  return encodeBlock(
    { ids, counts, masks, numbers, texts: texts.map((runs) => runs.finish()), edits, position },
    exact,
  );
}

export function encodeBlock(
  { ids, counts, masks, numbers, texts, edits, position }: Block,
  exact = false,
): PackedBlock {
  const changes = new Int32Array(masks.length);
  for (let row = 0; row < masks.length; row++)
    changes[row] = (row > 0 ? masks[row] ^ masks[row - 1] : masks[row]) & KNOWN_MASK;
  const message: datablock.IBlock = {
    ids,
    counts: asList(counts),
    masks: asList(changes),
    position,
    edits: edits.map(({ id, time, edits }) => ({ id, time, edits: JSON.stringify(edits) })),
  };
  NUMBER_COLUMNS.forEach((spec, column) => {
    if (numbers[column].length > 0)
      (message as Columns<datablock.INumbers>)[spec.field] = packNumbers(numbers[column], spec, exact);
  });
  TEXT_COLUMNS.forEach(({ field }, column) => {
    const { values, runs } = texts[column];
    if (values.length > 0) (message as Columns<datablock.ITexts>)[field] = { values, runs: asList(runs) };
  });
  // The summary is made from the rounded times, because those are what a reader gets back.
  const summary = summarize({ masks, numbers: [unpackNumbers(message.time), numbers[1], numbers[2]], edits });
  return { bytes: datablock.Block.encode(message).finish(), summary, count: masks.length + edits.length, position };
}

/** Text that is not JSON gives undefined, so that it costs only its own value. */
export function parseStored(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Throws if the bytes are not a block whose columns agree. */
export function unpackBlock(bytes: Uint8Array): Block {
  const reader = new ColumnReader(bytes);
  const message = datablock.Block.decode(reader);
  const { ids } = message;
  const [counts, masks] = [reader.columnOf(message.counts), reader.columnOf(message.masks)];
  for (let row = 1; row < masks.length; row++) masks[row] ^= masks[row - 1];
  const numbers = NUMBER_COLUMNS.map(({ field }) => {
    const column = (message as Columns<datablock.INumbers>)[field];
    return unpackNumbers(column, reader.columnOf(column?.deltas));
  });
  const texts = TEXT_COLUMNS.map(({ field }) => {
    const column = (message as Columns<datablock.ITexts>)[field];
    return { values: column?.values ?? [], runs: reader.columnOf(column?.runs) };
  });
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (ids.length !== counts.length || total !== masks.length || total !== numbers[0].length)
    throw new Error('the columns of a block differ in length');
  const edits = message.edits.map(({ id, time, edits }) => ({
    id: id ?? '',
    time: time ?? 0,
    edits: validEdits(parseStored(edits ?? '')),
  }));
  return { ids, counts, masks, numbers, texts, edits, position: message.position || undefined };
}

/** A block has at most this many reports: a minute of 500 busy targets, which packs in a few hundredths of a second. */
export const MAX_IN_BLOCK = 32_768;
/** A smaller block is cut once it has this many seconds, reports, and reports for each target. */
const MIN_BLOCK = { seconds: 60, reports: 256, perTarget: 12 };

export const isBlockComplete = (reports: number, targets: number, seconds: number) =>
  reports >= MAX_IN_BLOCK ||
  (reports >= Math.max(MIN_BLOCK.reports, MIN_BLOCK.perTarget * targets) && seconds >= MIN_BLOCK.seconds);

/** Above ten thousand reports a second, few targets are in a full block twice, so joining small blocks gains little. */
export const isWorthJoining = (reports: number, seconds: number) => reports <= 10_000 * Math.max(seconds, 1);

/** The cutter gathers reports into blocks that pack well, yet are small enough that a seek or damage costs little. */
export class BlockCutter {
  reports: Report[] = [];
  readonly #ids = new Set<string>();

  /** Adds a report, and returns the block's reports if that completes it. */
  add(report: Report): Report[] | undefined {
    const count = this.reports.push(report);
    this.#ids.add(report.id);
    return isBlockComplete(count, this.#ids.size, report.time - this.reports[0].time) ? this.take() : undefined;
  }

  take(): Report[] {
    const { reports } = this;
    this.reports = [];
    this.#ids.clear();
    return reports;
  }
}
