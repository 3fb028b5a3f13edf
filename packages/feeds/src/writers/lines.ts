import type { Fix } from '@datablock/core';
import type { Batches } from './fixes.ts';

/** A chunk of output has this many lines: few enough that they die young, which is cheap for the garbage collector. */
const LINES_PER_CHUNK = 1000;

export async function* linesOf(batches: Batches<Fix>, lineOf: (fix: Fix) => string): AsyncGenerator<string[]> {
  for await (const fixes of batches) {
    for (let at = 0; at < fixes.length; at += LINES_PER_CHUNK) yield fixes.slice(at, at + LINES_PER_CHUNK).map(lineOf);
  }
}

/** A fraction of a second is written with the first of these numbers of digits that is exact. */
const DIGITS = [3, 6, 9];

/** The text of the last whole second is cached, because consecutive reports mostly share it. */
let last = { whole: NaN, start: '' };

/** A time is written as ISO 8601 in UTC, with as many digits as it takes to read back the same number. */
export function exactIso(time: number): string {
  const whole = Math.floor(time);
  if (whole !== last.whole) last = { whole, start: new Date(whole * 1000).toISOString().slice(0, -5) };
  const { start } = last;
  if (whole === time) return `${start}Z`;
  const fraction = (digits: number) => (time - whole).toFixed(digits);
  const enough = DIGITS.find((digits) => whole + Number(fraction(digits)) === time) ?? DIGITS[DIGITS.length - 1];
  return `${start}${fraction(enough).slice(1)}Z`;
}
