import { type Context, quote } from '../format.ts';
import { mmsiId } from '../formats/ais/payload.ts';
import { numberIn, type Row, textOf } from './cells.ts';
import type { Column, ColumnField, Columns } from './columns.ts';

/** With fewer rows than this, consecutive ids may well be separate targets and not row numbers. */
const FEWEST_COUNTED = 20;
/** The columns of these fields may contain letters, but never identify a target. */
const MEASURES: ColumnField[] = ['time', 'date', 'lat', 'lon', 'position', 'lonlat', 'altitude', 'speed', 'course'];

/** Ids are normalised to the spelling of radio feeds, so that one target merges across inputs and spreadsheets. */
export function spellingOf(column?: Column): (id: string) => string {
  if (column?.key === 'mmsi') return mmsiIn;
  if (!/^(icao.*|hex.*|modes)$/.test(column?.key ?? '')) return (id) => id;
  return (id) => (/^~?[\da-f]{6}$/i.test(id) ? id.toLowerCase() : id);
}

function mmsiIn(text: string): string {
  if (text.length === 9 && !text.includes('.') && !text.includes(',')) return text;
  const mmsi = numberIn(text);
  return Number.isInteger(mmsi) && mmsi >= 1e6 && mmsi < 1e9 ? mmsiId(mmsi) : text;
}

/** The id column tells targets apart. A table that holds a single track has none. */
export function findId(columns: Columns, sample: Row[], timeOf: (row: Row) => number, context: Context) {
  const ids = columns.candidates('id');
  if (context.options.columns?.id !== undefined || columns.own) return ids[0];

  const values = (column: Column) => sample.map((row) => textOf(row[column.index]));
  const distinct = (texts: unknown[]) => new Set(texts).size;
  const times = sample.map(timeOf);
  const filled = (column: Column) => values(column).filter(Boolean).length >= sample.length / 2;
  const unique = (column: Column) => sample.length > 1 && distinct(values(column)) === sample.length;
  // A real id recurs in many rows, but hardly ever twice at the same time.
  const followsTargets = (column: Column) =>
    distinct(values(column)) <= sample.length * 0.75 &&
    distinct(values(column).map((value, i) => `${times[i]} ${value}`)) >= sample.length * 0.9;

  const candidates = [...ids, ...columns.candidates('name'), ...columns.candidates('registration')].filter(filled);
  let id: Column | undefined = candidates.at(0);
  const counter = id && unique(id) && (!id.usual || /^(u|uu|object)?id$/.test(id.key)) ? id : undefined;
  const counts = counter && values(counter).every((value, i, all) => +value === +all[0] + i);
  if (counter) {
    const oneTrack = counts && sample.length >= FEWEST_COUNTED && distinct(times) === sample.length;
    id = candidates.find(followsTargets) ?? (oneTrack ? undefined : counter);
  }
  // Rows that share a time must be several targets, so a column of any name may be their id.
  if ((!id || (counts && id === counter)) && distinct(times) <= sample.length * 0.75) {
    const measures = MEASURES.flatMap((field) => columns.candidates(field));
    const isLabel = (column: Column) =>
      !measures.includes(column) &&
      values(column).every((value) => /\p{L}/u.test(value) || (!column.usual && /^[^.,]+$/.test(value)));
    id = columns.all.find((column) => isLabel(column) && followsTargets(column)) ?? id;
  }

  const change = '--columns id=NAME changes that';
  if (!id) context.notice(`no column tells targets apart, so all rows are one target; ${change}`);
  else if (counter && id !== counter) {
    context.notice(
      `targets are told apart by ${quote(id.name)}, as ${quote(counter.name)} differs in every row; ${change}`,
    );
  } else if (
    !id.usual ||
    !candidates.includes(id) ||
    (counts && distinct(times) > 1) ||
    candidates.some((other) => other !== id && ids.includes(other) && other.key !== 'imo')
  ) {
    context.notice(`targets are told apart by ${quote(id.name)}; ${change}`);
  }
  return id;
}
