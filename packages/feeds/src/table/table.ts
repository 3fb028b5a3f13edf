import type { Fix } from '@datablock/core';
import { quote, type Context } from '../format.ts';
import { textOf, type Cell, type Row } from './cells.ts';
import { Columns } from './columns.ts';
import { DateOrderVotes } from './date-order.ts';
import { dialectOf } from './dialects.ts';
import { findLayout } from './layout.ts';
import { findTime, type TimeColumn } from './time-column.ts';
import type { DateOrder } from './time.ts';

/** The schema and the units are inferred from this many rows. */
const SAMPLE_ROWS = 5000;
/** Up to this many rows are buffered until a date shows whether the day or the month comes first. */
const UNDECIDED_ROWS = 200_000;

const isEmpty = (cell: Cell) => textOf(cell) === '';

/** A table turns the rows of any tabular format into reports. It buffers them until it has inferred their schema. */
export class Table {
  private readonly columns: Columns;
  private readonly votes = new DateOrderVotes();
  private readonly sample: Row[] = [];
  private held: { row: Row; line?: number }[] = [];
  private time?: TimeColumn;
  private read?: (row: Row, line?: number) => void;
  /** In a table without times, each target's row count serves as its clock. */
  private readonly counts = new Map<string, number>();

  /** The rows of a `ragged` table may have fewer cells than there are columns. */
  constructor(
    names: string[],
    private readonly context: Context,
    private readonly shape = { ragged: false },
  ) {
    this.columns = new Columns(names, context.options);
  }

  addColumn(name: string) {
    const known = this.columns.all.map(({ key }) => key);
    const { usual, key } = this.columns.add(name);
    if (this.read && usual && !known.includes(key)) this.settle();
  }

  push(row: Row, line?: number) {
    if (row.every(isEmpty)) return;
    if (this.read) return this.read(row, line);
    this.held.push({ row, line });
    if (this.time) this.vote(this.time, row);
    else this.sample.push(row);
    if (this.held.length < SAMPLE_ROWS) return;
    if (!this.isAmbiguous(this.findTime()) || this.votes.decided || this.held.length >= UNDECIDED_ROWS) this.settle();
  }

  /** Flushing infers the schema from the rows so far, because the input has ended or is live and cannot wait. */
  flush() {
    if (this.held.length > 0) this.settle();
  }

  /** The count is that of the buffered rows if the table has no time column, and otherwise 0. */
  get untimed(): number {
    return this.held.length > 0 && this.findTime().missing ? this.held.length : 0;
  }

  private findTime(): TimeColumn {
    if (this.time) return this.time;
    this.columns.checkOptions();
    const time = (this.time = findTime(this.columns, this.sample, this.context));
    if (this.isAmbiguous(time)) for (const row of this.sample) this.vote(time, row);
    return time;
  }

  private isAmbiguous(time: TimeColumn) {
    return time.ambiguous && !this.context.options.dateOrder;
  }

  private vote(time: TimeColumn, row: Row) {
    this.votes.add({ dmy: time.read(row, 'dmy'), mdy: time.read(row, 'mdy') }, time.show(row));
  }

  private settle() {
    const { context, columns, votes } = this;
    const time = this.findTime();
    const { dateOrder, fixtures } = dialectOf(columns) ?? {};
    const order = context.options.dateOrder ?? (votes.guessed ? dateOrder : undefined) ?? votes.order;
    if (votes.guessed && !dateOrder) context.notice(ORDER_NOTICES[order]);
    const layout = findLayout(columns, this.sample, (row) => time.read(row, order), context);
    time.rewind?.();
    if (time.missing) {
      context.notice("no column has times, so each target's rows are a second apart; --columns time=NAME names one");
      context.undated();
    }

    const sort = fixtures && columns.withKey(fixtures.key);
    this.read = (row, line) => {
      if (sort && fixtures.words.test(textOf(row[sort.index]))) {
        return context.notice('base stations and aids to navigation are left out');
      }
      const fix = layout(row, time.read(row, order));
      if (time.missing) this.counts.set(fix.id, (fix.time = this.counts.get(fix.id) ?? 0) + 1);
      const cause = this.faultOf(fix, row, time);
      if (cause) context.skip(cause, line);
      else context.report(fix, line);
    };
    for (const { row, line } of this.held) this.read(row, line);
    this.held = [];
  }

  private faultOf(fix: Fix, row: Row, time: TimeColumn): string | undefined {
    const expected = this.columns.all.length;
    // An extra separator would shift the cells under the wrong column names.
    const shifted = row.length > expected && !row.slice(expected).every(isEmpty);
    const short = row.length < expected && !this.shape.ragged && Number.isNaN(fix.time + fix.lat + fix.lon);
    if (shifted || short) return `expected ${expected} cells, found ${row.length}`;
    if (Number.isNaN(fix.time) && time.show(row).trim()) return `${quote(time.show(row))} is not a time`;
    return undefined;
  }
}

const ORDER_NOTICES: Record<DateOrder, string> = {
  dmy: 'dates are read with the day first; --date-order mdy changes that',
  mdy: 'dates are read with the month first; --date-order dmy changes that',
};
