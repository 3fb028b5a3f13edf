import { InputError, type Context, type Format } from '../../format.ts';
import { LINE_END, splitLines } from '../../input/lines.ts';
import { Table } from '../../table/table.ts';
import { splitCells, withoutApostrophe } from './cells.ts';
import { headerOf, HeaderSearch, TITLE_LINES, type Header } from './header.ts';

/** A quoted cell may span this many lines. After that its quote counts as a typo, and only its own row is skipped. */
const CELL_LINES = 20;

/** This format reads delimited text with a header. It does not use csv-parse, which needs Node's Buffer. */
export const csv: Format = {
  name: 'csv',
  recognises: ({ text }, options) =>
    !/^\s*(\{|\[\s*[[{]|<)/.test(text) && text.split(LINE_END, TITLE_LINES).some((line) => headerOf(line, options)),
  decodeText(context) {
    let rows: Rows | undefined;
    const search = new HeaderSearch(context.options);
    function begin() {
      if (!search.header) throw new InputError('no header names a latitude and a longitude (see --columns)');
      const begun = new Rows(search.header, context);
      for (const { text, line } of search.below) begun.push(text, line);
      return begun;
    }
    const lines = splitLines((text, line) => {
      if (rows) rows.push(text, line);
      else if (search.push(text, line)) rows = begin();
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
class Rows {
  readonly table: Table;
  /** A row with a line break in a quoted cell is gathered here, with the number of its first line. */
  private open: string[] = [];
  private openLine = 0;

  constructor(
    private readonly header: Header,
    private readonly context: Context,
  ) {
    this.table = new Table(header.names, context);
  }

  push(text: string, line: number) {
    const { separator, names } = this.header;
    if (this.open.length === 0) {
      // Concatenated files repeat their header.
      if (text === this.header.text || text.startsWith('# ')) return;
      const cells = splitCells(text, separator);
      if (cells) return this.table.push(text.includes("'") ? cells.map(withoutApostrophe) : cells, line);
      this.openLine = line;
    }
    this.open.push(text);
    const cells = splitCells(this.open.join('\n'), separator);
    if (cells?.length === names.length) {
      this.open = [];
      this.table.push(cells, this.openLine);
    } else if (cells || this.open.length > CELL_LINES) this.dropOpenRow();
  }

  end() {
    while (this.open.length > 0) this.dropOpenRow();
    this.table.flush();
  }

  private dropOpenRow() {
    const first = this.openLine;
    this.context.skip('a quote is not closed', first);
    for (const [i, text] of this.open.splice(0).entries()) if (i > 0) this.push(text, first + i);
  }
}
