/** A cell is a string in a CSV file, and may be any value in a typed format such as Parquet. */
export type TableCell = unknown;
export type TableRow = readonly TableCell[];
export type RowTime = (row: TableRow) => number;

const MAX_NUMBER_LENGTH = 100;
const GROUPED = { ',': /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/, '.': /^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ };
/** A comma or a point that occurs twice is a thousands separator. */
const MILLIONS = /^-?[1-9]\d{0,2}([,.])\d{3}(\1\d{3})+$/;

export function cellText(cell: TableCell): string {
  if (typeof cell === 'string') return cell.trim();
  return typeof cell === 'number' || typeof cell === 'bigint' || typeof cell === 'boolean' ? String(cell) : '';
}

/** A comma or a point is the decimal mark, unless it is the given thousands separator. A non-number gives NaN. */
export function cellNumber(cell: TableCell, thousands?: ',' | '.'): number {
  if (typeof cell === 'number' || typeof cell === 'bigint') return Number(cell);
  if (typeof cell !== 'string' || cell === '') return NaN;
  const short = thousands === '.' ? NaN : parseShortDecimal(cell);
  if (!Number.isNaN(short)) return short;
  const plain = Number(cell);
  if (plain && thousands !== '.') return plain;
  const text = cell.trim();
  if (text === '' || text.length > MAX_NUMBER_LENGTH) return NaN;
  if (thousands && GROUPED[thousands].test(text)) return Number(text.replaceAll(thousands, '').replace(',', '.'));
  if (!Number.isNaN(plain)) return plain;
  if (MILLIONS.test(text)) return Number(text.replace(/[,.]/g, ''));
  const digits = text
    .normalize('NFKC')
    .replace(/^[\u2212\u2013]/, '-')
    .replace(/^(?:\((.+)\)|(.+)-)$/, '-$1$2')
    .replace(/(?<=\d)([ '’](?=\d{3}\b)|\.(?=(\d{3}\.)*\d{3},))/g, '');
  return Number(digits.replace(',', '.'));
}

/** A double holds this many digits exactly, and the powers of ten up to them, so their quotient is rounded rightly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS }, (_, power) => Number(`1e${power}`));

/** Most cells are short decimals, which this fast path reads sooner than `Number` does. Other text gives NaN. */
function parseShortDecimal(text: string): number {
  if (text.length > EXACT_DIGITS) return NaN;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  let digits = 0;
  let point = -1;
  for (let at = start; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === -2 && point < 0 && at > start) point = at;
    else return NaN;
  }
  if (text.length === start) return NaN;
  const size = point < 0 ? digits : digits / POWERS_OF_TEN[text.length - 1 - point];
  return start ? -size : size;
}

export function cellBoolean(cell: TableCell): boolean | undefined {
  const text = cellText(cell);
  if (text === '') return undefined;
  if (/^(true|t|yes|y|-?1)$/i.test(text)) return true;
  return /^(false|f|no|n|0)$/i.test(text) ? false : undefined;
}

/** The quantile ignores values that are not finite, and is NaN if no others remain. */
export function finiteQuantile(values: number[], share: number): number {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted[Math.floor(share * (sorted.length - 1))] ?? NaN;
}
