import { type DecodeContext, type Decoder, type Format, InputError, type ReadOptions } from '../../decoder/format.ts';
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
  decodeText: decodeCsv,
};

function decodeCsv(context: DecodeContext): Decoder<string> {
  let header: Header | undefined;
  let linesBelow: { text: string; line: number }[] = [];
  let rows: ReturnType<typeof rowParser> | undefined;

  /** A title can look like a header, so a header is accepted only once a row of numbers follows it. */
  function sniffHeader(text: string, line: number) {
    const cells = (header && tokenizeRow(text, header.separator)) ?? [];
    const isRow = cells.filter((cell) => /^\s*(-?\d|POINT)/.test(cell)).length >= 2;
    const better = isRow ? undefined : parseHeader(text, context.options);
    if (better) [header, linesBelow] = [better, []];
    else if (isRow || !header || linesBelow.length > 0 || !readUnitsLine(header, cells))
      linesBelow.push({ text, line });
    if (isRow || line >= MAX_PREAMBLE_LINES) rows = acceptHeader();
  }

  function acceptHeader() {
    if (!header) throw new InputError('no header names a latitude and a longitude (see --columns)');
    const parser = rowParser(header, context);
    for (const { text, line } of linesBelow) parser.push(text, line);
    return parser;
  }

  const lines = splitLines(
    (text, line) => (rows ? rows.push(text, line) : sniffHeader(text, line)),
    () => (rows ?? acceptHeader()).end(),
  );
  return {
    ...lines,
    push(text) {
      lines.push(text);
      if (context.now) rows?.table.flush();
    },
  };
}

/** The row parser joins and tokenizes the lines below the header, and feeds them to a table. */
function rowParser(header: Header, context: DecodeContext) {
  const table = new Table(header.names, context);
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

const SEPARATORS = ['\t', ';', ',', '|'];
/** Titles and comments may take up this many lines above the header. */
const MAX_PREAMBLE_LINES = 100;

interface Header {
  text: string;
  separator: string;
  names: string[];
}

function parseHeader(text: string, options: ReadOptions): Header | undefined {
  return SEPARATORS.map((separator) => ({ text, separator, names: tokenizeRow(text, separator) ?? [] }))
    .sort((a, b) => b.names.length - a.names.length)
    .find(({ names }) => names.length > 1 && hasPositionColumns(names, options));
}

/** The line below the header may give the columns' units. If it does, they are appended to the header's names. */
function readUnitsLine(header: Header, cells: string[]): boolean {
  if (cells.length !== header.names.length || cells.some((cell) => /\d\d/.test(cell))) return false;
  const spellings = cells.map((cell) => cell.toLowerCase().replace(/[^a-z]/g, ''));
  if (!spellings.some((spelling) => spelling.startsWith('deg') || parseUnit(spelling))) return false;
  header.names = header.names.map((name, i) => (parseUnit(spellings[i]) ? `${name} ${cells[i]}` : name));
  return true;
}
