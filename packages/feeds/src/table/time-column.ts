import { quote, type Context } from '../format.ts';
import { numberIn, quantile, textOf, type Cell, type Row } from './cells.ts';
import type { Column, Columns } from './columns.ts';
import { acrossMidnight, DAY, EARLIEST_EPOCH, hasYearLast, parseTime, parseTimeOfDay, type DateOrder } from './time.ts';

/** Spreadsheets count days from the end of 1899. */
const SPREADSHEET_1970 = 25_569;
/** Names that can only mean the time of the position. */
const POSITION_TIMES = ['lastposupdate', 'timeposition'];
/** A name that speaks of a zone, but not of one that is known. */
const LOCAL = /[Ll]ocal|LOCAL|\((?!GMT)[A-Z]{1,3}T\)/;
/** What a spreadsheet saves of a time that it shows in short: a rounded count, or minutes and seconds alone. */
const CUT_SHORT = /^(\d[.,]\d{1,5}E\+\d\d|\d\d:\d\d[.,]\d)$/;

/** A time with a column for each part. */
const PARTS = [/^(year|yyyy)$/, /^month$/, /^day$/, /^hours?$/, /^min(utes?)?$/, /^sec(onds?)?$/];

export interface TimeColumn {
  read(row: Row, order: DateOrder): number;
  /** The cell, for a message. */
  show(row: Row): string;
  /** Whether its dates could have the day or the month first. */
  ambiguous: boolean;
  /** The table has no times. */
  missing?: boolean;
  /** Starts again at the first row, where a time depends on those before it. */
  rewind?(): void;
}

/** Finds where and how a table keeps its times. */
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

  // An input with no date is written as of 1970.
  if (times.some(holds((cell) => textOf(cell).startsWith('1970-01-0')))) context.undated();
  // Times that cannot be read are better told row by row than replaced with another column's.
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

/** Days from 1982 to 2064, called dates or with a finer fraction than anyone gives seconds. */
function areSpreadsheetDays(counts: number[], { words }: Column): boolean {
  const fine = counts.filter((count) => Math.abs(count - Math.round(count * 1000) / 1000) > 1e-7);
  const [first, last] = [quantile(counts, 0), quantile(counts, 1)];
  const areDays = words.includes('date') || (fine.length >= counts.length / 2 && last - first < counts.length / 10);
  return areDays && first > 30_000 && last < 60_000;
}
