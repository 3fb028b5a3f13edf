/** Digits of a second, tried in turn. */
const DIGITS = [3, 6, 9];

/** Reports in time order share their second with many others. */
let last = { whole: NaN, start: '' };

/** ISO 8601 in UTC, with as many digits of a second as it takes to read back the same number. */
export function exactIso(time: number): string {
  const whole = Math.floor(time);
  if (whole !== last.whole) last = { whole, start: new Date(whole * 1000).toISOString().slice(0, -5) };
  const { start } = last;
  if (whole === time) return `${start}Z`;
  const fraction = (digits: number) => (time - whole).toFixed(digits);
  const enough = DIGITS.find((digits) => whole + Number(fraction(digits)) === time) ?? DIGITS[DIGITS.length - 1];
  return `${start}${fraction(enough).slice(1)}Z`;
}
