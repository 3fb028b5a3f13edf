import { cellNumber, cellText, finiteQuantile, type TableCell } from '../values/cells.ts';
import { type DateOrder, DAY_SECONDS, parseTimeOfDay, parseTimestamp, SPREADSHEET_1970 } from '../values/time.ts';
import type { TableColumn } from './columns.ts';
import { countDistinct, type TableSample } from './sample.ts';

/** Loggers that pack a date into six digits were made between these times, which are 1995 and 2040. */
const PLAUSIBLE_TIMES = [7.9e8, 2.21e9];

type PackedOrder = DateOrder | 'ymd';

function parsePacked(cell: TableCell, order: PackedOrder): number {
  const [, a, b, c] = /^(\d\d?)(\d\d)(\d\d)$/.exec(cellText(cell)) ?? [];
  const time = order === 'ymd' ? parseTimestamp(`${c}/${b}/${a}`, 'dmy') : parseTimestamp(`${a}/${b}/${c}`, order);
  return time > PLAUSIBLE_TIMES[0] && time < PLAUSIBLE_TIMES[1] ? time : NaN;
}

/** A date of six digits starts with its year or its day. If both are valid, the shorter recording wins. */
export function packedOrder(sample: TableSample, column: TableColumn) {
  const texts = [...new Set(sample.texts(column).filter(Boolean))];
  // A spreadsheet's count of days has five digits.
  if (!texts.some((text) => /^\d{6}$/.test(text))) return undefined;
  const stated = sample.context.options.dateOrder;
  const readings = (stated ? [stated] : (['ymd', 'dmy'] as const))
    .map((order) => ({ order, times: texts.map((text) => parsePacked(text, order)) }))
    .filter(({ times }) => times.filter(Number.isFinite).length > texts.length * 0.9)
    .map(({ order, times }) => ({ order, span: finiteQuantile(times, 1) - finiteQuantile(times, 0) }))
    .sort((a, b) => a.span - b.span);
  return readings.length > 0
    ? { order: readings[0].order, isGuess: readings[0].span === readings.at(1)?.span }
    : undefined;
}

/** A spreadsheet's count of days is a whole number from 1982 to 2064. */
export const isDayCount = (cell: TableCell) => /^[345]\d{4}$/.test(cellText(cell));

export function dateParser(sample: TableSample, column: TableColumn): (cell: TableCell, order: DateOrder) => number {
  const packed = packedOrder(sample, column);
  if (packed) return (cell) => parsePacked(cell, packed.order);
  return sample.holds(column, isDayCount)
    ? (cell) => (cellNumber(cell) - SPREADSHEET_1970) * DAY_SECONDS
    : parseTimestamp;
}

/** A clock of bare digits is HHMMSS or HHMM, perhaps without its leading zeros, or else counts seconds from midnight. */
export function clockParser(
  sample: TableSample,
  column: TableColumn,
  date: TableColumn,
): (text: string, zone?: number) => number {
  const digits = sample.texts(column).flatMap((text) => /^\d+(?=$|(?<=\d{3})\.\d+$)/.exec(text) ?? []);
  const overflows = digits.filter((text) => +text % 100 > 59 || +text % 10_000 > 5999).length > digits.length / 20;
  if (overflows && digits.every((text) => +text <= DAY_SECONDS)) return (text, zone = 0) => (text ? +text - zone : NaN);
  // Short numbers on a single day could also be the seconds just after midnight.
  const isShort = digits.every((text) => text.length <= 4);
  const isMinutes =
    isShort && (countDistinct(sample.texts(date)) > 1 || digits.every((text) => text.length === 4 || +text % 5 === 0));
  return (text, zone) =>
    parseTimeOfDay(
      text.replace(/^\d+(?=$|(?<=\d{3})\.\d+$)/, (whole) => whole.padStart(isMinutes ? 4 : 6, '0')),
      zone,
    );
}
