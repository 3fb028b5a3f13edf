import { compress, decompress, init } from '@bokuweb/zstd-wasm';
import { type Unzstd, unzstdInJs } from '@datablock/history';

/** Higher zstd levels save only a few percent, and take several times as long. */
const ZSTD_LEVEL = 3;
/** WebAssembly never gives memory back, so a frame that unpacks to more than this is left to JavaScript. */
const MAX_WASM_BYTES = 2 ** 23;
const ZSTD_MAGIC = 0xfd2fb528;

let loading: Promise<void> | undefined;
let isLoaded = false;

export async function loadZstd(): Promise<(bytes: Uint8Array) => Uint8Array> {
  await (loading ??= init());
  isLoaded = true;
  return (bytes) => compress(bytes, ZSTD_LEVEL);
}

/** Once it is loaded, WebAssembly is several times as fast. It trusts a frame's stated size, so that is checked first. */
export const unzstd: Unzstd = (bytes, size) => {
  const stated = statedSizeOf(bytes);
  const isSafe = stated <= MAX_WASM_BYTES && stated === (size ?? stated);
  return isLoaded && isSafe ? decompress(bytes) : unzstdInJs(bytes, size);
};

/** Reads Frame_Content_Size as RFC 8878 places it. A frame with a dictionary, or with no size or a huge one, gives NaN. */
function statedSizeOf(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < 10 || view.getUint32(0, true) !== ZSTD_MAGIC || bytes[4] & 0x0f) return NaN;
  const [sizeFlag, isSingleSegment] = [bytes[4] >> 6, bytes[4] & 0x20];
  const at = isSingleSegment ? 5 : 6;
  if (sizeFlag === 0) return isSingleSegment ? bytes[at] : NaN;
  return sizeFlag === 1 ? view.getUint16(at, true) + 256 : sizeFlag === 2 ? view.getUint32(at, true) : NaN;
}
