import { type DecodeContext, type Format, InputError, type ReadOptions } from '../../decoder/format.ts';
import { LINE_END, splitLines } from '../../input/lines.ts';
import { hasPositionColumns } from '../../table/columns.ts';
import { Table } from '../../table/table.ts';
import { parseUnit } from '../../values/units.ts';
import { tokenizeRow, unescapeFormula } from './tokenizer.ts';

/** A quoted cell may span this many lines. After that its quote counts as a typo, and only its own row is skipped. */
const MAX_CELL_LINES = 20;

/** This format reads delimited text with a header. It does not use csv-parse, which needs Node's Buffer. */
export const csv: Format = {
  name: 'csv',
  recognises: ({ text }, options) =>
    !/^\s*(\{|\[\s*[[{]|<)/.test(text) &&
    text.split(LINE_END, MAX_PREAMBLE_LINES).some((line) => parseHeader(line, options)),
  decodeText(context) {
    let rows: RowParser | undefined;
    const sniffer = new HeaderSniffer(context.options);
    function begin() {
      if (!sniffer.header) throw new InputError('no header names a latitude and a longitude (see --columns)');
      const parser = new RowParser(sniffer.header, context);
      for (const { text, line } of sniffer.linesBelow) parser.push(text, line);
      return parser;
    }
    const lines = splitLines((text, line) => {
      if (rows) rows.push(text, line);
      else if (sniffer.push(text, line)) rows = begin();
    });
    return {
      push(text) {
        lines.push(text);
        if (context.now) rows?.table.flush();
      },
      end() {
        lines.end();
        (rows ?? begin()).end();
      },
    };
  },
};

/** The row parser joins and tokenizes the lines below the header, and feeds them to a table. */
class RowParser {
  readonly table: Table;
  /** A row with a line break in a quoted cell is gathered here, with the number of its first line. */
  #openLines: string[] = [];
  #firstOpenLine = 0;
  readonly #header: Header;
  readonly #context: DecodeContext;

  constructor(header: Header, context: DecodeContext) {
    this.#header = header;
    this.#context = context;
    this.table = new Table(header.names, context);
  }

  push(text: string, line: number) {
    const { separator, names } = this.#header;
    if (this.#openLines.length === 0) {
      // Concatenated files repeat their header.
      if (text === this.#header.text || text.startsWith('# ')) return;
      const cells = tokenizeRow(text, separator);
      if (cells) return this.table.push(text.includes("'") ? cells.map(unescapeFormula) : cells, line);
      this.#firstOpenLine = line;
    }
    this.#openLines.push(text);
    const cells = tokenizeRow(this.#openLines.join('\n'), separator);
    if (cells?.length === names.length) {
      this.#openLines = [];
      this.table.push(cells, this.#firstOpenLine);
    } else if (cells || this.#openLines.length > MAX_CELL_LINES) this.#dropOpenRow();
  }

  end() {
    while (this.#openLines.length > 0) this.#dropOpenRow();
    this.table.flush();
  }

  #dropOpenRow() {
    const first = this.#firstOpenLine;
    this.#context.skip('a quote is not closed', first);
    for (const [i, text] of this.#openLines.splice(0).entries()) if (i > 0) this.push(text, first + i);
  }
}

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
  readonly #options: ReadOptions;

  constructor(options: ReadOptions) {
    this.#options = options;
  }

  /** The result is true once the search for the header is over. */
  push(text: string, line: number): boolean {
    const cells = (this.header && tokenizeRow(text, this.header.separator)) ?? [];
    const isRow = cells.filter((cell) => /^\s*(-?\d|POINT)/.test(cell)).length >= 2;
    const better = isRow ? undefined : parseHeader(text, this.#options);
    if (better) [this.header, this.linesBelow] = [better, []];
    else if (isRow || !this.#readUnitsLine(cells)) this.linesBelow.push({ text, line });
    return isRow || line >= MAX_PREAMBLE_LINES;
  }

  /** The line below the header may give the columns' units, which are then appended to their names. */
  #readUnitsLine(cells: string[]): boolean {
    const header = this.header;
    if (cells.length !== header?.names.length || this.linesBelow.length > 0) return false;
    const spellings = cells.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, ''));
    if (!spellings.some((spelling) => spelling.startsWith('deg') || parseUnit(spelling))) return false;
    if (cells.some((cell) => /\d\d/.test(cell))) return false;
    header.names = header.names.map((name, i) => (parseUnit(spellings[i]) ? `${name} ${cells[i]}` : name));
    return true;
  }
}
