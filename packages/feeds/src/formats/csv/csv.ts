import { type DecodeContext, type Decoder, type Format, InputError } from '../../decoder/format.ts';
import { LINE_END, splitLines } from '../../input/lines.ts';
import { Table } from '../../table/table.ts';
import {
  findLayout,
  type Header,
  inferLayout,
  isDataRow,
  isUnitsRow,
  MAX_PREAMBLE_LINES,
  parseHeader,
  withoutMarker,
} from './header.ts';
import { tokenizeRow, unescapeFormula } from './tokenizer.ts';

/** A quoted cell may span this many lines. After that its quote counts as a typo, and only its own row is skipped. */
const MAX_CELL_LINES = 20;

/** This format reads delimited text. It does not use csv-parse, which needs Node's Buffer. */
export const csv = {
  name: 'csv',
  recognises: ({ text }, options) =>
    !/^\s*(\{|\[\s*[[{]|<)/.test(text) && findLayout(text.split(LINE_END, MAX_PREAMBLE_LINES), options) !== undefined,
  decodeText: decodeCsv,
} satisfies Format;

function decodeCsv(context: DecodeContext): Decoder<string> {
  const preamble: string[] = [];
  let header: Header | undefined;
  let linesBelow: { text: string; line: number }[] = [];
  let rows: ReturnType<typeof rowParser> | undefined;

  /** A title can look like a header, so a header is accepted only once a row of numbers follows it. */
  function sniffHeader(text: string, line: number) {
    const cells = (header && tokenizeRow(text, header.separator)) ?? [];
    const isRow = isDataRow(cells);
    preamble.push(text);
    const better = isRow ? undefined : parseHeader(preamble, context.options);
    if (better) [header, linesBelow] = [better, []];
    else if (header && !isRow && linesBelow.length === 0 && isUnitsRow(cells, header.names)) header.units = cells;
    else linesBelow.push({ text, line });
    if (isRow || line >= MAX_PREAMBLE_LINES) rows = acceptHeader();
  }

  const shape = () => inferLayout(linesBelow.map(({ text }) => text));

  function acceptHeader() {
    const layout = header ? { header, start: 0 } : shape();
    if (!layout) throw new InputError('no header names a latitude and a longitude (see --columns)');
    const parser = rowParser(layout.header, context);
    for (const { text, line } of linesBelow.slice(layout.start)) parser.push(text, line);
    return parser;
  }

  const lines = splitLines(
    (text, line) => (rows ? rows.push(text, line) : sniffHeader(withoutMarker(text), line)),
    () => (rows ?? acceptHeader()).end(),
  );
  return {
    ...lines,
    push(text) {
      lines.push(text);
      if (!context.now) return;
      if (!rows && !header && shape()) rows = acceptHeader();
      rows?.table.flush();
    },
  };
}

/** The row parser joins and tokenizes the lines below the header, and feeds them to a table. */
function rowParser(header: Header, context: DecodeContext) {
  const table = new Table(header.names, context, { units: header.units });
  /** A row with a line break in a quoted cell is gathered here, with the number of its first line. */
  let openLines: string[] = [];
  let firstOpenLine = 0;

  function push(text: string, line: number) {
    const { separator, names } = header;
    if (openLines.length === 0) {
      // Concatenated files repeat their header.
      if (text === header.text || text.startsWith('# ')) return;
      const cells = tokenizeRow(text, separator);
      if (cells) return table.push(text.includes("'") ? cells.map(unescapeFormula) : cells, line);
      firstOpenLine = line;
    }
    openLines.push(text);
    const cells = tokenizeRow(openLines.join('\n'), separator);
    if (cells?.length === names.length) {
      openLines = [];
      table.push(cells, firstOpenLine);
    } else if (cells || openLines.length > MAX_CELL_LINES) dropOpenRow();
  }

  function end() {
    while (openLines.length > 0) dropOpenRow();
    table.flush();
  }

  function dropOpenRow() {
    const first = firstOpenLine;
    context.skip('a quote is not closed', first);
    for (const [i, text] of openLines.splice(0).entries()) if (i > 0) push(text, first + i);
  }
  return { table, push, end };
}
