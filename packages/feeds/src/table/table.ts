import type { Fix } from '@datablock/core';
import { type DecodeContext, quote } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import { isJsonObject, type JsonObject } from '../input/json.ts';
import { cellText, type TableCell, type TableRow } from '../values/cells.ts';
import type { DateOrder } from '../values/time.ts';
import { ColumnSet, dialectOf } from './columns.ts';
import { inferSchema } from './schema.ts';
import { DateOrderVotes, inferTimeColumn, type TimeColumn } from './time-column.ts';

/** The schema and the units are inferred from this many rows. */
const SAMPLE_ROWS = 5000;
/** Up to this many rows are buffered until a date shows whether the day or the month comes first. */
const MAX_PENDING_ROWS = 200_000;

const isEmpty = (cell: TableCell) => cellText(cell) === '';

/** A table turns the rows of any tabular format into reports. It buffers them until it has inferred their schema. */
export class Table {
  readonly #columns: ColumnSet;
  readonly #votes = new DateOrderVotes();
  readonly #sample: TableRow[] = [];
  #pending: { row: TableRow; line?: number }[] = [];
  #time?: TimeColumn;
  #read?: (row: TableRow, line?: number) => void;
  /** In a table without times, each target's row count serves as its clock. */
  readonly #counts = new Map<string, number>();
  readonly #context: DecodeContext;
  readonly #shape: { ragged: boolean };

  /** The rows of a `ragged` table may have fewer cells than there are columns. */
  constructor(names: string[], context: DecodeContext, shape = { ragged: false }) {
    this.#context = context;
    this.#shape = shape;
    this.#columns = new ColumnSet(names, context.options);
  }

  addColumn(name: string) {
    const keys = this.#columns.all.map(({ key }) => key);
    const { known, key } = this.#columns.add(name);
    if (this.#read && known && !keys.includes(key)) this.#resolveSchema();
  }

  push(row: TableRow, line?: number) {
    if (row.every(isEmpty)) return;
    if (this.#read) return this.#read(row, line);
    this.#pending.push({ row, line });
    if (this.#time) this.#vote(this.#time, row);
    else this.#sample.push(row);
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
    const time = (this.#time = inferTimeColumn(this.#columns, this.#sample, this.#context));
    if (this.#isAmbiguous(time)) for (const row of this.#sample) this.#vote(time, row);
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
    const { dateOrder, stations } = dialectOf(columns) ?? {};
    const order = context.options.dateOrder ?? (votes.guessed ? dateOrder : undefined) ?? votes.order;
    if (votes.guessed && !dateOrder) context.notice(ORDER_NOTICES[order]);
    const toFix = inferSchema(columns, this.#sample, (row) => time.read(row, order), context);
    time.reset?.();
    if (time.missing) {
      context.notice("no column has times, so each target's rows are a second apart; --columns time=NAME names one");
      context.markUndated();
    }

    const stationColumn = stations && columns.withKey(stations.key);
    this.#read = (row, line) => {
      if (stationColumn && stations.words.test(cellText(row[stationColumn.index]))) {
        return context.notice('base stations and aids to navigation are left out');
      }
      const fix = toFix(row, time.read(row, order));
      if (time.missing) this.#counts.set(fix.id, (fix.time = this.#counts.get(fix.id) ?? 0) + 1);
      const cause = this.#rowError(fix, row, time);
      if (cause) context.skip(cause, line);
      else context.report(fix, line);
    };
    for (const { row, line } of this.#pending) this.#read(row, line);
    this.#pending = [];
  }

  #rowError(fix: Fix, row: TableRow, time: TimeColumn): string | undefined {
    const expected = this.#columns.all.length;
    // An extra separator would shift the cells under the wrong column names.
    const shifted = row.length > expected && !row.slice(expected).every(isEmpty);
    const short = row.length < expected && !this.#shape.ragged && Number.isNaN(fix.time + fix.lat + fix.lon);
    if (shifted || short) return `expected ${expected} cells, found ${row.length}`;
    if (Number.isNaN(fix.time) && time.rawText(row).trim()) return `${quote(time.rawText(row))} is not a time`;
    return undefined;
  }
}

const ORDER_NOTICES: Record<DateOrder, string> = {
  dmy: 'dates are read with the day first; --date-order mdy changes that',
  mdy: 'dates are read with the month first; --date-order dmy changes that',
};

/** These keys only group others, and are dropped: `position.speed` is the speed, but `stop.name` is not the name. */
const GROUPING_KEY =
  /^(position|pos|location|loc|coords?|coordinates|geometry|geo|gps|point|fix|properties|attributes|data|motion|telemetry|state)$/i;

/** The flattener turns nested objects into a table's rows, and adds a column for each new key. */
export class RecordFlattener {
  readonly table: Table;
  readonly #indexes: Map<string, number>;

  constructor(context: DecodeContext, names: string[] = []) {
    this.table = new Table(names, context, { ragged: true });
    this.#indexes = new Map(names.map((name, index) => [name, index]));
  }

  push(record: JsonObject, line?: number) {
    const row: TableCell[] = [];
    this.#flatten(row, record, '');
    this.table.push(row, line);
  }

  #flatten(row: TableCell[], record: JsonObject, prefix: string) {
    for (const key in record) {
      const value = record[key];
      if (Array.isArray(value)) {
        // GeoJSON's `coordinates` has the longitude first.
        if (typeof value[0] === 'number')
          this.#set(row, prefix + (key === 'coordinates' ? 'lonlat' : key), value.join());
      } else if (!isJsonObject(value) || value instanceof Date) this.#set(row, prefix + key, value);
      else if (value.type === 'Point') this.#flatten(row, { coordinates: value.coordinates }, '');
      else if (!ArrayBuffer.isView(value))
        this.#flatten(row, value, GROUPING_KEY.test(key) ? prefix : `${prefix}${key}.`);
    }
  }

  #set(row: TableCell[], name: string, value: TableCell) {
    let index = this.#indexes.get(name);
    if (index === undefined) {
      if (this.#indexes.size >= INPUT_LIMITS.columns) return;
      this.#indexes.set(name, (index = this.#indexes.size));
      this.table.addColumn(name);
    }
    row[index] ??= value;
  }
}
