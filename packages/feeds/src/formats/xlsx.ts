import { unzipSync } from 'fflate';
import { type DecodeContext, type Format, InputError, quote } from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';
import { parseXml } from '../input/xml.ts';
import { ColumnSet } from '../table/columns.ts';
import { DAY_SECONDS, SPREADSHEET_1970 } from '../values/time.ts';
import { csv } from './csv/csv.ts';
import { findLayout, MAX_PREAMBLE_LINES } from './csv/header.ts';

const CHUNK_BYTES = 256 * 1024;
const MAX_SHEET_ROWS = 2 ** 20;
/** Old workbooks from a Mac count their days from 1904, which is this many days later. */
const DAYS_TO_1904 = 1462;
/** ECMA-376 gives its built-in formats of dates and times these numbers. */
const DATE_FORMAT_ID = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

interface Workbook {
  parts: Partial<Record<string, Uint8Array>>;
  sheets: { name: string; path: string }[];
  strings: string[];
  /** A cell's style shows whether its number is a date. */
  isDateStyle: boolean[];
  day1970: number;
}

/**
 * A workbook's sheets are streamed as tab-separated lines, and read as CSV is. The libraries for workbooks would hold
 * every cell of a sheet in memory, and bring a second XML parser.
 */
export const xlsx: Format = {
  name: 'xlsx',
  recognises: ({ text }) => /^PK\p{Cc}{2}/u.test(text) && /\[Content_Types\]\.xml|_rels\/|docProps\/|xl\//.test(text),
  async *decodeFile(file, context) {
    if (file.byteLength > INPUT_LIMITS.bufferedBytes) throw tooLarge();
    const workbook = openWorkbook(new Uint8Array(await file.slice(0)), context);
    const sheets = chooseSheets(workbook, context);
    for (const { name, path } of sheets) {
      // Where each sheet is one target's track, the sheet's name is its id.
      const table = csv.decodeText(sheets.length > 1 ? { ...context, name } : context);
      yield* readSheet(workbook, path, context, (line) => table.push(`${line}\n`));
      table.end();
    }
  },
};

const tooLarge = () =>
  new InputError(
    `the workbook unpacks to over ${formatMegabytes(INPUT_LIMITS.bufferedBytes)}, or too many times its size; save it as CSV`,
  );

function unzip(bytes: Uint8Array): Workbook['parts'] {
  const { inflatedBytes, compressionRatio, bufferedBytes } = INPUT_LIMITS;
  let room = Math.min(bufferedBytes, Math.max(inflatedBytes, bytes.length * compressionRatio));
  try {
    return unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (!/^xl\/(worksheets\/|_rels\/)?[^/]+\.(xml|rels)$/.test(name)) return false;
        if ((room -= originalSize) < 0) throw tooLarge();
        return true;
      },
    });
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError('it is a workbook or a document that is damaged or cut off');
  }
}

type OnElement = Parameters<typeof parseXml>[1]['close'];

/** The generator yields after each chunk of the part. */
function* parsePart(part: Uint8Array | undefined, context: DecodeContext, close: OnElement) {
  if (!part) return;
  const [parser, decoder] = [parseXml(context, { open() {}, close, end() {} }), new TextDecoder()];
  for (let at = 0; at < part.length; at += CHUNK_BYTES)
    yield parser.push(decoder.decode(part.subarray(at, at + CHUNK_BYTES), { stream: true }));
  parser.end();
}

function openWorkbook(bytes: Uint8Array, context: DecodeContext): Workbook {
  const parts = unzip(bytes);
  if (!parts['xl/workbook.xml'])
    throw new InputError('it is a workbook or a document, but not .xlsx; save its table as CSV');
  const workbook: Workbook = { parts, sheets: [], strings: [], isDateStyle: [], day1970: SPREADSHEET_1970 };
  const parse = (name: string, close: OnElement) => Array.from(parsePart(parts[`xl/${name}`], context, close));

  const paths = new Map<string | undefined, string>();
  parse('_rels/workbook.xml.rels', ({ attributes: { Id, Target = '' } }) =>
    paths.set(Id, Target.replace(/^(\/?xl\/)?/, 'xl/')),
  );
  parse('workbook.xml', ({ name, attributes }) => {
    if (name === 'workbookpr' && /1|true/.test(attributes.date1904 ?? '')) workbook.day1970 -= DAYS_TO_1904;
    const path = paths.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
    if (name === 'sheet' && path && !workbook.sheets.some((sheet) => sheet.path === path))
      workbook.sheets.push({ name: attributes.name ?? '', path });
  });

  const isDateFormat = new Map<string, boolean>();
  parse('styles.xml', ({ name, parent, attributes: { numFmtId = '', formatCode = '' } }) => {
    // Quoted text, colours and escaped characters are not part of a format's pattern.
    if (name === 'numfmt')
      isDateFormat.set(numFmtId, /[ymdhs]/i.test(formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_]./g, '')));
    if (parent?.name === 'cellxfs')
      workbook.isDateStyle.push(isDateFormat.get(numFmtId) ?? DATE_FORMAT_ID.test(numFmtId));
  });

  let runs = '';
  parse('sharedStrings.xml', ({ name, parent }, text) => {
    // An `rPh` element holds the pronunciation of Japanese text.
    if (name === 't' && parent?.name !== 'rph') runs += text;
    if (name !== 'si') return;
    workbook.strings.push(runs);
    runs = '';
  });
  return workbook;
}

/** The first sheet of timed positions is read, and so is each other sheet that has the same columns. */
function chooseSheets(workbook: Workbook, context: DecodeContext) {
  const sheets = workbook.sheets.map((sheet) => {
    const lines: string[] = [];
    const chunks = readSheet(workbook, sheet.path, context, (line) => lines.push(line));
    while (lines.length < MAX_PREAMBLE_LINES && !chunks.next().done);
    const names = findLayout(lines.slice(0, MAX_PREAMBLE_LINES), context.options)?.names;
    const columns = new ColumnSet(names ?? [], context.options);
    const isTimed = columns.candidates('time').length + columns.candidates('date').length > 0;
    return { ...sheet, isEmpty: lines.length === 0, header: names?.join('\t').trimEnd(), isTimed };
  });
  const filled = sheets.filter(({ isEmpty }) => !isEmpty);
  const first =
    filled.find(({ isTimed }) => isTimed) ?? filled.find(({ header }) => header !== undefined) ?? filled.at(0);
  if (!first) throw new InputError('it is an empty workbook');
  const chosen = filled.filter((sheet) => sheet === first || (first.header && sheet.header === first.header));
  const others = filled.filter((sheet) => !chosen.includes(sheet)).map(({ name }) => quote(name));
  if (others.length > 0)
    context.notice(
      `left out the sheets whose columns differ from ${quote(first.name)}: ${others.slice(0, 10).join(', ')}`,
    );
  return chosen;
}

/** Empty rows give empty lines, so that a message's line number is the row's. */
function readSheet(workbook: Workbook, path: string, context: DecodeContext, onLine: (line: string) => void) {
  let cells: string[] = [];
  let [value, width, lines] = ['', 0, 0];
  return parsePart(workbook.parts[path], context, ({ name, parent, attributes }, text) => {
    if (name === 'v' || (name === 't' && parent?.name !== 'rph')) value += text;
    else if (name === 'c') {
      const index = attributes.r ? columnIndex(attributes.r) : cells.length;
      const cell = value && cellOf(workbook, value, attributes.t, attributes.s).slice(0, 1000).replace(/\s/g, ' ');
      if (index < INPUT_LIMITS.columns && (cell || !attributes.r))
        cells[index] = cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
      value = '';
    } else if (name === 'row' && cells.length > 0) {
      while (++lines < Math.min(Number(attributes.r), MAX_SHEET_ROWS)) onLine('');
      cells.length = width = Math.max(width, cells.length);
      onLine(cells.join('\t'));
      cells = [];
    }
  });
}

/** A reference such as `AB12` starts with its column, in base 26. */
const columnIndex = (reference: string) =>
  [...(/^[A-Z]{1,3}/.exec(reference)?.[0] ?? 'A')].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;

function cellOf({ strings, isDateStyle, day1970 }: Workbook, value: string, type = 'n', style = '0'): string {
  if (type === 's') return strings[+value] ?? '';
  if (type === 'e') return '';
  if (type !== 'n') return value;
  const days = Number(value);
  // A workbook has no zones, so a date is written without one. A date of less than a day is a time of day.
  const iso = isDateStyle[+style] && new Date(Math.round((days - day1970) * DAY_SECONDS * 1000)).toJSON();
  return iso ? iso.slice(days < 1 ? 11 : 0, -1).replace('.000', '') : String(days);
}
