import { analyse } from 'chardet';
import type { Context, Decoder } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { concat } from './bytes.ts';

const WESTERN = 'windows-1252';
/** Code pages of other scripts than Latin, as chardet names them. */
const OTHER_SCRIPTS = /^(windows-125[1356]|ISO-8859-[5-8]|KOI8-R|Shift_JIS|EUC-..|Big5|GB18030)$/;

const isHigh = (byte: number) => byte > 0x7f;
// Node 20 takes windows-1252 for Latin-1 unless it is streaming.
const decode = (bytes: Uint8Array, encoding: string) => new TextDecoder(encoding).decode(bytes, { stream: true });

/** The start of an input as text, good enough to tell its format. */
export const sampleText = (bytes: Uint8Array, encoding?: string) =>
  decode(bytes, encoding ?? unicodeOf(bytes) ?? (isUtf8(bytes) ? 'utf-8' : WESTERN));

/**
 * Feeds a text decoder from bytes that start with `head`. A file may be plain ASCII for a long way, so its encoding
 * is settled by what follows the first byte that is not.
 */
export function decodeAsText(target: Decoder<string>, head: Uint8Array, context: Context): Decoder<Uint8Array> {
  const stated = context.options.encoding ?? unicodeOf(head) ?? (context.now && (isUtf8(head) ? 'utf-8' : WESTERN));
  let decoder = stated ? new TextDecoder(stated) : undefined;
  const declared = declaredBy(head);
  const ascii = new TextDecoder();
  const held: Uint8Array[] = [];
  let heldSize = 0;

  function settle() {
    const bytes = concat(held.splice(0));
    const sample = bytes.subarray(0, LIMITS.sample);
    const encoding = isUtf8(sample) ? 'utf-8' : (declared ?? codePageOf(sample));
    if (encoding !== 'utf-8' && !declared) context.notice(`text is read as ${encoding}; --encoding changes that`);
    decoder = new TextDecoder(encoding);
    target.push(decoder.decode(bytes, { stream: true }));
  }

  return {
    push(bytes) {
      if (decoder) return target.push(decoder.decode(bytes, { stream: true }));
      let plain = 0;
      if (heldSize === 0) while (plain < bytes.length && !isHigh(bytes[plain])) plain++;
      target.push(ascii.decode(bytes.subarray(0, plain)));
      if (plain === bytes.length) return;
      held.push(bytes.subarray(plain));
      heldSize += bytes.length - plain;
      if (heldSize >= LIMITS.sample) settle();
    },
    end() {
      if (held.length > 0) settle();
      target.end();
    },
  };
}

/** The encoding that a byte-order mark gives, or the zero bytes of UTF-16 without one. */
function unicodeOf([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

/** The code page that an XML file declares. */
function declaredBy(head: Uint8Array): string | undefined {
  const name = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(decode(head.subarray(0, 200), 'utf-8'))?.[1];
  try {
    return name && new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}

/** A few damaged characters do not make it something else. */
function isUtf8(bytes: Uint8Array): boolean {
  const beyondAscii = decode(bytes, 'utf-8').match(/\P{ASCII}/gu) ?? [];
  return beyondAscii.filter((character) => character === '\ufffd').length * 4 <= beyondAscii.length;
}

/** Latin text has its accents one or two at a time, and a table has too few of them to tell its code pages apart. */
function codePageOf(bytes: Uint8Array): string {
  const high = bytes.filter(isHigh).length;
  const amidHigh = bytes.filter((byte, i) => isHigh(byte) && isHigh(bytes[i - 1]) && isHigh(bytes[i + 1])).length;
  if (amidHigh < high / 5) return WESTERN;
  // Figures and separators would drown the words. Double-byte scripts also use the bytes from 0x40 up.
  const words = bytes
    .filter((byte, i) => isHigh(byte) || isHigh(bytes[i - 1]))
    .map((byte) => (byte < 0x40 ? 0x20 : byte));
  return analyse(words).find(({ name }) => OTHER_SCRIPTS.test(name))?.name ?? WESTERN;
}
