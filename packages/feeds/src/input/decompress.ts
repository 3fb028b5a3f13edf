import { Gunzip, Unzip, UnzipInflate } from 'fflate';
import { InputError } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import { type ByteChunks, concatBytes } from './bytes.ts';

/** Compressed data can grow a thousandfold, so only this many bytes are inflated at a time. */
const STEP_BYTES = 16 * 1024;
const MAGIC_BYTES = 4;
/** A zip archive's first entry has its name from this byte on, and the longest name that matters ends at the second. */
const [ZIP_NAME_START, ZIP_NAME_END] = [30, 49];
const WORKBOOK_PART = /^(\[Content_Types\]\.xml|_rels\/|docProps\/|xl\/)/;
const IGNORED_ENTRY = /(^|\/)(\.|__MACOSX|readme|licen[cs]e)|(\/|\.(png|jpe?g|gif|svg|dae|pdf|html?|xml|md))$/i;
/** XML in an archive is mostly metadata, but England's national feed of buses is one `siri.xml`. */
const SIRI_ENTRY = /(^|\/)siri[^/]*\.xml$/i;

type Notice = (text: string) => void;
interface Inflater {
  push(chunk: Uint8Array, last: boolean): void;
}

/** Gzip and zip are detected by their magic bytes, and other input passes through. Data before any damage is kept. */
export async function* decompress(chunks: ByteChunks, notice: Notice): AsyncGenerator<Uint8Array, void> {
  let head: Uint8Array | undefined = new Uint8Array();
  let decompressor: Decompressor | undefined;
  for await (let chunk of chunks) {
    if (head) {
      chunk = head = concatBytes([head, chunk]);
      if (head.length < (isZip(head) ? ZIP_NAME_END : MAGIC_BYTES)) continue;
      decompressor = decompressorFor(head, notice);
      head = undefined;
    }
    if (!decompressor) yield chunk;
    else
      for (let at = 0; at < chunk.length; at += STEP_BYTES)
        yield* decompressor.push(chunk.subarray(at, at + STEP_BYTES));
    if (decompressor?.error) break;
  }
  if (head && isZip(head)) throw new InputError('it is a zip archive that is cut off');
  if (head) yield head;
  if (decompressor) yield* decompressor.push(new Uint8Array(), true);
  if (decompressor?.error) notice(`${decompressor.error}, so only its first part is read`);
}

const isZip = ([a, b, c, d]: Uint8Array) => a === 0x50 && b === 0x4b && c === 3 && d === 4;

function decompressorFor(head: Uint8Array, notice: Notice): Decompressor | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return new Decompressor('gzip', (onData) => new Gunzip(onData));
  // A workbook is a zip archive too, but its format needs several of the entries.
  if (isZip(head) && !WORKBOOK_PART.test(String.fromCharCode(...head.subarray(ZIP_NAME_START, ZIP_NAME_END))))
    return new Decompressor('zip', (onData) => inflateFirstEntry(onData, notice));
  return undefined;
}

/** KMZ files and AIS downloads are zip archives with only one data file. */
function inflateFirstEntry(onData: (part: Uint8Array) => void, notice: Notice): Inflater {
  let chosen: string | undefined;
  let finished = false;
  const unzip = new Unzip((file) => {
    if (file.name === 'mimetype' || WORKBOOK_PART.test(file.name))
      throw new InputError('it is a workbook or a document; save it as .xlsx or CSV');
    if (IGNORED_ENTRY.test(file.name) && !SIRI_ENTRY.test(file.name)) return;
    if (chosen) return notice(`only ${chosen.slice(0, 80)} is read of this zip archive; unpack it to read the rest`);
    chosen = file.name;
    file.ondata = (error, part, last) => {
      if (error) throw error;
      finished = last;
      onData(part);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  return {
    push(chunk, last) {
      unzip.push(chunk, last);
      if (last && !chosen) throw new InputError('it is a zip archive in which no name suggests tracks; unpack it');
      if (last && !finished) throw new Error('cut off');
    },
  };
}

class Decompressor {
  /** This error text is set once the compressed data turns out to be damaged. */
  error?: string;
  #bytesIn = 0;
  #bytesOut = 0;
  readonly #parts: Uint8Array[] = [];
  readonly #inflater: Inflater;
  readonly #name: string;

  constructor(name: string, create: (onData: (part: Uint8Array) => void) => Inflater) {
    this.#name = name;
    this.#inflater = create((part) => {
      this.#bytesOut += part.length;
      if (part.length > 0) this.#parts.push(part);
    });
  }

  push(chunk: Uint8Array, last = false): Uint8Array[] {
    if (this.error) return [];
    this.#bytesIn += chunk.length;
    try {
      this.#inflater.push(chunk, last);
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.error = `its ${this.#name} data is damaged or cut off`;
      if (this.#bytesOut === 0) throw new InputError(this.error);
    }
    if (this.#bytesOut > Math.max(INPUT_LIMITS.inflatedBytes, this.#bytesIn * INPUT_LIMITS.compressionRatio)) {
      throw new InputError(`it unpacks to over ${INPUT_LIMITS.compressionRatio} times its size, which tracks do not`);
    }
    return this.#parts.splice(0);
  }
}
