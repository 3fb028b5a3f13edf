import { cellNumber, cellText, finiteQuantile, type TableCell, type TableRow } from '../values/cells.ts';
import {
  type DateOrder,
  DAY_SECONDS,
  hasYearLast,
  midnightUnwrapper,
  MIN_EPOCH_S,
  parseTimeOfDay,
  parseTimestamp,
  parseUtcOffset,
  SPREADSHEET_1970,
} from '../values/time.ts';
import type { TableColumn } from './columns.ts';
import { clockParser, dateParser, isDayCount, packedOrder } from './packed-times.ts';
import { countDistinct, type TableSample } from './sample.ts';

/** These column names can only mean the time of the position, so they win without a notice. */
const POSITION_TIMES = ['lastposupdate', 'timeposition'];
/** A name such as "Local time" or "Time (IST)" implies a zone whose offset we do not know. */
const LOCAL = /[Ll]ocal|LOCAL|\b[Ll]cl|\((?!GMT)[A-Z]{1,3}T\)/;
const UNIVERSAL = /utc|gmt|zulu/i;
/** A spreadsheet saves a time as it displays it, which may be a rounded count or only minutes and seconds. */
const TRUNCATED_TIME = /^(\d(?:[.,]\d{1,5})?E\+\d\d|\d\d:\d\d[.,]\d)$/;
/** A number under an unknown name is a time only if the name hints at it, and if it falls in 2000 to 2040. */
const TIME_HINT = /ti?me|sta?mp|date|epoch|seen|ts$/;
const UNNAMED_EPOCHS = [9.46e8, 2.21e9];
/** A likelier column gives way if it repeats a target's times in this much larger a share of the rows. */
const DECISIVE_REPEATS = 0.25;
const MAX_CANDIDATES = 8;
/** An autopilot logs several times a second, so a count that grows by more than this in a row is of microseconds. */
const MIN_MICROSECOND_STEP = 5000;
const PER_SECOND = { s: 1, ms: 1000, µs: 1e6 };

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

/** A time reader is one way to get times from a table. */
interface TimeReader extends Pick<TimeColumn, 'read' | 'reset'> {
  column: TableColumn;
  date?: TableColumn;
  parts?: TableColumn[];
  undated?: boolean;
  unit?: string;
}

/** The time comes from the likeliest columns by name, unless others tell a target's rows apart much better. */
export function inferTimeColumn(sample: TableSample): TimeColumn {
  const { context, rows } = sample;
  const offsets = utcOffsetColumn(sample);
  const readers = timeReaders(sample, offsets);
  const reader = mostPrecise(sample, readers);
  if (!reader) return { read: context.now ?? (() => 0), rawText: () => '', ambiguous: false, missing: !context.now };

  const { column, date, parts = [column], unit } = reader;
  const isShifted = offsets && !reader.undated && takesOffset(sample, column);
  sample.use('time', parts, unit);
  sample.use('date', [date]);
  sample.use('utcOffset', isShifted ? [offsets] : []);
  if (reader.undated) context.markUndated();
  if (date && packedOrder(sample, date)?.isGuess)
    context.notice(`${date.label} is read with the year first (--date-order dmy puts the day first)`);
  if (unit === 'days') context.notice(`${column.label} is read as a spreadsheet's count of days`);
  if (isShifted && !LOCAL.test(column.name))
    context.notice(`${column.label} is read as local time, by ${offsets.label}`);
  if (!isShifted && isLocal(sample, column))
    context.notice(`${column.label} is read as UTC; a name such as "Time (UTC+2)" changes that`);
  if (isTruncated(sample, column))
    sample.doubt(`a spreadsheet has cut ${column.label} short; have it show whole times, and save again`);

  const differs = (other: TimeReader) =>
    other.column.field === 'time' &&
    !other.undated &&
    !other.date &&
    rows.some((row) => Math.abs(other.read(row, 'dmy') - reader.read(row, 'dmy')) >= 1);
  const isPlain = column.field || sample.columns.isChosen('time') || reader.parts;
  if (!isPlain || reader !== readers[0] || (!date && !POSITION_TIMES.includes(column.key) && readers.some(differs)))
    context.notice(`times are taken from ${column.label}; --columns time=NAME changes that`);
  const written = date ? [date, column] : parts;
  return {
    ...reader,
    rawText: (row) => written.map(({ index }) => cellText(row[index])).join(' '),
    ambiguous: rows.some((row) => hasYearLast(row[written[0].index])),
  };
}

function mostPrecise(sample: TableSample, readers: TimeReader[]): TimeReader | undefined {
  const whole = readers.filter(({ column }) => !isTruncated(sample, column));
  if (whole.length < 2) return whole.at(0) ?? readers.at(0);
  const ids = sample.roughIds();
  const timesOf = (reader: TimeReader) => sample.rows.map((row) => reader.read(row, 'dmy') || reader.read(row, 'mdy'));
  const repeats = (times: number[]) => 1 - countDistinct(times.map((time, i) => `${time} ${ids[i]}`)) / times.length;
  const likeliest = timesOf(whole[0]);
  // Times to the second are good enough, even where a logger writes several rows in each.
  const hasSeconds = likeliest.some((time) => time % 60) && countDistinct(likeliest) > likeliest.length / 100 + 1;
  const limit = hasSeconds ? -1 : repeats(likeliest) - DECISIVE_REPEATS;
  // Rows with one time and no id may be a snapshot, whose other columns hold other events.
  const isRival = ({ column, undated }: TimeReader) =>
    !column.aside && (!!column.field || (!undated && ids.some(Boolean)));
  return (
    (limit >= 0 ? whole.find((reader) => isRival(reader) && repeats(timesOf(reader)) <= limit) : undefined) ?? whole[0]
  );
}

/** A table may keep its times as timestamps, as dates and times of day, in separate parts or as counts. */
function timeReaders(sample: TableSample, offsets?: TableColumn): TimeReader[] {
  const { columns } = sample;
  const holding = (test: (cell: TableCell) => boolean) => (column: TableColumn) => sample.holds(column, test);
  const zoneOf = (column: TableColumn): ((row: TableRow) => number | undefined) =>
    offsets && takesOffset(sample, column) ? (row) => parseUtcOffset(row[offsets.index]) || 0 : () => column.zone;
  const whole = (column: TableColumn): TimeReader => {
    const zone = zoneOf(column);
    return { column, read: (row, order) => parseTimestamp(row[column.index], order, zone(row)) };
  };
  const onDate = (date: TableColumn, column: TableColumn): TimeReader => {
    const [zone, dayOf, secondsOf] = [zoneOf(column), dateParser(sample, date), clockParser(sample, column, date)];
    const read = (row: TableRow, order: DateOrder) =>
      Math.floor(dayOf(row[date.index], order) / DAY_SECONDS) * DAY_SECONDS +
      secondsOf(cellText(row[column.index]), zone(row));
    return { column, date, read };
  };

  // Beside a column of offsets the date is local, and so must the clock be.
  const penalty = (column: TableColumn) => (offsets ? +UNIVERSAL.test(column.name) : +isLocal(sample, column));
  const named = columns.candidates('time').slice(0, MAX_CANDIDATES);
  const times = named.toSorted((a, b) => +isLocal(sample, a) - +isLocal(sample, b));
  const uptime = times.find((column) => isUptime(sample, column));
  const stamps = times.filter((column) => column !== uptime && sample.holds(column, isDated));
  const clocks = named
    .filter((column) => !column.aside && sample.holds(column, isClock))
    .sort((a, b) => penalty(a) - penalty(b));
  const dates = columns.candidates('date').slice(0, MAX_CANDIDATES);
  const date = dates.find(holding(isDated));
  const packed = dates.find((column) => packedOrder(sample, column) ?? sample.holds(column, isDayCount));
  const free = columns.isChosen('time') ? [] : columns.free().slice(0, 10 * MAX_CANDIDATES);
  const day = date ?? packed ?? stamps.find((column) => !isTruncated(sample, column)) ?? free.find(holding(isBareDate));
  const digits = (date ?? packed) && times.find(holding((cell) => /^\d{1,6}(\.\d+)?$/.test(cellText(cell))));
  const clock =
    clocks.at(0) ??
    digits ??
    (day &&
      sample.holds(day, isBareDate) &&
      free.find(
        (column) => column !== offsets && sample.holds(column, column.index === day.index + 1 ? isAnyClock : isClock),
      ));
  const counted = uptime ?? [...times, ...dates].find(holding((cell) => cellNumber(cell) < MIN_EPOCH_S));
  const hasStamps = (column: TableColumn) =>
    sample.holds(column, (cell) => cell instanceof Date || (cellText(cell).includes(':') && isDated(cell))) ||
    ((!column.name || TIME_HINT.test(column.key)) && sample.holds(column, isRecent));
  const unnamed = free.filter(hasStamps).slice(0, MAX_CANDIDATES).map(whole);

  const readers = [
    ...stamps.filter(({ aside }) => !aside).map(whole),
    partsReader(sample),
    day && clock && onDate(day, clock),
    date && whole(date),
    ...(stamps.some(({ aside }) => aside) ? unnamed : []),
    ...stamps.filter(({ aside }) => aside).map(whole),
    clocks.length > 0 && clockReader(clocks[0]),
    counted && countReader(sample, counted, counted === uptime),
  ].filter((reader) => !!reader);
  if (readers.length > 0) return [...readers, ...unnamed];
  // Unreadable times are reported row by row, which is safer than taking another column's.
  const unreadable = times.find((column) => !column.aside && sample.holds(column, () => true));
  // datablock writes an undated input with dates in January 1970, so such dates read back as undated.
  const undated = unreadable && sample.holds(unreadable, (cell) => cellText(cell).startsWith('1970-01-0'));
  return unreadable && (unreadable.known || unnamed.length === 0) ? [{ ...whole(unreadable), undated }] : unnamed;
}

function partsReader({ columns }: TableSample): TimeReader | undefined {
  const parts = PARTS.map((names) => columns.all.find(({ key }) => names.test(key)));
  if (!parts.slice(0, 4).every(Boolean) || columns.isChosen('time')) return undefined;
  const found = parts.filter((part) => part !== undefined);
  const read = (row: TableRow) => {
    const [year, month, day, ...clock] = parts.map((part) => (part ? cellText(row[part.index]) : '0'));
    const time = clock.map((count) => count.replace(/^\d(?!\d)/, '0$&')).join(':');
    return parseTimestamp(`${year}-${month}-${day} ${time}`, 'dmy');
  };
  return { column: found[0], parts: found, read };
}

function clockReader(column: TableColumn): TimeReader {
  let unwrap = midnightUnwrapper();
  return {
    column,
    undated: true,
    read: (row) => unwrap(parseTimeOfDay(cellText(row[column.index]), column.zone)),
    reset: () => void (unwrap = midnightUnwrapper()),
  };
}

/** Microseconds since a device was switched on would soon pass for seconds or milliseconds since 1970. */
function isUptime(sample: TableSample, column: TableColumn): boolean {
  const counts = sample.rows.map((row) => cellNumber(row[column.index]));
  if (!(finiteQuantile(counts, 0.5) < 1e11)) return false;
  const steps = counts.map((count, i) => count - counts[i - 1]);
  const isNamed = column.words.some((word) => /^(us|usec|micros(econds)?)$/.test(word));
  return isNamed || (sample.isAutopilotLog && finiteQuantile(steps, 0.5) > MIN_MICROSECOND_STEP);
}

function countReader(sample: TableSample, column: TableColumn, inMicroseconds: boolean): TimeReader {
  const count = (row: TableRow) => cellNumber(row[column.index]);
  if (areSpreadsheetDays(sample.rows.map(count), column)) {
    const read = (row: TableRow) => Math.round((count(row) - SPREADSHEET_1970) * DAY_SECONDS) - (column.zone ?? 0);
    return { column, unit: 'days', read };
  }
  const unit = inMicroseconds ? 'µs' : /(ms|millis(econds?)?)\W*$/i.test(column.name) ? 'ms' : 's';
  return { column, undated: true, unit, read: (row) => count(row) / PER_SECOND[unit] };
}

/** A column of offsets from UTC is known by its name, or by values such as `-05:00`. */
function utcOffsetColumn(sample: TableSample): TableColumn | undefined {
  const { columns } = sample;
  const isSigned = (cell: TableCell) => /^(UTC|GMT)? ?[+-]\d\d?:(00|30|45)$/.test(cellText(cell));
  return (
    columns.candidates('utcOffset').find((one) => sample.holds(one, (cell) => Number.isFinite(parseUtcOffset(cell)))) ??
    (columns.isChosen('utcOffset') ? undefined : columns.free().find((one) => sample.holds(one, isSigned)))
  );
}

/** Times are naive if neither their column's name nor their own text gives a zone. An epoch count is never naive. */
const isNaive = ({ rows }: TableSample, { zone, index }: TableColumn) =>
  zone === undefined &&
  !rows.some(
    (row) =>
      cellText(row[index]).length > 6 && parseTimestamp(row[index], 'dmy', 1) === parseTimestamp(row[index], 'dmy'),
  );

const isLocal = (sample: TableSample, column: TableColumn) => LOCAL.test(column.name) && isNaive(sample, column);

const takesOffset = (sample: TableSample, column: TableColumn) =>
  !UNIVERSAL.test(column.name) && isNaive(sample, column);

const isTruncated = (sample: TableSample, column: TableColumn) =>
  sample.holds(column, (cell) => TRUNCATED_TIME.test(cellText(cell)));

const isBareDate = (cell: TableCell) =>
  /^[^:]*\d[-/.]\w+[-/.]\d+$|^\d{8}$|T00:00:00$/.test(cellText(cell)) && isDated(cell);

const isClock = (cell: TableCell) => cellText(cell).includes(':') && parseTimeOfDay(cellText(cell)) > -DAY_SECONDS;

/** Six bare digits under no name are a clock only right after a date. */
const isAnyClock = (cell: TableCell) => isClock(cell) || /^([01]\d|2[0-3])([0-5]\d){2}(\.\d+)?$/.test(cellText(cell));

function isRecent(cell: TableCell): boolean {
  const time = parseTimestamp(cell, 'dmy');
  return time > UNNAMED_EPOCHS[0] && time < UNNAMED_EPOCHS[1];
}

const isDated = (cell: TableCell) =>
  parseTimestamp(cell, 'dmy') > MIN_EPOCH_S || parseTimestamp(cell, 'mdy') > MIN_EPOCH_S;

/** Counts are spreadsheet days if they fall in 1982 to 2064, and are named as dates or have very fine fractions. */
function areSpreadsheetDays(counts: number[], { words }: TableColumn): boolean {
  const fine = counts.filter((count) => Math.abs(count - Math.round(count * 1000) / 1000) > 1e-7);
  const [first, last] = [finiteQuantile(counts, 0), finiteQuantile(counts, 1)];
  const areDays = words.includes('date') || (fine.length >= counts.length / 2 && last - first < counts.length / 10);
  return areDays && first > 30_000 && last < 60_000;
}
