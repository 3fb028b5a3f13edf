import { quote, type Context } from '../format.ts';
import { numberIn, quantile, textOf, type Cell, type Row } from './cells.ts';
import type { Column, Columns } from './columns.ts';
import { acrossMidnight, DAY, EARLIEST_EPOCH, hasYearLast, parseTime, parseTimeOfDay, type DateOrder } from './time.ts';

/** Spreadsheets count days from the end of 1899, which makes 1 January 1970 this day. */
const SPREADSHEET_1970 = 25_569;
/** These column names can only mean the time of the position, so they win without a notice. */
const POSITION_TIMES = ['lastposupdate', 'timeposition'];
/** A name such as "Local time" or "Time (IST)" implies a zone whose offset we do not know. */
const LOCAL = /[Ll]ocal|LOCAL|\((?!GMT)[A-Z]{1,3}T\)/;
/** A spreadsheet saves a time as it displays it, which may be a rounded count or only minutes and seconds. */
const CUT_SHORT = /^(\d[.,]\d{1,5}E\+\d\d|\d\d:\d\d[.,]\d)$/;

/** A time may be split into columns, from the year down to the second. */
const PARTS = [/^(year|yyyy)$/, /^month$/, /^day$/, /^hours?$/, /^min(utes?)?$/, /^sec(onds?)?$/];

export interface TimeColumn {
  read(row: Row, order: DateOrder): number;
  /** Error messages quote a row's time as it was written. */
  show(row: Row): string;
  /** The dates are ambiguous if either the day or the month could come first. */
  ambiguous: boolean;
  missing?: boolean;
  /** Times of day roll over at midnight, so their reader must be reset before the rows are read again. */
  rewind?(): void;
}

/** A table may keep its times as timestamps, as dates and times of day, in separate parts or as counts. */
export function findTime(columns: Columns, sample: Row[], context: Context): TimeColumn {
  const holds = (test: (cell: Cell) => boolean) => (column: Column) => {
    const cells = sample.map((row) => row[column.index]).filter((cell) => cell instanceof Date || textOf(cell) !== '');
    return cells.length > sample.length / 10 && cells.filter(test).length >= cells.length / 2;
  };
  const from = (column: Column, read: TimeColumn['read'], dates = column): TimeColumn => {
    if (isLocal(column))
      context.notice(`${quote(column.name)} is read as UTC; a name such as "Time (UTC+2)" changes that`);
    if (holds((cell) => CUT_SHORT.test(textOf(cell)))(column)) {
      context.notice(`a spreadsheet has cut ${quote(column.name)} short; have it show whole times, and save again`);
    }
    return {
      read,
      show: (row) => [...new Set([dates, column])].map(({ index }) => textOf(row[index])).join(' '),
      ambiguous: sample.some((row) => hasYearLast(row[dates.index])),
    };
  };
  const whole = (column: Column) => from(column, (row, order) => parseTime(row[column.index], order, column.zone));

  const isLocal = ({ name, zone, index }: Column) =>
    zone === undefined &&
    LOCAL.test(name) &&
    !sample.some((row) => parseTime(row[index], 'dmy', 1) === parseTime(row[index], 'dmy'));
  const times = columns.candidates('time').sort((a, b) => +isLocal(a) - +isLocal(b));
  const date = columns.candidates('date').find(holds(isDated));
  const [dated, ...rivals] = times.filter(holds(isDated));
  if (dated) {
    const differs = ({ index }: Column) =>
      sample.some((row) => Math.abs(parseTime(row[index], 'dmy') - parseTime(row[dated.index], 'dmy')) >= 1);
    if (!POSITION_TIMES.includes(dated.key) && rivals.some(differs)) context.notice(takenFrom(dated));
    return whole(dated);
  }

  const parts = PARTS.map((names) => columns.all.find(({ key }) => names.test(key)));
  if (parts.slice(0, 4).every(Boolean)) {
    const show = (row: Row) => {
      const [year, month, day, ...clock] = parts.map((part) => (part ? textOf(row[part.index]) : '0'));
      return `${year}-${month}-${day} ${clock.map((count) => count.replace(/^\d(?!\d)/, '0$&')).join(':')}`;
    };
    return { read: (row) => parseTime(show(row), 'dmy'), show, ambiguous: false };
  }

  const ofDay = times.find(holds((cell) => textOf(cell).includes(':') && parseTimeOfDay(textOf(cell)) > -DAY));
  const counted = [...times, ...columns.candidates('date')].find(holds((cell) => numberIn(cell) < EARLIEST_EPOCH));
  const clock = ofDay ?? times.find(holds((cell) => /^\d{1,6}$/.test(textOf(cell))));
  if (date && clock) {
    const secondsOf = (text: string) => parseTimeOfDay(ofDay || !text ? text : text.padStart(6, '0'), clock.zone);
    const midnightOf = (row: Row, order: DateOrder) => Math.floor(parseTime(row[date.index], order) / DAY) * DAY;
    return from(clock, (row, order) => midnightOf(row, order) + secondsOf(textOf(row[clock.index])), date);
  }
  if (date) return whole(date);

  if (ofDay) {
    context.undated();
    let unwrap = acrossMidnight();
    const rewind = () => void (unwrap = acrossMidnight());
    return { ...from(ofDay, (row) => unwrap(parseTimeOfDay(textOf(row[ofDay.index]), ofDay.zone))), rewind };
  }
  if (counted) {
    const count = (row: Row) => numberIn(row[counted.index]);
    if (areSpreadsheetDays(sample.map(count), counted)) {
      context.notice(`${quote(counted.name)} is read as a spreadsheet's count of days`);
      return from(counted, (row) => Math.round((count(row) - SPREADSHEET_1970) * DAY) - (counted.zone ?? 0));
    }
    context.undated();
    return from(counted, (row) => count(row) / (/ms\W*$/i.test(counted.name) ? 1000 : 1));
  }

  // datablock writes an undated input with dates in January 1970, so such dates read back as undated.
  if (times.some(holds((cell) => textOf(cell).startsWith('1970-01-0')))) context.undated();
  // Unreadable times are reported row by row, which is safer than taking another column's.
  if (times.some(holds(() => true))) return whole(times[0]);
  const unnamed = columns.all.find(holds((cell) => isDated(cell) && (cell instanceof Date || /:/.test(textOf(cell)))));
  if (unnamed) {
    context.notice(takenFrom(unnamed));
    return whole(unnamed);
  }
  return { read: context.now ?? (() => 0), show: () => '', ambiguous: false, missing: !context.now };
}

const takenFrom = ({ name }: Column) => `times are taken from ${quote(name)}; --columns time=NAME changes that`;

const isDated = (cell: Cell) => parseTime(cell, 'dmy') > EARLIEST_EPOCH || parseTime(cell, 'mdy') > EARLIEST_EPOCH;

/** Counts are spreadsheet days if they fall in 1982 to 2064, and are named as dates or are too finely divided for seconds. */
function areSpreadsheetDays(counts: number[], { words }: Column): boolean {
  const fine = counts.filter((count) => Math.abs(count - Math.round(count * 1000) / 1000) > 1e-7);
  const [first, last] = [quantile(counts, 0), quantile(counts, 1)];
  const areDays = words.includes('date') || (fine.length >= counts.length / 2 && last - first < counts.length / 10);
  return areDays && first > 30_000 && last < 60_000;
}
