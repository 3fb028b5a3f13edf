import type { Report } from '@datablock/core';
import {
  type DecodeContext,
  type Format,
  InputError,
  type RandomAccess,
  type ReadOptions,
  type TableDescription,
} from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';
import { validate } from '../decoder/validate.ts';
import { type ByteChunks, concatBytes, prependBytes } from '../input/bytes.ts';
import { decompress } from '../input/decompress.ts';
import { decodeAsText, sampleText } from '../input/encoding.ts';
import { sniffFormat, TAKES_UNITS, unknownFormatError } from './registry.ts';

/** Only this many skipped rows are described to the user. The rest are just counted. */
const MAX_DESCRIBED_SKIPS = 5;

interface Input {
  chunks: ByteChunks;
  /** Random access to the same bytes saves buffering a whole Parquet or MCAP file in memory. */
  file?: RandomAccess;
  /** The file's name comes without its folder. */
  name?: string;
  /** Only a live input has a clock. Such an input is decoded at once, without waiting for a full sample. */
  now?: () => number;
  notice?: (text: string) => void;
  /** Files that are read together share this count of track names, which keeps their generated ids unique. */
  trackNames?: Map<string, number>;
}

/** A reader makes one pass over an input of any format, and yields batches of valid reports in the input's order. */
export class ReportReader implements AsyncIterable<Report[]> {
  format?: string;
  skipped = 0;
  /** An input that is not dated has times that count from an arbitrary midnight. */
  dated = true;
  /** The sender's own clock is kept as the input last stated it. */
  clock?: number;
  /** A table is described before its first reports come, or before it is refused. */
  table?: TableDescription;
  #batch: Report[] = [];
  readonly #firstSkips: { cause: string; line?: number }[] = [];
  readonly #noticed = new Set<string>();
  readonly #input: Input;
  readonly #options: ReadOptions;

  constructor(input: Input, options: ReadOptions = {}) {
    this.#input = input;
    this.#options = options;
  }

  /** The first few skipped rows are described, as in `line 7: no latitude`. */
  get skips(): string[] {
    return this.#firstSkips.map(({ cause, line }) => (line === undefined ? cause : `line ${line}: ${cause}`));
  }

  /** A live input yields a batch for every chunk, even an empty one, so that the caller can tell it is not silent. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Report[]> {
    const decompressed = decompress(this.#input.chunks, (text) => this.#input.notice?.(text));
    try {
      const { format, head } = await this.#sniff(decompressed);
      this.format = format.name;
      const steps = this.#decode(format, prependBytes(head, decompressed), head);
      for (let done = false; !done;) {
        done = (await steps.next()).done ?? false;
        const batch = this.#batch;
        this.#batch = [];
        if (batch.length > 0 || (this.#input.now && !done)) yield batch;
      }
    } finally {
      await decompressed.return();
    }
  }

  async #sniff(chunks: AsyncIterator<Uint8Array, void>) {
    const parts: Uint8Array[] = [];
    for (let size = 0; ;) {
      const { done, value } = await chunks.next();
      if (!done) size += parts[parts.push(value) - 1].length;
      const last = done || size >= INPUT_LIMITS.sampleBytes;
      if (!last && !this.#input.now) continue;

      const head = concatBytes(parts);
      const bytes = head.subarray(0, INPUT_LIMITS.sampleBytes);
      const sample = { bytes, text: sampleText(bytes, this.#options.encoding) };
      const format = size > 0 ? sniffFormat(sample, this.#options) : undefined;
      if (format) return { format, head };
      if (last) throw unknownFormatError(sample, this.#options);
    }
  }

  /** The generator yields whenever the batch may have new reports. */
  async *#decode(format: Format, chunks: AsyncIterable<Uint8Array>, head: Uint8Array): AsyncGenerator<void> {
    const context = this.#context();
    if (Object.keys(this.#options.units ?? {}).length > 0 && !TAKES_UNITS.includes(format))
      context.notice(`the format ${format.name} has fixed units, so those that were given are not used`);
    if ('decodeFile' in format) {
      const { file } = this.#input;
      const compressed = file && new Uint8Array(await file.slice(0, 2)).some((byte, i) => byte !== head[i]);
      yield* format.decodeFile(file && !compressed ? file : await bufferInput(chunks), context);
      return;
    }
    const decoder =
      'decodeBytes' in format ? format.decodeBytes(context) : decodeAsText(format.decodeText(context), head, context);
    for await (const chunk of chunks) yield decoder.push(chunk);
    decoder.end();
  }

  #context(): DecodeContext {
    const trackNames = this.#input.trackNames ?? new Map<string, number>();
    const context: DecodeContext = {
      options: this.#options,
      name: this.#input.name?.replace(/(\.\w+)?(\.gz)?$/i, '') || 'track',
      now: this.#input.now,
      uniqueId: (given) => {
        const name = given?.trim().slice(0, INPUT_LIMITS.text) || context.name.slice(0, INPUT_LIMITS.text);
        const count = (trackNames.get(name) ?? 0) + 1;
        trackNames.set(name, count);
        return count === 1 ? name : context.uniqueId(`${name.slice(0, INPUT_LIMITS.text - 12)} (${count})`);
      },
      report: (draft, line) => {
        draft.kind ??= this.#options.kind;
        if (draft.lat === 0 && draft.lon === 0) context.notice('positions at 0, 0 mean "no fix", and are left out');
        const report = validate(draft);
        if (typeof report === 'string') context.skip(report, line);
        else this.#batch.push(report);
      },
      skip: (cause, line) => {
        this.skipped++;
        // A decoder that buffers rows finds their errors out of order.
        this.#firstSkips.push({ cause, line });
        this.#firstSkips.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)).splice(MAX_DESCRIBED_SKIPS);
      },
      notice: (text) => {
        if (!this.#noticed.has(text)) this.#input.notice?.(text);
        this.#noticed.add(text);
      },
      setSenderClock: (time) => {
        this.clock = time;
      },
      describeTable: (table) => {
        this.table = table;
      },
      markUndated: () => {
        if (this.dated) context.notice('it has no date, so it plays as if on 1 January 1970');
        this.dated = false;
      },
    };
    return context;
  }
}

async function bufferInput(chunks: AsyncIterable<Uint8Array>): Promise<RandomAccess> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > INPUT_LIMITS.bufferedBytes) {
      throw new InputError(
        `over ${formatMegabytes(INPUT_LIMITS.bufferedBytes)} of this format can only be read from a plain file`,
      );
    }
    parts.push(chunk);
  }
  return concatBytes(parts).buffer;
}

/** This error means that a file was read to its end, and gave no position. */
export class NoPositionsError extends InputError {}

/** Once a file has been read, this returns a notice of any skipped rows, or throws if the file had no position. */
export function summariseSkips({ skipped, skips, format }: ReportReader, positioned: boolean): string | undefined {
  const rows = `${skipped.toLocaleString('en')} ${skipped === 1 ? 'row' : 'rows'}`;
  const notice = skipped > 0 ? `skipped ${rows} (${skips.join('; ')})` : undefined;
  const why = notice ? `: ${notice}` : '; --format names another';
  if (!positioned) throw new NoPositionsError(`no position was found in it as ${format}${why}`);
  return notice;
}
