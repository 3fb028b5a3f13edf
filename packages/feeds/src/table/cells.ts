/** Text from a CSV file, or whatever a typed format holds. */
export type Cell = unknown;
export type Row = readonly Cell[];

const LONGEST_NUMBER = 100;
const GROUPED = { ',': /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/, '.': /^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ };
/** A mark that comes twice is no decimal one. */
const MILLIONS = /^-?[1-9]\d{0,2}([,.])\d{3}(\1\d{3})+$/;

export function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell.trim();
  return typeof cell === 'number' || typeof cell === 'bigint' || typeof cell === 'boolean' ? String(cell) : '';
}

/** NaN for anything but a number. Either mark is the decimal one, unless it is the one that `groups` thousands. */
export function numberIn(cell: Cell, groups?: ',' | '.'): number {
  if (typeof cell === 'number' || typeof cell === 'bigint') return Number(cell);
  if (typeof cell !== 'string' || cell === '') return NaN;
  const plain = Number(cell);
  if (plain && groups !== '.') return plain;
  const text = cell.trim();
  if (text === '' || text.length > LONGEST_NUMBER) return NaN;
  if (groups && GROUPED[groups].test(text)) return Number(text.replaceAll(groups, '').replace(',', '.'));
  if (!Number.isNaN(plain)) return plain;
  if (MILLIONS.test(text)) return Number(text.replace(/[,.]/g, ''));
  const digits = text
    .normalize('NFKC')
    .replace(/^[\u2212\u2013]/, '-')
    .replace(/^(?:\((.+)\)|(.+)-)$/, '-$1$2')
    .replace(/(?<=\d)([ '’](?=\d{3}\b)|\.(?=(\d{3}\.)*\d{3},))/g, '');
  return Number(digits.replace(',', '.'));
}

export function booleanIn(cell: Cell): boolean | undefined {
  const text = textOf(cell);
  if (text === '') return undefined;
  if (/^(true|t|yes|y|-?1)$/i.test(text)) return true;
  return /^(false|f|no|n|0)$/i.test(text) ? false : undefined;
}

/** The value that this share of the numbers does not exceed; NaN if there are none. */
export function quantile(values: number[], share: number): number {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted[Math.floor(share * (sorted.length - 1))] ?? NaN;
}
