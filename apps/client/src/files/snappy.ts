/** This module replaces `hysnappy` in the page, whose Content-Security-Policy allows no WebAssembly. */
import { snappyUncompress as uncompressInto } from 'hyparquet';

export function snappyUncompress(input: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  uncompressInto(input, output);
  return output;
}

export const snappyUncompressor = () => snappyUncompress;
