import { numberIn, textOf, type Cell } from './cells.ts';

const DEGREES = /^([NSEW-]?)\s*([\d.,]+)(?:[°º:\s]+([\d.,]+))?(?:['′’:\s]+([\d.,]+))?[°º'′’"″”\s]*([NSEW]?)$/i;
const LONGEST_DEGREES = 40;

/** An angle may be in decimal degrees, or be written like `51.5 N` or `51°28'39"N`. */
export function degreesIn(cell: Cell): number {
  const plain = numberIn(cell);
  if (!Number.isNaN(plain)) return plain;
  const text = textOf(cell);
  const match = text.length <= LONGEST_DEGREES && DEGREES.exec(text);
  if (!match) return NaN;
  const [, before, degrees, minutes = '0', seconds = '0', after] = match;
  const size = numberIn(degrees) + numberIn(minutes) / 60 + numberIn(seconds) / 3600;
  return /[SW-]/i.test(before + after) ? -size : size;
}

const LETTERED_PAIRS = [/^(\d[^A-Z]*[NS])[\s,;/]*(\d[^A-Z]*[EW])$/i, /^([NS][^A-Z]*?)[\s,;/]*([EW][^A-Z]*)$/i];
const COMMA_PAIR = /^(-?\d+,\d+)[\s,;/]+(-?\d+,\d+)$/;

/** Hemisphere letters show which coordinate of a cell is the latitude, as in `51°28'39"N 0°27'41"W`. */
export function letteredPairIn(cell: Cell): number[] | undefined {
  const text = textOf(cell).slice(0, 2 * LONGEST_DEGREES);
  return (LETTERED_PAIRS[0].exec(text) ?? LETTERED_PAIRS[1].exec(text))?.slice(1).map(degreesIn);
}

/** One cell may hold both coordinates, as in `51.5,-0.4`, `51,5; -0,4` or `POINT (-0.4 51.5)`. */
export function pairIn(cell: Cell): number[] {
  const text = textOf(cell).replace(/^SRID=\d+;/i, '');
  const numbers = COMMA_PAIR.exec(text)?.slice(1) ?? text.match(/-?\d+(\.\d+)?(e-?\d+)?/gi) ?? [];
  // Minutes of arc must not be mistaken for the second coordinate.
  return /\d\s*['′’]/.test(text) ? [NaN, NaN] : [numberIn(numbers[0]), numberIn(numbers[1])];
}

/** NMEA packs degrees and minutes into one number, in which 5128.65 means 51° 28.65'. */
export const fromNmea = (packed: number) => Math.trunc(packed / 100) + (packed % 100) / 60;
