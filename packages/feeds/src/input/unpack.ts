import { Gunzip, Unzip, UnzipInflate } from 'fflate';
import { InputError } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { concat, type Chunks } from './bytes.ts';

/** Compressed data can grow a thousandfold, so only this many bytes are inflated at a time. */
const STEP = 16 * 1024;
const MAGIC_BYTES = 4;
const WORKBOOK_PART = /^(\[Content_Types\]\.xml|mimetype|_rels\/.*|docProps\/.*|xl\/.*)$/;
const NOT_TRACKS = /(^|\/)(\.|__MACOSX|readme|licen[cs]e)|(\/|\.(png|jpe?g|gif|svg|dae|pdf|html?|xml|md))$/i;

type Notice = (text: string) => void;
interface Inflater {
  push(chunk: Uint8Array, last: boolean): void;
}

/** Gzip and zip are detected by their magic bytes, and other input passes through. Data before any damage is kept. */
export async function* unpack(chunks: Chunks, notice: Notice): AsyncGenerator<Uint8Array, void> {
  let head: Uint8Array | undefined = new Uint8Array();
  let unpacker: Unpacker | undefined;
  for await (let chunk of chunks) {
    if (head) {
      chunk = head = concat([head, chunk]);
      if (head.length < MAGIC_BYTES) continue;
      unpacker = unpackerFor(head, notice);
      head = undefined;
    }
    if (!unpacker) yield chunk;
    else for (let at = 0; at < chunk.length; at += STEP) yield* unpacker.push(chunk.subarray(at, at + STEP));
    if (unpacker?.damaged) break;
  }
  if (head) yield head;
  if (unpacker) yield* unpacker.push(new Uint8Array(), true);
  if (unpacker?.damaged) notice(`${unpacker.damaged}, so only its first part is read`);
}

function unpackerFor([a, b, c, d]: Uint8Array, notice: Notice): Unpacker | undefined {
  if (a === 0x1f && b === 0x8b) return new Unpacker('gzip', (take) => new Gunzip(take));
  if (a === 0x50 && b === 0x4b && c === 3 && d === 4) return new Unpacker('zip', (take) => firstOfZip(take, notice));
  return undefined;
}

/** KMZ files and AIS downloads are zip archives with only one data file. */
function firstOfZip(take: (part: Uint8Array) => void, notice: Notice): Inflater {
  let chosen: string | undefined;
  let finished = false;
  const unzip = new Unzip((file) => {
    if (WORKBOOK_PART.test(file.name)) throw new InputError('it is a workbook or a document; save it as CSV');
    if (NOT_TRACKS.test(file.name)) return;
    if (chosen) return notice(`only ${chosen.slice(0, 80)} is read of this zip archive; unpack it to read the rest`);
    chosen = file.name;
    file.ondata = (error, part, last) => {
      if (error) throw error;
      finished = last;
      take(part);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  return {
    push(chunk, last) {
      unzip.push(chunk, last);
      if (last && !chosen) throw new InputError('it is a zip archive with no file of tracks');
      if (last && !finished) throw new Error('cut off');
    },
  };
}

class Unpacker {
  /** This error text is set once the compressed data turns out to be damaged. */
  damaged?: string;
  private packed = 0;
  private unpacked = 0;
  private readonly parts: Uint8Array[] = [];
  private readonly inflater: Inflater;

  constructor(
    private readonly name: string,
    create: (take: (part: Uint8Array) => void) => Inflater,
  ) {
    this.inflater = create((part) => {
      this.unpacked += part.length;
      if (part.length > 0) this.parts.push(part);
    });
  }

  push(chunk: Uint8Array, last = false): Uint8Array[] {
    if (this.damaged) return [];
    this.packed += chunk.length;
    try {
      this.inflater.push(chunk, last);
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.damaged = `its ${this.name} data is damaged or cut off`;
      if (this.unpacked === 0) throw new InputError(this.damaged);
    }
    if (this.unpacked > Math.max(LIMITS.unpacked, this.packed * LIMITS.unpackedRatio)) {
      throw new InputError(`it unpacks to over ${LIMITS.unpackedRatio} times its size, which tracks do not`);
    }
    return this.parts.splice(0);
  }
}
