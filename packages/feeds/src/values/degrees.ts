import { cellNumber, cellText, type TableCell, type TableRow } from './cells.ts';

const DEGREES = /^([NSEW-]?)\s*([\d.,]+)(?:[°º:\s]+([\d.,]+))?(?:['′’:\s]+([\d.,]+))?[°º'′’"″”\s]*([NSEW]?)$/i;
const MAX_DEGREES_LENGTH = 40;

/** An angle may be in decimal degrees, or be written like `51.5 N` or `51°28'39"N`. */
export function parseDegrees(cell: TableCell): number {
  const plain = cellNumber(cell);
  if (!Number.isNaN(plain)) return plain;
  const text = cellText(cell);
  const match = text.length <= MAX_DEGREES_LENGTH && DEGREES.exec(text);
  if (!match) return NaN;
  const [, before, degrees, minutes = '0', seconds = '0', after] = match;
  const size = cellNumber(degrees) + cellNumber(minutes) / 60 + cellNumber(seconds) / 3600;
  return /[SW-]/i.test(before + after) ? -size : size;
}

const HEMISPHERE_PAIRS = [/^(\d[^A-Z]*[NS])[\s,;/]*(\d[^A-Z]*[EW])$/i, /^([NS][^A-Z]*?)[\s,;/]*([EW][^A-Z]*)$/i];
const COMMA_PAIR = /^(-?\d+,\d+)[\s,;/]+(-?\d+,\d+)$/;

/** Hemisphere letters show which coordinate of a cell is the latitude, as in `51°28'39"N 0°27'41"W`. */
export function parseHemispherePair(cell: TableCell): number[] | undefined {
  const text = cellText(cell).slice(0, 2 * MAX_DEGREES_LENGTH);
  return (HEMISPHERE_PAIRS[0].exec(text) ?? HEMISPHERE_PAIRS[1].exec(text))?.slice(1).map(parseDegrees);
}

/** One cell may hold both coordinates, as in `51.5,-0.4`, `51,5; -0,4` or `POINT (-0.4 51.5)`. */
export function parseCoordinatePair(cell: TableCell): number[] {
  const text = cellText(cell).replace(/^SRID=\d+;/i, '');
  const numbers = COMMA_PAIR.exec(text)?.slice(1) ?? text.match(/-?\d+(\.\d+)?(e-?\d+)?/gi) ?? [];
  // Minutes of arc must not be mistaken for the second coordinate.
  return /\d\s*['′’]/.test(text) ? [NaN, NaN] : [cellNumber(numbers[0]), cellNumber(numbers[1])];
}

/** NMEA packs degrees and minutes into one number, in which 5128.65 means 51° 28.65'. */
export const fromNmea = (packed: number) => Math.trunc(packed / 100) + (packed % 100) / 60;

/** A coordinate is within 180 degrees, and has more decimals than most other measurements. */
export const looksLikeDegrees = (cell: TableCell) =>
  /^-?\d{1,3}[.,]\d{3}/.test(cellText(cell)) && Math.abs(cellNumber(cell)) <= 180;

/** A cell such as `51.4775 -0.4614` may hold both coordinates. */
export const looksLikePair = (cell: TableCell) => /^-?\d{1,3}\.\d{3,}[,; ]+-?\d{1,3}\.\d{3,}$/.test(cellText(cell));

/** NMEA's cells `5128.65,N,00027.68,W` need no names. The result is the index of the first, or -1. */
export const indexOfLetteredPair = (cells: TableRow) =>
  cells.findIndex(
    (cell, i) =>
      /^[NS]$/.test(cellText(cells[i + 1])) && /^[EW]$/.test(cellText(cells[i + 3])) && cellNumber(cell) >= 0,
  );
