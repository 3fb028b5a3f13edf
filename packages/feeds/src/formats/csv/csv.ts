import { InputError, type DecodeContext, type Format } from '../../format.ts';
import { LINE_END, splitLines } from '../../input/lines.ts';
import { Table } from '../../table/table.ts';
import { tokenizeRow, unescapeFormula } from './cells.ts';
import { parseHeader, HeaderSniffer, MAX_PREAMBLE_LINES, type Header } from './header.ts';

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
  private openLines: string[] = [];
  private firstOpenLine = 0;

  constructor(
    private readonly header: Header,
    private readonly context: DecodeContext,
  ) {
    this.table = new Table(header.names, context);
  }

  push(text: string, line: number) {
    const { separator, names } = this.header;
    if (this.openLines.length === 0) {
      // Concatenated files repeat their header.
      if (text === this.header.text || text.startsWith('# ')) return;
      const cells = tokenizeRow(text, separator);
      if (cells) return this.table.push(text.includes("'") ? cells.map(unescapeFormula) : cells, line);
      this.firstOpenLine = line;
    }
    this.openLines.push(text);
    const cells = tokenizeRow(this.openLines.join('\n'), separator);
    if (cells?.length === names.length) {
      this.openLines = [];
      this.table.push(cells, this.firstOpenLine);
    } else if (cells || this.openLines.length > MAX_CELL_LINES) this.dropOpenRow();
  }

  end() {
    while (this.openLines.length > 0) this.dropOpenRow();
    this.table.flush();
  }

  private dropOpenRow() {
    const first = this.firstOpenLine;
    this.context.skip('a quote is not closed', first);
    for (const [i, text] of this.openLines.splice(0).entries()) if (i > 0) this.push(text, first + i);
  }
}
