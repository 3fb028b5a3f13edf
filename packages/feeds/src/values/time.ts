import { cellNumber, cellText, type TableCell } from './cells.ts';

export const DAY_SECONDS = 86_400;
/** A smaller count of seconds runs from midnight or from the start of the recording, not from 1970. */
export const MIN_EPOCH_S = 1e8;
/** Spreadsheets count days from the end of 1899, which makes 1 January 1970 this day. */
export const SPREADSHEET_1970 = 25_569;
/** A time of day that jumps by more than this has crossed midnight. */
const ROLLOVER_STEP_S = 20 * 3600;

export type DateOrder = 'dmy' | 'mdy';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
/** Only unambiguous zone abbreviations are listed, each with its hours east of UTC. */
const ZONES: Partial<Record<string, number>> = {
  ...{ z: 0, utc: 0, gmt: 0, wet: 0, west: 1, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9, aest: 10, aedt: 11 },
  ...{ est: -5, edt: -4, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
};
const MAX_TIME_LENGTH = 80;

const PLAIN_ISO = /^\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,15})?Z?$/;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)/;
const COMPACT = /^((?:19|20)\d\d)([01]\d)([0-3]\d)(?=$|[T _]|\d{4}(\d\d)?Z?$)/;
const YEAR_LAST = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME = /^(?:[a-z]+,? )?(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3})[a-z]*\.?[-, /]*(\d{4}|\d\d)(?!\d)/i;
const NAME_THEN_DAY = /^(?:[a-z]+,? )?([a-z]{3})[a-z]*\.?[- ]+(\d\d?)(?:st|nd|rd|th)?[-, ]+(\d{4})/i;
const TIME_OF_DAY =
  /^(\d\d?)[:.h]?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*([a-z]*)\s*(?:([+-])(\d\d?):?(\d\d)?)?(?: UTC| ?[([].*)?$/i;
const CLOCK_OFFSET = /^(?:(?:UTC|GMT) ?|(?=.*:|[+-][01]\d{3}$))([+\u2212-]?)([01]?\d)(?::?([0-5]\d))?(?::00)?$/;
const ZONE_IN_NAME = /\b(?:UTC|GMT) ?([+\u2212-]) ?(\d\d?)(?::?(\d\d))?|(?<=[ ([])[A-Z]{3,4}\b(?=\W*$)/;

/** A column name such as `Time (UTC+2)` or `Time CET` splits into its zone, in seconds east of UTC, and the rest. */
export function splitZone(name: string): { zone?: number; rest: string } {
  const [found = '', sign, hours, minutes] = ZONE_IN_NAME.exec(name) ?? [];
  const zone = sign ? offsetOf(sign, hours, minutes) : namedZone(found);
  // The zone is replaced with "utc", so that a column named only by its zone is still known as a time.
  return Number.isNaN(zone) ? { rest: name } : { zone, rest: name.replace(found, ' utc') };
}

/** An offset from UTC may be written as `-05:00`, `UTC+2` or `CET`, or as a count of hours, minutes or seconds. */
export function parseUtcOffset(cell: TableCell): number {
  const text = cellText(cell);
  const [, sign, hours, minutes] = CLOCK_OFFSET.exec(text) ?? [];
  if (hours) return offsetOf(sign || '+', hours, minutes);
  const count = cellNumber(cell);
  if (Number.isNaN(count)) return namedZone(text);
  const seconds = count * (Math.abs(count) <= 14 ? 3600 : Math.abs(count) <= 14 * 60 ? 60 : 1);
  return seconds % 900 === 0 && Math.abs(seconds) <= 14 * 3600 ? seconds : NaN;
}

const offsetOf = (sign: string, hours: string, minutes = '0') =>
  (sign === '+' ? 1 : -1) * (+hours * 3600 + +minutes * 60);
const namedZone = (name: string) => (ZONES[name.toLowerCase()] ?? NaN) * 3600;

/** An epoch count's magnitude shows whether it is in seconds, milliseconds, microseconds or nanoseconds. */
export function fromEpoch(count: number): number {
  return count / (count > 1e17 ? 1e9 : count > 1e14 ? 1e6 : count > 1e11 ? 1e3 : 1);
}

/** Seconds and milliseconds since 1970 have too many digits, or too few, to be a date such as 202311142213. */
export const isEpochCount = (cell: TableCell): cell is number =>
  typeof cell === 'number' && ((cell >= MIN_EPOCH_S && cell < 1e11) || (cell >= 1e12 && cell < 1e13));

/** A date that ends in its year could start with either the day or the month. */
export const hasYearLast = (cell: TableCell) => YEAR_LAST.test(cellText(cell));

/** A date or an epoch count gives seconds since 1970, and anything else NaN. `zone` is the default offset. */
export function parseTimestamp(cell: TableCell, order: DateOrder, zone = 0): number {
  if (cell instanceof Date) return cell.getTime() / 1000;
  if (isEpochCount(cell)) return fromEpoch(cell);
  const text = cellText(cell);
  if (text.length > MAX_TIME_LENGTH) return NaN;
  if (PLAIN_ISO.test(text)) return parsePlainIso(text) - (text.endsWith('Z') ? 0 : zone);
  let match: RegExpExecArray | null;
  let midnight: number;
  if ((match = YEAR_FIRST.exec(text) ?? COMPACT.exec(text))) midnight = dateOf(+match[1], +match[2], +match[3]);
  else if ((match = YEAR_LAST.exec(text))) {
    midnight =
      order === 'dmy' ? dateOf(yearOf(match[3]), +match[2], +match[1]) : dateOf(yearOf(match[3]), +match[1], +match[2]);
  } else if ((match = DAY_THEN_NAME.exec(text))) midnight = dateOf(yearOf(match[3]), monthOf(match[2]), +match[1]);
  else if ((match = NAME_THEN_DAY.exec(text))) midnight = dateOf(yearOf(match[3]), monthOf(match[1]), +match[2]);
  else return fromEpoch(cellNumber(cell));

  const rest = text.slice(match[0].length).replace(/^(T|[\s,_:-]+(at )?)/i, '');
  return rest === '' ? midnight : midnight + parseTimeOfDay(rest, zone);
}

/** A time like `2:05:30.5 PM` or `14:05:30+02:00` gives seconds after midnight UTC, and anything else NaN. */
export function parseTimeOfDay(text: string, zone = 0): number {
  const match = text.length <= MAX_TIME_LENGTH && TIME_OF_DAY.exec(text);
  if (!match) return NaN;
  const [, hour, minute, second = '0', fraction, half, zoneName, sign, zoneHours, zoneMinutes] = match;
  if (+hour > (half ? 12 : 24) || +minute > 59 || +second > 60) return NaN;
  const hours = half ? (+hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hour;
  const offset = sign ? offsetOf(sign, zoneHours, zoneMinutes) : zoneName ? namedZone(zoneName) : zone;
  return hours * 3600 + +minute * 60 + +second + (fraction ? +`0.${fraction}` : 0) - offset;
}

/** The returned function takes successive times of day, and adds a day whenever they roll over at midnight. */
export function midnightUnwrapper() {
  let last = NaN;
  let days = 0;
  return (seconds: number) => {
    if (Math.abs(seconds - last) > ROLLOVER_STEP_S) days += Math.sign(last - seconds);
    if (!Number.isNaN(seconds)) last = seconds;
    return days * DAY_SECONDS + seconds;
  };
}

const monthOf = (name: string) => MONTHS.indexOf(name.toLowerCase()) + 1;

const yearOf = (text: string) => (text.length > 2 ? +text : +text + (+text < 70 ? 2000 : 1900));

/** Successive rows mostly share their date, so the last one's midnight is kept. */
let lastDay = { date: NaN, midnight: NaN };

/** Most timestamps are plain ISO 8601, so this fast path reads them without allocating strings. */
function parsePlainIso(text: string): number {
  const year = digitsOf(text, 0, 4);
  const month = digitsOf(text, 5, 7);
  const day = digitsOf(text, 8, 10);
  const date = year * 10_000 + month * 100 + day;
  if (date !== lastDay.date) lastDay = { date, midnight: dateOf(year, month, day) };
  const seconds = digitsOf(text, 11, 13) * 3600 + digitsOf(text, 14, 16) * 60 + digitsOf(text, 17, 19);
  const end = text.endsWith('Z') ? text.length - 1 : text.length;
  return lastDay.midnight + seconds + (end > 20 ? digitsOf(text, 20, end) / 10 ** (end - 20) : 0);
}

function digitsOf(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + text.charCodeAt(at) - 48;
  return value;
}

function dateOf(year: number, month: number, day: number): number {
  const midnight = Date.UTC(year, month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || midnight < Date.UTC(year, month));
  return exists ? midnight / 1000 : NaN;
}
