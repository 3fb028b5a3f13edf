import { type ColumnField, type DecodeContext, quote } from '../decoder/format.ts';
import { mmsiId } from '../values/ais-codes.ts';
import { cellNumber, cellText, type RowTime, type TableRow } from '../values/cells.ts';
import type { ColumnSet, TableColumn } from './columns.ts';

/** With fewer rows than this, consecutive ids may well be separate targets and not row numbers. */
const MIN_COUNTER_ROWS = 20;
/** The columns of these fields may contain letters, but never identify a target. */
const NON_IDS: ColumnField[] = ['time', 'date', 'lat', 'lon', 'position', 'lonlat', 'altitude', 'speed', 'course'];

/** Ids are normalised to the spelling of radio feeds, so that one target merges across inputs and spreadsheets. */
export function idNormaliser(column?: TableColumn): (id: string) => string {
  if (column?.key === 'mmsi') return normaliseMmsi;
  if (!/^(icao.*|hex.*|modes)$/.test(column?.key ?? '')) return (id) => id;
  return (id) => (/^~?[\da-f]{6}$/i.test(id) ? id.toLowerCase() : id);
}

function normaliseMmsi(text: string): string {
  if (text.length === 9 && !text.includes('.') && !text.includes(',')) return text;
  const mmsi = cellNumber(text);
  return Number.isInteger(mmsi) && mmsi >= 1e6 && mmsi < 1e9 ? mmsiId(mmsi) : text;
}

/** The id column tells targets apart. A table that holds a single track has none. */
export function inferIdColumn(columns: ColumnSet, sample: TableRow[], timeOf: RowTime, context: DecodeContext) {
  const ids = columns.candidates('id');
  if (context.options.columns?.id !== undefined || columns.isNative) return ids[0];

  const values = (column: TableColumn) => sample.map((row) => cellText(row[column.index]));
  const distinct = (texts: unknown[]) => new Set(texts).size;
  const times = sample.map(timeOf);
  const filled = (column: TableColumn) => values(column).filter(Boolean).length >= sample.length / 2;
  const unique = (column: TableColumn) => sample.length > 1 && distinct(values(column)) === sample.length;
  // A real id recurs in many rows, but hardly ever twice at the same time.
  const identifiesTargets = (column: TableColumn) =>
    distinct(values(column)) <= sample.length * 0.75 &&
    distinct(values(column).map((value, i) => `${times[i]} ${value}`)) >= sample.length * 0.9;

  const candidates = [...ids, ...columns.candidates('name'), ...columns.candidates('registration')].filter(filled);
  let id: TableColumn | undefined = candidates.at(0);
  const counter = id && unique(id) && (!id.known || /^(u|uu|object)?id$/.test(id.key)) ? id : undefined;
  const isSequential = counter && values(counter).every((value, i, all) => +value === +all[0] + i);
  if (counter) {
    const oneTrack = isSequential && sample.length >= MIN_COUNTER_ROWS && distinct(times) === sample.length;
    id = candidates.find(identifiesTargets) ?? (oneTrack ? undefined : counter);
  }
  // Rows that share a time must be several targets, so a column of any name may be their id.
  if ((!id || (isSequential && id === counter)) && distinct(times) <= sample.length * 0.75) {
    const measures = NON_IDS.flatMap((field) => columns.candidates(field));
    const isLabel = (column: TableColumn) =>
      !measures.includes(column) &&
      values(column).every((value) => /\p{L}/u.test(value) || (!column.known && /^[^.,]+$/.test(value)));
    id = columns.all.find((column) => isLabel(column) && identifiesTargets(column)) ?? id;
  }

  const change = '--columns id=NAME changes that';
  if (!id) context.notice(`no column tells targets apart, so all rows are one target; ${change}`);
  else if (counter && id !== counter) {
    context.notice(
      `targets are told apart by ${quote(id.name)}, as ${quote(counter.name)} differs in every row; ${change}`,
    );
  } else if (
    !id.known ||
    !candidates.includes(id) ||
    (isSequential && distinct(times) > 1) ||
    candidates.some((other) => other !== id && ids.includes(other) && other.key !== 'imo')
  ) {
    context.notice(`targets are told apart by ${quote(id.name)}; ${change}`);
  }
  return id;
}
