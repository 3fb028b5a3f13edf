import type { Fix } from '@datablock/core';
import { type DecodeContext, quote, type TableDescription } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import { isJsonObject, type JsonObject } from '../input/json.ts';
import { cellText, type TableCell, type TableRow } from '../values/cells.ts';
import type { DateOrder } from '../values/time.ts';
import { ColumnSet, dialectOf } from './columns.ts';
import { DateOrderVotes } from './date-order.ts';
import { GROUPING_KEY } from './names.ts';
import { ownReader } from './own-columns.ts';
import { TableSample } from './sample.ts';
import { inferSchema } from './schema.ts';
import { inferTimeColumn, type TimeColumn } from './time-column.ts';

/** The schema and the units are inferred from this many rows. */
const SAMPLE_ROWS = 5000;
/** Up to this many rows are buffered until a date shows whether the day or the month comes first. */
const MAX_PENDING_ROWS = 200_000;

const isEmpty = (cell: TableCell) => cellText(cell) === '';

/** A table turns the rows of any tabular format into reports. It buffers them until it has inferred their schema. */
export class Table {
  readonly #columns: ColumnSet;
  readonly #votes = new DateOrderVotes();
  readonly #sample: TableSample;
  #description?: TableDescription;
  #pending: { row: TableRow; line?: number }[] = [];
  #time?: TimeColumn;
  #read?: (row: TableRow, line?: number) => void;
  /** In a table without times, each target's row count serves as its clock. */
  readonly #counts = new Map<string, number>();
  readonly #context: DecodeContext;
  readonly #ragged: boolean;
  readonly #isAllText: boolean;

  /** The rows of a `ragged` table may have fewer cells than there are columns. `units` is a row of units. */
  constructor(
    names: string[],
    context: DecodeContext,
    { ragged = false, isAllText = true, units = [] as string[] } = {},
  ) {
    this.#context = context;
    this.#ragged = ragged;
    this.#isAllText = isAllText;
    this.#columns = new ColumnSet(names, context.options, units);
    this.#sample = new TableSample(this.#columns, context);
  }

  addColumn(name: string) {
    const keys = this.#columns.all.map(({ key }) => key);
    const { known, key } = this.#columns.add(name);
    if (this.#read && known && !keys.includes(key)) this.#resolveSchema();
    else this.#description?.columns.push({ name, fields: [], examples: [] });
  }

  push(row: TableRow, line?: number) {
    if (row.every(isEmpty)) return;
    if (this.#read) this.#read(row, line);
    // If the decoder's own arrays were kept, V8 would make all later ones in old memory, which is slow to collect.
    else this.#buffer(row.slice(), line);
  }

  #buffer(row: TableRow, line?: number) {
    this.#pending.push({ row, line });
    if (this.#time) this.#vote(this.#time, row);
    else this.#sample.rows.push(row);
    if (this.#pending.length < SAMPLE_ROWS) return;
    if (!this.#isAmbiguous(this.#timeColumn()) || this.#votes.decided || this.#pending.length >= MAX_PENDING_ROWS)
      this.#resolveSchema();
  }

  /** Flushing infers the schema from the rows so far, because the input has ended or is live and cannot wait. */
  flush() {
    if (this.#pending.length > 0) this.#resolveSchema();
  }

  /** The buffered rows count as untimed if the table has no time column. */
  get untimed(): number {
    return this.#pending.length > 0 && this.#timeColumn().missing ? this.#pending.length : 0;
  }

  #timeColumn(): TimeColumn {
    if (this.#time) return this.#time;
    this.#columns.checkOptions();
    const time = (this.#time = inferTimeColumn(this.#sample));
    this.#votes.addUnits(this.#columns.all.map(({ unit }) => unit));
    if (this.#isAmbiguous(time)) for (const row of this.#sample.rows) this.#vote(time, row);
    return time;
  }

  #isAmbiguous(time: TimeColumn) {
    return time.ambiguous && !this.#context.options.dateOrder;
  }

  #vote(time: TimeColumn, row: TableRow) {
    this.#votes.add({ dmy: time.read(row, 'dmy'), mdy: time.read(row, 'mdy') }, time.rawText(row));
  }

  #resolveSchema() {
    const [context, columns, votes] = [this.#context, this.#columns, this.#votes];
    const time = this.#timeColumn();
    const { dateOrder, leftOut } = dialectOf(columns) ?? {};
    const order = context.options.dateOrder ?? (votes.guessed ? dateOrder : undefined) ?? votes.order;
    if (votes.guessed && !dateOrder) this.#sample.doubt(ORDER_NOTICES[order]);
    time.reset?.();
    let toFix: ReturnType<typeof inferSchema>;
    try {
      toFix = inferSchema(this.#sample, (row) => time.read(row, order));
    } finally {
      // A table that is refused is described too, so that the user can name its columns.
      this.#description = { ...this.#sample.describe(), dateOrder: time.ambiguous ? order : undefined };
      context.describeTable(this.#description);
    }
    time.reset?.();
    if (time.missing) {
      context.notice("no column has times, so each target's rows are a second apart; --columns time=NAME names one");
      context.markUndated();
    }

    const leftOutColumn = leftOut && columns.withKey(leftOut.key);
    const ownOf = ownReader(columns, context, this.#isAllText);
    this.#read = (row, line) => {
      if (leftOutColumn && leftOut.words.test(cellText(row[leftOutColumn.index]))) {
        return context.notice(`${leftOut.what} are left out`);
      }
      const fix = toFix(row, time.read(row, order));
      if (time.missing) this.#counts.set(fix.id, (fix.time = this.#counts.get(fix.id) ?? 0) + 1);
      const cause = this.#rowError(fix, row, time);
      if (cause) return context.skip(cause, line);
      const own = ownOf(row);
      if (own) fix.own = own;
      context.report(fix, line);
    };
    for (const { row, line } of this.#pending) this.#read(row, line);
    this.#pending = [];
  }

  #rowError(fix: Fix, row: TableRow, time: TimeColumn): string | undefined {
    const expected = this.#columns.all.length;
    // An extra separator would shift the cells under the wrong column names.
    const shifted = row.length > expected && !row.slice(expected).every(isEmpty);
    const short = row.length < expected && !this.#ragged && Number.isNaN(fix.time + fix.lat + fix.lon);
    if (shifted || short) return `expected ${expected} cells, found ${row.length}`;
    if (Number.isNaN(fix.time) && time.rawText(row).trim()) return `${quote(time.rawText(row))} is not a time`;
    return undefined;
  }
}

const ORDER_NOTICES: Record<DateOrder, string> = {
  dmy: 'dates are read with the day first; --date-order mdy changes that',
  mdy: 'dates are read with the month first; --date-order dmy changes that',
};

/** The flattener turns nested objects into a table's rows, and adds a column for each new key. */
export class RecordFlattener {
  readonly table: Table;
  readonly #indexes: Map<string, number>;

  constructor(context: DecodeContext, names: string[] = [], { isAllText = false } = {}) {
    this.table = new Table(names, context, { ragged: true, isAllText });
    this.#indexes = new Map(names.map((name, index) => [name, index]));
  }

  push(record: JsonObject, line?: number) {
    const row: TableCell[] = [];
    this.#flatten(row, record, '', '');
    this.table.push(row, line);
  }

  /** A column is named by its whole `path`. `prefix` leaves out the keys that only group, and identifies the column. */
  #flatten(row: TableCell[], record: JsonObject, prefix: string, path: string) {
    for (const key in record) {
      const value = record[key];
      if (Array.isArray(value)) {
        // GeoJSON's `coordinates` has the longitude first.
        if (typeof value[0] === 'number')
          this.#set(row, prefix, path, key === 'coordinates' ? 'lonlat' : key, value.join());
      } else if (!isJsonObject(value) || value instanceof Date) this.#set(row, prefix, path, key, value);
      else if (value.type === 'Point') this.#flatten(row, { coordinates: value.coordinates }, '', '');
      else if (!ArrayBuffer.isView(value))
        this.#flatten(row, value, GROUPING_KEY.test(key) ? prefix : `${prefix}${key}.`, `${path}${key}.`);
    }
  }

  #set(row: TableCell[], prefix: string, path: string, key: string, value: TableCell) {
    let index = this.#indexes.get(prefix + key);
    if (index === undefined) {
      if (this.#indexes.size >= INPUT_LIMITS.columns) return;
      this.#indexes.set(prefix + key, (index = this.#indexes.size));
      this.table.addColumn(path + key);
    }
    row[index] ??= value;
  }
}
