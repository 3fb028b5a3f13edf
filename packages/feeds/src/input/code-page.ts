import { analyse } from 'chardet';

export const WESTERN = 'windows-1252';
/** Code pages of other scripts than Latin, as chardet names them. */
const OTHER_SCRIPTS = /^(windows-125[1356]|ISO-8859-[5-8]|KOI8-R|Shift_JIS|EUC-..|Big5|GB18030)$/;
/** Tried after those that chardet proposes, which needs more words than a small table has. */
const COMMON = ['windows-1251', 'GB18030'];
/** What the wrong code page makes of words: symbols, half-width kana, and capitals within them. */
const GARBLED = /[^\p{L}\p{M}\p{P}\p{Z}\p{ASCII}°№]|[\uff61-\uff9f]|(?![a-z])\p{Ll}\p{Lu}/u;
const CAPITALISED = /(?![A-Z])\p{Lu}(?![a-z])\p{Ll}{3}/u;

export const isHigh = (byte: number) => byte > 0x7f;
// Node 20 takes windows-1252 for Latin-1 unless it is streaming.
export const decode = (bytes: Uint8Array, encoding: string) =>
  new TextDecoder(encoding).decode(bytes, { stream: true });

/** Latin text has its accents one or two at a time, and a table has too few of them to tell its code pages apart. */
export function codePageOf(bytes: Uint8Array): string {
  const high = bytes.filter(isHigh).length;
  const amidHigh = bytes.filter((byte, i) => isHigh(byte) && isHigh(bytes[i - 1]) && isHigh(bytes[i + 1])).length;
  if (amidHigh < high / 5) return WESTERN;
  // Figures and separators would drown the words. Double-byte scripts also use the bytes from 0x40 up.
  const words = bytes
    .filter((byte, i) => isHigh(byte) || isHigh(bytes[i - 1]))
    .map((byte) => (byte < 0x40 ? 0x20 : byte));
  // The two Greek code pages are all but the same, and that of Windows is the common one.
  const proposed = analyse(words)
    .map(({ name }) => (name === 'ISO-8859-7' ? 'windows-1253' : name))
    .filter((name) => OTHER_SCRIPTS.test(name));
  const legible = [...proposed, ...COMMON].filter((name) => !GARBLED.test(decode(words, name)));
  return legible.find((name) => CAPITALISED.test(decode(words, name))) ?? legible.at(0) ?? proposed.at(0) ?? WESTERN;
}
