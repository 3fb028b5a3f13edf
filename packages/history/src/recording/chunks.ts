/** A segment's chunks are found and read one by one here, because MCAP's own readers stop at the first damage. */
import { crc32 } from '@foxglove/crc';
import { Opcode } from '@mcap/core';
import { decompress } from 'fzstd';
import { type Block, unpackBlock } from './block.ts';

/** The MCAP specification puts fields at these offsets in a zstd chunk record and in a message record. */
const CHUNK = { size: 25, crc: 33, compression: 37, packedSize: 45, data: 53 };
const MESSAGE_DATA = 31;
const RECORD_HEAD = 9;
const ZSTD_NAME = [4, 0, 0, 0, 0x7a, 0x73, 0x74, 0x64];
/** A scan searches this many bytes at a time, and a chunk that claims to unpack to more than the maximum is damaged. */
const SCAN_BYTES = 4096;
const MAX_UNPACKED = 2 ** 27;

export interface SegmentFile {
  byteLength: number;
  slice(start: number, end: number): ArrayBuffer | Promise<ArrayBuffer>;
}

export interface Extent {
  offset: number;
  length: number;
}

export const bytesAt = async (file: SegmentFile, offset: number, length: number) =>
  new Uint8Array(await file.slice(offset, Math.min(offset + length, file.byteLength)));

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const uint64 = (bytes: Uint8Array, at: number) => Number(viewOf(bytes).getBigUint64(at, true));

/** Decompresses one zstd frame, or throws. With a `size`, it never makes more than so many bytes. */
export type Unzstd = (bytes: Uint8Array, size?: number) => Uint8Array;

/** fzstd tests its buffer with `== 1`, which without a `valueOf` spells out every byte as text. */
const outputBuffer = (size: number) => Object.assign(new Uint8Array(size), { valueOf: () => 0 });
export const unzstdInJs: Unzstd = (bytes, size) => decompress(bytes, size === undefined ? size : outputBuffer(size));

export const readChunk = async (file: SegmentFile, { offset, length }: Extent, unzstd?: Unzstd) =>
  unpackChunk(await bytesAt(file, offset, length), unzstd);

/** Returns the block in a chunk, or undefined if the chunk is damaged. */
export function unpackChunk(chunk: Uint8Array, unzstd = unzstdInJs): Block | undefined {
  try {
    const size = uint64(chunk, CHUNK.size);
    if (size > MAX_UNPACKED) return undefined;
    const records = unzstd(chunk.subarray(CHUNK.data), size);
    if (crc32(records) !== viewOf(chunk).getUint32(CHUNK.crc, true)) return undefined;
    let at = 0;
    // The first chunk starts with the schema and the channel.
    while (records[at] !== (Opcode.MESSAGE as number)) at += RECORD_HEAD + uint64(records, at + 1);
    if (at + RECORD_HEAD + uint64(records, at + 1) !== size) return undefined;
    return unpackBlock(records.subarray(at + MESSAGE_DATA));
  } catch {
    return undefined;
  }
}

/** Yields every intact chunk from an offset on. Chunks are found by signature, so a damaged length cannot hide one. */
export async function* scanChunks(
  file: SegmentFile,
  from: number,
  unzstd?: Unzstd,
): AsyncGenerator<Extent & { block: Block }> {
  for (let at = from; at + CHUNK.data <= file.byteLength;) {
    const window = await bytesAt(file, at, SCAN_BYTES + CHUNK.data);
    const found = findChunk(window);
    if (found < 0) {
      at += SCAN_BYTES;
      continue;
    }
    const extent = { offset: at + found, length: CHUNK.data + uint64(window, found + CHUNK.packedSize) };
    const fitsFile = extent.length <= Math.min(file.byteLength - extent.offset, MAX_UNPACKED);
    const block = fitsFile ? await readChunk(file, extent, unzstd) : undefined;
    if (block) yield { ...extent, block };
    at = extent.offset + (block ? extent.length : 1);
  }
}

function findChunk(bytes: Uint8Array): number {
  for (let at = 0; at + CHUNK.data <= bytes.length; at++)
    if (bytes[at] === (Opcode.CHUNK as number) && ZSTD_NAME.every((c, i) => bytes[at + CHUNK.compression + i] === c))
      return at;
  return -1;
}
