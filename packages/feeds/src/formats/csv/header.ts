import type { ReadOptions } from '../../format.ts';
import { hasPositionColumns } from '../../table/columns.ts';
import { parseUnit } from '../../table/units.ts';
import { tokenizeRow } from './cells.ts';

const SEPARATORS = ['\t', ';', ',', '|'];
/** Titles and comments may take up this many lines above the header. */
export const MAX_PREAMBLE_LINES = 100;

export interface Header {
  text: string;
  separator: string;
  names: string[];
}

export function parseHeader(text: string, options: ReadOptions): Header | undefined {
  return SEPARATORS.map((separator) => ({ text, separator, names: tokenizeRow(text, separator) ?? [] }))
    .sort((a, b) => b.names.length - a.names.length)
    .find(({ names }) => names.length > 1 && hasPositionColumns(names, options));
}

/** A title can look like a header, so the sniffer accepts a header only once a row of numbers follows it. */
export class HeaderSniffer {
  header?: Header;
  linesBelow: { text: string; line: number }[] = [];

  constructor(private readonly options: ReadOptions) {}

  /** The result is true once the search for the header is over. */
  push(text: string, line: number): boolean {
    const cells = (this.header && tokenizeRow(text, this.header.separator)) ?? [];
    const isRow = cells.filter((cell) => /^\s*(-?\d|POINT)/.test(cell)).length >= 2;
    const better = isRow ? undefined : parseHeader(text, this.options);
    if (better) [this.header, this.linesBelow] = [better, []];
    else if (isRow || !this.readUnitsLine(cells)) this.linesBelow.push({ text, line });
    return isRow || line >= MAX_PREAMBLE_LINES;
  }

  /** The line below the header may give the columns' units, which are then appended to their names. */
  private readUnitsLine(cells: string[]): boolean {
    const { header } = this;
    if (cells.length !== header?.names.length || this.linesBelow.length > 0) return false;
    const spellings = cells.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, ''));
    if (!spellings.some((spelling) => spelling.startsWith('deg') || parseUnit(spelling))) return false;
    if (cells.some((cell) => /\d\d/.test(cell))) return false;
    header.names = header.names.map((name, i) => (parseUnit(spellings[i]) ? `${name} ${cells[i]}` : name));
    return true;
  }
}
