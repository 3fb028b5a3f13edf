import { type DecodeContext, quote } from '../decoder/format.ts';
import { cellNumber, cellText, finiteQuantile, type TableCell, type TableRow } from '../values/cells.ts';
import {
  type DateOrder,
  DAY_SECONDS,
  hasYearLast,
  midnightUnwrapper,
  MIN_EPOCH_S,
  parseTimeOfDay,
  parseTimestamp,
} from '../values/time.ts';
import type { ColumnSet, TableColumn } from './columns.ts';

/** Spreadsheets count days from the end of 1899, which makes 1 January 1970 this day. */
const SPREADSHEET_1970 = 25_569;
/** These column names can only mean the time of the position, so they win without a notice. */
const POSITION_TIMES = ['lastposupdate', 'timeposition'];
/** A name such as "Local time" or "Time (IST)" implies a zone whose offset we do not know. */
const LOCAL = /[Ll]ocal|LOCAL|\((?!GMT)[A-Z]{1,3}T\)/;
/** A spreadsheet saves a time as it displays it, which may be a rounded count or only minutes and seconds. */
const TRUNCATED_TIME = /^(\d[.,]\d{1,5}E\+\d\d|\d\d:\d\d[.,]\d)$/;

/** A time may be split into columns, from the year down to the second. */
const PARTS = [/^(year|yyyy)$/, /^month$/, /^day$/, /^hours?$/, /^min(utes?)?$/, /^sec(onds?)?$/];

export interface TimeColumn {
  read(row: TableRow, order: DateOrder): number;
  /** Error messages quote a row's time as it was written. */
  rawText(row: TableRow): string;
  /** The dates are ambiguous if either the day or the month could come first. */
  ambiguous: boolean;
  missing?: boolean;
  /** Times of day roll over at midnight, so their reader must be reset before the rows are read again. */
  reset?(): void;
}

/** A table may keep its times as timestamps, as dates and times of day, in separate parts or as counts. */
export function inferTimeColumn(columns: ColumnSet, sample: TableRow[], context: DecodeContext): TimeColumn {
  const holds = (test: (cell: TableCell) => boolean) => (column: TableColumn) => {
    const cells = sample
      .map((row) => row[column.index])
      .filter((cell) => cell instanceof Date || cellText(cell) !== '');
    return cells.length > sample.length / 10 && cells.filter(test).length >= cells.length / 2;
  };
  const from = (column: TableColumn, read: TimeColumn['read'], dates = column): TimeColumn => {
    if (isLocal(column))
      context.notice(`${quote(column.name)} is read as UTC; a name such as "Time (UTC+2)" changes that`);
    if (holds((cell) => TRUNCATED_TIME.test(cellText(cell)))(column)) {
      context.notice(`a spreadsheet has cut ${quote(column.name)} short; have it show whole times, and save again`);
    }
    return {
      read,
      rawText: (row) => [...new Set([dates, column])].map(({ index }) => cellText(row[index])).join(' '),
      ambiguous: sample.some((row) => hasYearLast(row[dates.index])),
    };
  };
  const whole = (column: TableColumn) =>
    from(column, (row, order) => parseTimestamp(row[column.index], order, column.zone));

  const isLocal = ({ name, zone, index }: TableColumn) =>
    zone === undefined &&
    LOCAL.test(name) &&
    !sample.some((row) => parseTimestamp(row[index], 'dmy', 1) === parseTimestamp(row[index], 'dmy'));
  const times = columns.candidates('time').sort((a, b) => +isLocal(a) - +isLocal(b));
  const date = columns.candidates('date').find(holds(isDated));
  const [dated, ...alternatives] = times.filter(holds(isDated));
  if (dated) {
    const differs = ({ index }: TableColumn) =>
      sample.some((row) => Math.abs(parseTimestamp(row[index], 'dmy') - parseTimestamp(row[dated.index], 'dmy')) >= 1);
    if (!POSITION_TIMES.includes(dated.key) && alternatives.some(differs)) context.notice(takenFrom(dated));
    return whole(dated);
  }

  const parts = PARTS.map((names) => columns.all.find(({ key }) => names.test(key)));
  if (parts.slice(0, 4).every(Boolean)) {
    const rawText = (row: TableRow) => {
      const [year, month, day, ...clock] = parts.map((part) => (part ? cellText(row[part.index]) : '0'));
      return `${year}-${month}-${day} ${clock.map((count) => count.replace(/^\d(?!\d)/, '0$&')).join(':')}`;
    };
    return { read: (row) => parseTimestamp(rawText(row), 'dmy'), rawText, ambiguous: false };
  }

  const ofDay = times.find(
    holds((cell) => cellText(cell).includes(':') && parseTimeOfDay(cellText(cell)) > -DAY_SECONDS),
  );
  const counted = [...times, ...columns.candidates('date')].find(holds((cell) => cellNumber(cell) < MIN_EPOCH_S));
  const clock = ofDay ?? times.find(holds((cell) => /^\d{1,6}$/.test(cellText(cell))));
  if (date && clock) {
    const secondsOf = (text: string) => parseTimeOfDay(ofDay || !text ? text : text.padStart(6, '0'), clock.zone);
    const midnightOf = (row: TableRow, order: DateOrder) =>
      Math.floor(parseTimestamp(row[date.index], order) / DAY_SECONDS) * DAY_SECONDS;
    return from(clock, (row, order) => midnightOf(row, order) + secondsOf(cellText(row[clock.index])), date);
  }
  if (date) return whole(date);

  if (ofDay) {
    context.markUndated();
    let unwrap = midnightUnwrapper();
    const reset = () => void (unwrap = midnightUnwrapper());
    return { ...from(ofDay, (row) => unwrap(parseTimeOfDay(cellText(row[ofDay.index]), ofDay.zone))), reset };
  }
  if (counted) {
    const count = (row: TableRow) => cellNumber(row[counted.index]);
    if (areSpreadsheetDays(sample.map(count), counted)) {
      context.notice(`${quote(counted.name)} is read as a spreadsheet's count of days`);
      return from(counted, (row) => Math.round((count(row) - SPREADSHEET_1970) * DAY_SECONDS) - (counted.zone ?? 0));
    }
    context.markUndated();
    return from(counted, (row) => count(row) / (/ms\W*$/i.test(counted.name) ? 1000 : 1));
  }

  // datablock writes an undated input with dates in January 1970, so such dates read back as undated.
  if (times.some(holds((cell) => cellText(cell).startsWith('1970-01-0')))) context.markUndated();
  // Unreadable times are reported row by row, which is safer than taking another column's.
  if (times.some(holds(() => true))) return whole(times[0]);
  const unnamed = columns.all.find(
    holds((cell) => isDated(cell) && (cell instanceof Date || /:/.test(cellText(cell)))),
  );
  if (unnamed) {
    context.notice(takenFrom(unnamed));
    return whole(unnamed);
  }
  return { read: context.now ?? (() => 0), rawText: () => '', ambiguous: false, missing: !context.now };
}

const takenFrom = ({ name }: TableColumn) => `times are taken from ${quote(name)}; --columns time=NAME changes that`;

const isDated = (cell: TableCell) =>
  parseTimestamp(cell, 'dmy') > MIN_EPOCH_S || parseTimestamp(cell, 'mdy') > MIN_EPOCH_S;

/** Counts are spreadsheet days if they fall in 1982 to 2064, and are named as dates or have very fine fractions. */
function areSpreadsheetDays(counts: number[], { words }: TableColumn): boolean {
  const fine = counts.filter((count) => Math.abs(count - Math.round(count * 1000) / 1000) > 1e-7);
  const [first, last] = [finiteQuantile(counts, 0), finiteQuantile(counts, 1)];
  const areDays = words.includes('date') || (fine.length >= counts.length / 2 && last - first < counts.length / 10);
  return areDays && first > 30_000 && last < 60_000;
}

/** A date may be mistyped, so one date order wins only when it leads by this many valid dates. */
const DECISIVE_LEAD = 3;
/** A 12-hour clock, or slashes with an unpadded second number, suggests a date from the United States. */
const AMERICAN = /[ap]m|^\d\d?\/\d\//i;

/** Each date in a column votes on whether the day or the month comes first. */
export class DateOrderVotes {
  #lead = 0;
  #differ = false;
  #american = false;
  readonly #first = { dmy: Infinity, mdy: Infinity };
  readonly #last = { dmy: -Infinity, mdy: -Infinity };

  /** `times` has the same date parsed in both orders. */
  add(times: Record<DateOrder, number>, text: string) {
    const [dayFirst, monthFirst] = [Number.isFinite(times.dmy), Number.isFinite(times.mdy)];
    this.#lead += +dayFirst - +monthFirst;
    if (!dayFirst || !monthFirst) return;
    this.#differ ||= times.dmy !== times.mdy;
    this.#american ||= AMERICAN.test(text);
    for (const order of ['dmy', 'mdy'] as const) {
      this.#first[order] = Math.min(this.#first[order], times[order]);
      this.#last[order] = Math.max(this.#last[order], times[order]);
    }
  }

  get decided() {
    return Math.abs(this.#lead) >= DECISIVE_LEAD;
  }

  /** The order is a guess if it makes a difference, and the dates rule out neither. */
  get guessed() {
    return this.#differ && this.#lead === 0;
  }

  /** If both orders are valid, the one that gives the shorter recording wins. */
  get order(): DateOrder {
    const span = (order: DateOrder) => this.#last[order] - this.#first[order];
    const dayFirst = this.#lead || span('mdy') - span('dmy') || (this.#american ? -1 : 1);
    return dayFirst > 0 ? 'dmy' : 'mdy';
  }
}
