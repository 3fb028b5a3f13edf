import { analyse } from 'chardet';

export const WESTERN = 'windows-1252';
/** chardet gives these names to the code pages of non-Latin scripts. */
const OTHER_SCRIPTS = /^(windows-125[1356]|ISO-8859-[5-8]|KOI8-R|Shift_JIS|EUC-..|Big5|GB18030)$/;
/** These code pages are tried after chardet's proposals, because it needs more words than a small table has. */
const FALLBACK_CODE_PAGES = ['windows-1251', 'GB18030'];
/** The wrong code page turns words into mojibake: symbols, half-width kana, and capitals in mid-word. */
const MOJIBAKE = /[^\p{L}\p{M}\p{P}\p{Z}\p{ASCII}°№]|[\uff61-\uff9f]|(?![a-z])\p{Ll}\p{Lu}/u;
const CAPITALISED = /(?![A-Z])\p{Lu}(?![a-z])\p{Ll}{3}/u;

export const isHigh = (byte: number) => byte > 0x7f;
// Node 20 takes windows-1252 for Latin-1 unless it is streaming.
export const decode = (bytes: Uint8Array, encoding: string) =>
  new TextDecoder(encoding).decode(bytes, { stream: true });

/** Text whose high bytes are isolated is taken for windows-1252, as a table has too few accents to tell more. */
export function detectCodePage(bytes: Uint8Array): string {
  const high = bytes.filter(isHigh).length;
  const amidHigh = bytes.filter((byte, i) => isHigh(byte) && isHigh(bytes[i - 1]) && isHigh(bytes[i + 1])).length;
  if (amidHigh < high / 5) return WESTERN;
  // Digits and separators would swamp the statistics. Bytes from 0x40 up may be trail bytes of double-byte scripts.
  const words = bytes
    .filter((byte, i) => isHigh(byte) || isHigh(bytes[i - 1]))
    .map((byte) => (byte < 0x40 ? 0x20 : byte));
  // The two Greek code pages are nearly identical, and the Windows one is more common.
  const proposed = analyse(words)
    .map(({ name }) => (name === 'ISO-8859-7' ? 'windows-1253' : name))
    .filter((name) => OTHER_SCRIPTS.test(name));
  const legible = [...proposed, ...FALLBACK_CODE_PAGES].filter((name) => !MOJIBAKE.test(decode(words, name)));
  return legible.find((name) => CAPITALISED.test(decode(words, name))) ?? legible.at(0) ?? proposed.at(0) ?? WESTERN;
}
