import type { Bounds } from '@datablock/core';
import { datablock } from '@datablock/proto/generated/recording.js';
import { MCAP_MAGIC, McapIndexedReader, McapStreamReader, Opcode } from '@mcap/core';
import type { Block } from './block.ts';
import { bytesAt, type Extent, scanChunks, type SegmentFile, type Unzstd } from './chunks.ts';
import { FORMAT_VERSION, INDEX_NAME, MESSAGE_INDEX_BYTES, OWN_NAME } from './format.ts';
import { unpackNumbers } from './numbers.ts';
import type { ReportSummary } from './summary.ts';

/** Any writer's header and version fit in `HEAD_BYTES`. Ours take exactly `OWN_HEAD_BYTES` before the first chunk. */
const HEAD_BYTES = 1024;
const OWN_HEAD_BYTES = 76;

export const PARTLY_DAMAGED = 'part of it is damaged; all the rest is read';

/** This error refuses a whole file. Its message is written to follow the file's name and a colon. */
export class SegmentError extends Error {}

export const startsAsMcap = (bytes: Uint8Array) => MCAP_MAGIC.every((byte, i) => bytes[i] === byte);

/** Returns whether the file states its version, which a damaged one may not. Throws if it is foreign or too new. */
export async function checkVersion(file: SegmentFile): Promise<boolean> {
  const reader = new McapStreamReader();
  reader.append(await bytesAt(file, 0, HEAD_BYTES));
  let header, metadata;
  try {
    header = reader.nextRecord();
    metadata = reader.nextRecord();
  } catch {
    // The chunks after a damaged header may still be intact.
  }
  const version = metadata?.type === 'Metadata' && metadata.name === OWN_NAME && metadata.metadata.get('version');
  if (Number(version) > FORMAT_VERSION) {
    const reads = `this datablock reads up to version ${FORMAT_VERSION}`;
    throw new SegmentError(`it is a recording of format version ${Number(version)}, and ${reads}: upgrade to read it`);
  }
  if (!version && header?.type === 'Header' && header.library !== OWN_NAME)
    throw new SegmentError('it is an MCAP file, but not a recording that datablock wrote');
  return Boolean(version);
}

/** A scan reads a segment from start to end without its index, and can resume when the file has grown. */
export class SegmentScan {
  /** This is set once the scan has skipped bytes that it could not read. */
  isDamaged = false;
  isFinished = false;
  #end = 0;

  /** The warning is for the user, and is written to follow the file's name and a colon. */
  get warning(): string | undefined {
    if (this.isDamaged) return PARTLY_DAMAGED;
    return this.isFinished ? undefined : 'it is cut off, or still being written; all that it holds is read';
  }

  async *blocks(file: SegmentFile, unzstd?: Unzstd): AsyncGenerator<Extent & { block: Block }> {
    if (this.#end === 0 && !(await checkVersion(file)) && file.byteLength >= OWN_HEAD_BYTES) this.isDamaged = true;
    const expected = () => (this.#end === 0 ? OWN_HEAD_BYTES : this.#end + MESSAGE_INDEX_BYTES);
    for await (const chunk of scanChunks(file, this.#end, unzstd)) {
      if (chunk.offset !== expected()) this.isDamaged = true;
      this.#end = chunk.offset + chunk.length;
      yield chunk;
    }
    const tail = Math.max(file.byteLength - MCAP_MAGIC.length, 1);
    this.isFinished = startsAsMcap(await bytesAt(file, tail, MCAP_MAGIC.length));
    if (this.isFinished && (await bytesAt(file, expected(), 1))[0] !== (Opcode.ATTACHMENT as number))
      this.isDamaged = true;
  }
}

export interface ChunkEntry extends Extent {
  /** These are the times of the chunk's first and last report. */
  start: number;
  end: number;
}

interface SegmentIndex {
  chunks: ChunkEntry[];
  summary: ReportSummary;
  position: string | undefined;
  loose: boolean;
}

/** Returns a segment's index, or undefined if the segment is unfinished or the index is damaged. */
export async function readIndex(file: SegmentFile): Promise<SegmentIndex | undefined> {
  if (!(await checkVersion(file))) return undefined;
  try {
    const readable = {
      size: () => Promise.resolve(BigInt(file.byteLength)),
      read: (offset: bigint, length: bigint) => bytesAt(file, Number(offset), Number(length)),
    };
    const reader = await McapIndexedReader.Initialize({ readable });
    const { offset, length } = reader.attachmentIndexes.filter(({ name }) => name === INDEX_NAME)[0];
    const attachment = new McapStreamReader({ noMagicPrefix: true, validateCrcs: true });
    attachment.append(await readable.read(offset, length));
    const record = attachment.nextRecord();
    if (record?.type !== 'Attachment') return undefined;

    const index = datablock.Index.decode(record.data);
    const [starts, ends] = [unpackNumbers(index.starts), unpackNumbers(index.ends)];
    if (starts.length !== reader.chunkIndexes.length) return undefined;
    const chunks = reader.chunkIndexes.map(({ chunkStartOffset, chunkLength }, i) => ({
      offset: Number(chunkStartOffset),
      length: Number(chunkLength),
      start: starts[i],
      end: ends[i],
    }));
    const [firstFix = Infinity, lastFix = -Infinity] = index.fixTimes;
    const summary = {
      start: starts.reduce((a, b) => Math.min(a, b), Infinity),
      end: ends.reduce((a, b) => Math.max(a, b), -Infinity),
      firstFix,
      lastFix,
      periods: Int32Array.from(unpackNumbers(index.periods)),
      fixes: Uint32Array.from(index.fixes),
      bounds: index.bounds.length === 4 ? (index.bounds as Bounds) : undefined,
    };
    return { chunks, summary, position: index.position || undefined, loose: index.loose };
  } catch {
    return undefined;
  }
}
