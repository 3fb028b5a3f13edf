import type { ReadOptions } from '../../decoder/format.ts';
import { hasPositionColumns } from '../../table/columns.ts';
import { unitIn } from '../../table/names.ts';
import { indexOfLetteredPair, looksLikeDegrees, looksLikePair } from '../../values/degrees.ts';
import { tokenizeRow } from './tokenizer.ts';

const SEPARATORS = ['\t', ';', ',', '|'];
/** Titles and comments may take up this many lines above the header. */
export const MAX_PREAMBLE_LINES = 100;

const MAX_HEADER_LINES = 20;

/** OziExplorer's PLT tracks, which the GeoLife data set also uses, have a fixed preamble in place of a header. */
const PLT_TITLE = /^(OziExplorer Track|Geolife trajectory)/;
const PLT_PREAMBLE_LINES = 6;
const PLT_NAMES = ['lat', 'lon', 'break', 'altitude (ft)', 'date and time', 'written day', 'written clock'];

export interface Header {
  /** A table with no header has no text, and its names are empty. */
  text?: string;
  separator: string;
  names: string[];
  units?: string[];
}

/** A name may start with a digit too, as `1RSS` and `3D fix` do. */
const VALUE = /^\s*([-+]?\d(?![A-Z][A-Z ])|POINT)/i;

export const isDataRow = (cells: string[]) => cells.filter((cell) => VALUE.test(cell)).length >= 2;

/** FlySight marks its lines of names and of units with one cell more than its rows have, and then their start. */
export const withoutMarker = (text: string) => text.replace(/^\$((COL|UNIT),|DATA$)/, '');

const hasOpenQuote = (text: string) => text.split('"').length % 2 === 0;

/**
 * The last of the lines is a header if it names a position. The line above may give the columns' units. A spreadsheet
 * keeps the line breaks in a name, so a header that closes a quote starts at the line that opened it.
 */
export function parseHeader(lines: string[], options: ReadOptions): Header | undefined {
  const last = lines.length - 1;
  const opening = hasOpenQuote(lines[last]) ? lines.slice(0, last).findLastIndex(hasOpenQuote) : -1;
  const first = opening >= 0 && last - opening < MAX_HEADER_LINES ? opening : last;
  const [text, above = ''] = [lines.slice(first).join(' '), lines[first - 1]];
  const header = SEPARATORS.map((separator) => ({ text, separator, names: tokenizeRow(text, separator) ?? [] }))
    .sort((a, b) => b.names.length - a.names.length)
    .find(({ names }) => names.length > 1 && hasPositionColumns(names, options));
  const units = (header && tokenizeRow(above, header.separator)) ?? [];
  return header && isUnitsRow(units, header.names) && !isDataRow(units) ? { ...header, units } : header;
}

export const isUnitsRow = (cells: string[], names: string[]) =>
  Math.abs(cells.length - names.length) <= (names.length > 3 ? 1 : 0) &&
  !cells.some((cell) => /^\s*-?\d\d[\d.,\s]*$/.test(cell)) &&
  cells.some((cell) => /\bdeg|°/i.test(cell) || unitIn(cell));

/**
 * Where no line names a position, a table is known by its shape: most lines are rows of numbers with the same count of
 * cells. A line of as many words above the first such row is the header. `start` is that first row.
 */
export function inferLayout(lines: string[]): { header: Header; start: number; rows: string[][] } | undefined {
  if (PLT_TITLE.test(lines[0] ?? '') && lines.length > PLT_PREAMBLE_LINES)
    return { header: { separator: ',', names: PLT_NAMES }, start: PLT_PREAMBLE_LINES, rows: [] };
  for (const separator of [...SEPARATORS, ' ']) {
    const all = lines.map((text) => (/^\s*[$!]/.test(text) ? [] : (tokenizeRow(text, separator) ?? [])));
    const widths = all.filter(isDataRow).map(({ length }) => length);
    const width = widths.sort((a, b) => a - b)[widths.length >> 1];
    const isRow = (cells: string[]) => cells.length === width && isDataRow(cells);
    const [start, rows] = [all.findIndex(isRow), all.filter(isRow)];
    // The last line of a sample may be cut off.
    const filled = lines.slice(start, -1).filter((text) => text.trim()).length;
    if (start < 0 || rows.length < filled * 0.8 || rows.length * 2 < start) continue;

    const above = all
      .slice(0, start)
      .map((cells, i) => ({ cells: cells[0] === '#' && cells.length > width ? cells.slice(1) : cells, text: lines[i] }))
      .filter(({ cells }) => cells.length === width)
      .slice(-2);
    const units = above.length > 1 && isUnitsRow(above[1].cells, above[0].cells) ? above.pop()?.cells : undefined;
    const { text, cells: names = Array<string>(width).fill('') } = above.at(-1) ?? {};
    return { header: { text, separator, names, units }, start, rows };
  }
  return undefined;
}

/** Lines are a table of tracks if a header names a position, the user numbers one, or the values look like one. */
export function findLayout(lines: string[], options: ReadOptions): Header | undefined {
  for (let count = 1; count <= lines.length; count++) {
    const header = parseHeader(lines.slice(0, count), options);
    if (header) return header;
  }
  const { header, rows = [] } = inferLayout(lines) ?? {};
  if (!header) return undefined;
  const { lat, lon, position, lonlat } = options.columns ?? {};
  const chosen = [lat, lon, position, lonlat].filter((name) => name !== undefined);
  if (chosen.some((name) => /^\d+$/.test(name)) || hasPositionColumns(header.names, options)) return header;
  // With no header, coarse decimals are enough for the refusal to say that one is missing.
  const isDegrees = header.text === undefined ? (cell = '') => /^\s*-?\d{1,3}[.,]\d+\s*$/.test(cell) : looksLikeDegrees;
  const placed = rows.filter(
    (cells) =>
      indexOfLetteredPair(cells) >= 0 ||
      cells.some((cell, i) => looksLikePair(cell) || (isDegrees(cell) && isDegrees(cells[i + 1]))),
  );
  const isLikely = rows.length > 1 && placed.length >= rows.length / 2;
  return isLikely && (header.text === undefined || chosen.length === 0) ? header : undefined;
}
