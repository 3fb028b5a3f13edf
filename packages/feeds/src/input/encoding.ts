import { analyse } from 'chardet';
import type { DecodeContext, Decoder } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import { concatBytes } from './bytes.ts';

/** A rough guess at the encoding is good enough for sniffing the format. */
export const sampleText = (bytes: Uint8Array, encoding?: string) =>
  decode(bytes, encoding ?? sniffUnicode(bytes) ?? (isUtf8(bytes) ? 'utf-8' : WESTERN));

/**
 * This adapter decodes bytes for a text format. A file may be plain ASCII for a long way, so its encoding is detected
 * from what follows the first non-ASCII byte.
 */
export function decodeAsText(target: Decoder<string>, head: Uint8Array, context: DecodeContext): Decoder<Uint8Array> {
  const stated = context.options.encoding ?? sniffUnicode(head) ?? (context.now && (isUtf8(head) ? 'utf-8' : WESTERN));
  let decoder = stated ? new TextDecoder(stated) : undefined;
  const declared = declaredEncoding(head);
  const ascii = new TextDecoder();
  const pending: Uint8Array[] = [];
  let pendingSize = 0;

  function detectEncoding() {
    const bytes = concatBytes(pending.splice(0));
    const sample = bytes.subarray(0, INPUT_LIMITS.sampleBytes);
    const encoding = isUtf8(sample) ? 'utf-8' : (declared ?? detectCodePage(sample));
    if (encoding !== 'utf-8' && !declared) context.notice(`text is read as ${encoding}; --encoding changes that`);
    decoder = new TextDecoder(encoding);
    pushDecoded(decoder, bytes);
  }

  function pushDecoded(decoder: InstanceType<typeof TextDecoder>, bytes: Uint8Array) {
    const text = decoder.decode(bytes, { stream: true });
    if (!context.now && text.includes('\ufffd')) {
      context.notice(`some characters are damaged, or not ${decoder.encoding}; --encoding names another`);
    }
    target.push(text);
  }

  return {
    push(bytes) {
      if (decoder) return pushDecoded(decoder, bytes);
      let plain = 0;
      if (pendingSize === 0) while (plain < bytes.length && !isHigh(bytes[plain])) plain++;
      target.push(ascii.decode(bytes.subarray(0, plain)));
      if (plain === bytes.length) return;
      pending.push(bytes.subarray(plain));
      pendingSize += bytes.length - plain;
      if (pendingSize >= INPUT_LIMITS.sampleBytes) detectEncoding();
    },
    end() {
      if (pending.length > 0) detectEncoding();
      target.end();
    },
  };
}

/** A byte-order mark gives the encoding. UTF-16 without one is recognised by its zero bytes. */
function sniffUnicode([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

/** An XML declaration may name a code page. */
function declaredEncoding(head: Uint8Array): string | undefined {
  const name = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(decode(head.subarray(0, 200), 'utf-8'))?.[1];
  try {
    return name && new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}

/** Text still counts as UTF-8 if at most a quarter of its non-ASCII characters are damaged. */
function isUtf8(bytes: Uint8Array): boolean {
  const beyondAscii = decode(bytes, 'utf-8').match(/\P{ASCII}/gu) ?? [];
  return beyondAscii.filter((character) => character === '\ufffd').length * 4 <= beyondAscii.length;
}

const WESTERN = 'windows-1252';
/** chardet gives these names to the code pages of non-Latin scripts. */
const OTHER_SCRIPTS = /^(windows-125[1356]|ISO-8859-[5-8]|KOI8-R|Shift_JIS|EUC-..|Big5|GB18030)$/;
/** These code pages are tried after chardet's proposals, because it needs more words than a small table has. */
const FALLBACK_CODE_PAGES = ['windows-1251', 'GB18030'];
/** The wrong code page turns words into mojibake: symbols, half-width kana, and capitals in mid-word. */
const MOJIBAKE = /[^\p{L}\p{M}\p{P}\p{Z}\p{ASCII}°№]|[\uff61-\uff9f]|(?![a-z])\p{Ll}\p{Lu}/u;
const CAPITALISED = /(?![A-Z])\p{Lu}(?![a-z])\p{Ll}{3}/u;

const isHigh = (byte: number) => byte > 0x7f;
// Node 20 takes windows-1252 for Latin-1 unless it is streaming.
const decode = (bytes: Uint8Array, encoding: string) => new TextDecoder(encoding).decode(bytes, { stream: true });

/** Text whose high bytes are isolated is taken for windows-1252, as a table has too few accents to tell more. */
function detectCodePage(bytes: Uint8Array): string {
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
