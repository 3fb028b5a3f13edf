import type { Fix } from '@datablock/core';
import type { Context } from '../format.ts';
import { textOf, type Row } from './cells.ts';
import { Columns, quote } from './columns.ts';
import { DateOrderVotes } from './date-order.ts';
import { findLayout } from './layout.ts';
import { findTime, type TimeColumn } from './time-column.ts';
import type { DateOrder } from './time.ts';

/** Rows by whose values the columns and units are settled. */
const SAMPLE_ROWS = 5000;
/** Rows that may be held back while waiting for a date that shows whether the day or the month comes first. */
const UNDECIDED_ROWS = 200_000;

/** Makes reports of rows under a header, whatever format they came in. It holds rows back until it knows their meaning. */
export class Table {
  private readonly columns: Columns;
  private readonly votes = new DateOrderVotes();
  private held: { row: Row; line: number }[] = [];
  private time?: TimeColumn;
  private read?: (row: Row, line: number) => void;

  constructor(
    names: string[],
    private readonly context: Context,
  ) {
    this.columns = new Columns(names, context.options);
    this.columns.checkOptions();
  }

  push(row: Row, line: number) {
    if (row.every((cell) => textOf(cell) === '')) return;
    if (this.read) return this.read(row, line);
    this.held.push({ row, line });
    if (this.time) this.vote(this.time, row);
    if (this.held.length < SAMPLE_ROWS) return;
    const time = this.findTime();
    if (!this.isAmbiguous(time) || this.votes.decided || this.held.length >= UNDECIDED_ROWS) this.settle(time);
  }

  /** Gives up waiting for more rows: at the end, or because a live input cannot wait. */
  flush() {
    if (this.held.length > 0) this.settle(this.findTime());
  }

  private sample() {
    return this.held.slice(0, SAMPLE_ROWS).map(({ row }) => row);
  }

  private findTime(): TimeColumn {
    if (this.time) return this.time;
    const time = (this.time = findTime(this.columns, this.sample(), this.context));
    if (this.isAmbiguous(time)) for (const { row } of this.held) this.vote(time, row);
    return time;
  }

  private isAmbiguous(time: TimeColumn) {
    return time.ambiguous && !this.context.options.dateOrder;
  }

  private vote(time: TimeColumn, row: Row) {
    this.votes.add({ dmy: time.read(row, 'dmy'), mdy: time.read(row, 'mdy') }, time.show(row));
  }

  private settle(time: TimeColumn) {
    const { context } = this;
    const order = context.options.dateOrder ?? this.votes.order;
    if (this.votes.guessed) context.notice(ORDER_NOTICES[order]);
    const layout = findLayout(this.columns, this.sample(), (row) => time.read(row, order), context);
    time.rewind?.();

    this.read = (row, line) => {
      const fix = layout(row, time.read(row, order));
      const cause = this.faultOf(fix, row, time);
      if (cause) context.skip(cause, line);
      else context.report(fix, line);
    };
    for (const { row, line } of this.held) this.read(row, line);
    this.held = [];
  }

  private faultOf(fix: Fix, row: Row, time: TimeColumn): string | undefined {
    const expected = this.columns.all.length;
    // With a separator too many, cells would be read under the wrong names.
    const shifted = row.length > expected && row.slice(expected).some((cell) => textOf(cell) !== '');
    const short = row.length < expected && Number.isNaN(fix.time + fix.lat + fix.lon);
    if (shifted || short) return `expected ${expected} cells, found ${row.length}`;
    if (Number.isNaN(fix.time) && time.show(row).trim()) return `${quote(time.show(row))} is not a time`;
    return undefined;
  }
}

const ORDER_NOTICES: Record<DateOrder, string> = {
  dmy: 'dates are read with the day first; --date-order mdy changes that',
  mdy: 'dates are read with the month first; --date-order dmy changes that',
};
