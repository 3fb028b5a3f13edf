import type { ReadOptions } from '../../format.ts';
import { hasPosition } from '../../table/columns.ts';
import { unitCalled } from '../../table/units.ts';
import { splitCells } from './cells.ts';

const SEPARATORS = ['\t', ';', ',', '|'];
/** Lines of title and comment that may stand above the header. */
export const TITLE_LINES = 100;

export interface Header {
  text: string;
  separator: string;
  names: string[];
}

export function headerOf(text: string, options: ReadOptions): Header | undefined {
  return SEPARATORS.map((separator) => ({ text, separator, names: splitCells(text, separator) ?? [] }))
    .sort((a, b) => b.names.length - a.names.length)
    .find(({ names }) => names.length > 1 && hasPosition(names, options));
}

/** Finds the header among a file's first lines. A title may look like one, so only a row of figures below it settles that. */
export class HeaderSearch {
  header?: Header;
  /** The lines since the header. */
  below: { text: string; line: number }[] = [];

  constructor(private readonly options: ReadOptions) {}

  /** Returns whether the search is over. */
  push(text: string, line: number): boolean {
    const cells = (this.header && splitCells(text, this.header.separator)) ?? [];
    const isRow = cells.filter((cell) => /^\s*(-?\d|POINT)/.test(cell)).length >= 2;
    const better = isRow ? undefined : headerOf(text, this.options);
    if (better) [this.header, this.below] = [better, []];
    else if (isRow || !this.takeUnits(cells)) this.below.push({ text, line });
    return isRow || line >= TITLE_LINES;
  }

  /** A second line of the header may give the units. */
  private takeUnits(cells: string[]): boolean {
    const { header } = this;
    if (cells.length !== header?.names.length || this.below.length > 0) return false;
    const spellings = cells.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, ''));
    if (!spellings.some((spelling) => spelling.startsWith('deg') || unitCalled(spelling))) return false;
    if (cells.some((cell) => /\d\d/.test(cell))) return false;
    header.names = header.names.map((name, i) => (unitCalled(spellings[i]) ? `${name} ${cells[i]}` : name));
    return true;
  }
}
