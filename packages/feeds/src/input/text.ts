import type { DecodeContext, StreamDecoder } from '../format.ts';
import { INPUT_LIMITS } from '../limits.ts';
import { concatBytes } from './bytes.ts';
import { detectCodePage, decode, isHigh, WESTERN } from './code-page.ts';

/** A rough guess at the encoding is good enough for sniffing the format. */
export const sampleText = (bytes: Uint8Array, encoding?: string) =>
  decode(bytes, encoding ?? sniffUnicode(bytes) ?? (isUtf8(bytes) ? 'utf-8' : WESTERN));

/**
 * This adapter decodes bytes for a text format. A file may be plain ASCII for a long way, so its encoding is detected
 * from what follows the first non-ASCII byte.
 */
export function decodeAsText(
  target: StreamDecoder<string>,
  head: Uint8Array,
  context: DecodeContext,
): StreamDecoder<Uint8Array> {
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
