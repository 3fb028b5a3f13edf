import { wrap } from '@datablock/core';
import { type DecodeContext, type Format, InputError, type StreamDecoder } from '../../decoder/format.ts';
import { concatBytes } from '../../input/bytes.ts';
import { SECONDS_PER_DAY } from '../../values/time.ts';
import { decoderCache } from '../radio/cache.ts';
import {
  type AsterixBlock,
  asterixFrameAt,
  asterixFramesFrom,
  isPlausibleFrame,
  isSupportedCategory,
  UNSUPPORTED_CATEGORIES,
} from './blocks.ts';
import { readCat021 } from './cat021.ts';
import { readCat062 } from './cat062.ts';
import { isPcap, PcapDecoder } from './pcap.ts';

/** This many consecutive frames identify an input as ASTERIX, even if their categories are unsupported. */
const SNIFF_FRAMES = 8;
/** A stream may be joined in mid-block, so this many bytes are searched for the first whole block. */
const SYNC_SEARCH_BYTES = 4096;
/** This many bytes are enough to tell a packet capture from raw ASTERIX. */
const MAGIC_BYTES = 12;

/** This format reads EUROCONTROL's CAT062 and CAT021: raw, in FINAL or ORADIS framing, or in a packet capture. */
export const asterix: Format = {
  name: 'asterix',
  recognises({ bytes }) {
    if (isPcap(bytes) || isWholeFrames(bytes)) return true;
    const first = asterixFramesFrom(bytes, 0, SNIFF_FRAMES);
    if (first.length === SNIFF_FRAMES || first.some(isPlausibleFrame)) return true;
    for (let at = 1; at < Math.min(bytes.length, SYNC_SEARCH_BYTES); at++) {
      if (isSupportedCategory(bytes[at]) && bytes[at + 1] < 9 && isConfirmed(bytes, at)) return true;
    }
    return false;
  },
  decodeBytes(context) {
    const records = new RecordDecoder(context);
    let head: Uint8Array = new Uint8Array();
    let decoder: StreamDecoder<Uint8Array> | undefined;
    const start = () => {
      const chosen = isPcap(head)
        ? new PcapDecoder(context, (payload, time) => records.pushPacket(payload, time))
        : new BlockSplitter(context, (block) => records.pushBlock(block, context.now?.()));
      chosen.push(head);
      return chosen;
    };
    return {
      push(chunk) {
        if (decoder) return decoder.push(chunk);
        head = concatBytes([head, chunk]);
        if (head.length >= MAGIC_BYTES) decoder = start();
      },
      end() {
        (decoder ?? start()).end();
        records.end(decoder instanceof PcapDecoder);
      },
    };
  },
};

const isWholeFrames = (bytes: Uint8Array) => asterixFramesFrom(bytes, 0).at(-1)?.end === bytes.length;

/** A plausible block is confirmed if another block, a FINAL trailer or the end of the input follows it. */
function isConfirmed(bytes: Uint8Array, at: number): boolean {
  const [first, second] = asterixFramesFrom(bytes, at, 2);
  return (
    first &&
    isPlausibleFrame(first) &&
    (second !== undefined || first.end === bytes.length || bytes[first.end] === 0xa5)
  );
}

/** ASTERIX has no sync marker, so after damage the splitter resynchronises on the next plausible data block. */
class BlockSplitter implements StreamDecoder<Uint8Array> {
  #pending: Uint8Array = new Uint8Array();
  #outOfSync = false;
  readonly #context: DecodeContext;
  readonly #onBlock: (block: AsterixBlock) => void;

  constructor(context: DecodeContext, onBlock: (block: AsterixBlock) => void) {
    this.#context = context;
    this.#onBlock = onBlock;
  }

  push(chunk: Uint8Array): void {
    // A complete datagram must not wait behind a truncated one whose remaining bytes will never arrive.
    if (
      this.#context.now &&
      this.#pending.length > 0 &&
      isWholeFrames(chunk) &&
      asterixFramesFrom(chunk, 0).some(isPlausibleFrame)
    )
      this.end();
    this.#pending = this.#read(concatBytes([this.#pending, chunk]), false);
  }

  end(): void {
    this.#pending = this.#read(this.#pending, true);
  }

  /** The result is the bytes that do not yet make a whole frame. */
  #read(bytes: Uint8Array, last: boolean): Uint8Array {
    let at = 0;
    while (at < bytes.length) {
      const frame =
        this.#outOfSync && !(isSupportedCategory(bytes[at]) && !(bytes[at + 1] > 8))
          ? undefined
          : asterixFrameAt(bytes, at);
      if (frame === 'incomplete' && !last) break;
      if (typeof frame === 'object' && (!this.#outOfSync || isPlausibleFrame(frame))) {
        frame.blocks.forEach((block) => this.#onBlock(block));
        // The length field of a malformed block cannot be trusted either.
        const malformed = frame.blocks.some(({ category, records }) => isSupportedCategory(category) && !records);
        this.#outOfSync = malformed && frame.blocks.length === 1;
        at = this.#outOfSync ? at + 9 : frame.end;
      } else if (!this.#outOfSync && bytes[at] === 0xa5) at++;
      else {
        if (!this.#outOfSync) this.#context.skip('bytes that are not an ASTERIX block');
        this.#outOfSync = true;
        at++;
      }
    }
    return bytes.subarray(at);
  }
}

/** The record decoder turns data blocks into reports, and adds a date to their times of day. */
class RecordDecoder {
  readonly #addresses = decoderCache<string, string>();
  readonly #unsupported = new Set<number>();
  #hasSupported = false;
  #last?: number;
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
  }

  /** A capture holds other protocols too, so a packet that does not look like ASTERIX is ignored without an error. */
  pushPacket(payload: Uint8Array, time: number): void {
    const frames = asterixFramesFrom(payload, 0);
    const whole = frames.at(-1)?.end === payload.length;
    if (!whole && !frames.some(isPlausibleFrame)) return;
    for (const { blocks } of frames) for (const block of blocks) this.pushBlock(block, time);
    if (!whole) this.#context.skip('a packet ends within a block');
  }

  /** `arrival` is the time at which the block was received or captured, if that is known. */
  pushBlock({ category, records }: AsterixBlock, arrival: number | undefined): void {
    const context = this.#context;
    if (!isSupportedCategory(category)) {
      if (category in UNSUPPORTED_CATEGORIES && !this.#unsupported.has(category)) {
        this.#unsupported.add(category);
        if (context.now) context.notice(unsupportedMessage([category]));
      }
      return;
    }
    this.#hasSupported = true;
    if (!records) return context.skip(`a ${nameOf(category)} block is damaged, or of an edition that is not read`);
    for (const record of records) {
      const report = category === 62 ? readCat062(record, this.#addresses) : readCat021(record);
      if (typeof report === 'string') {
        context.skip(report);
        continue;
      }
      if (arrival === undefined) context.markUndated();
      // A record has only a time of day, so it gets the date that puts it nearest to its arrival or the last record.
      const near = arrival ?? this.#last ?? report.time;
      report.time = Number.isNaN(report.time) ? near : near + wrap(report.time - near, SECONDS_PER_DAY);
      if (!Number.isNaN(report.time)) this.#last = report.time;
      context.report(report);
    }
  }

  end(captured: boolean): void {
    const unsupported = [...this.#unsupported];
    if (this.#hasSupported && unsupported.length > 0) this.#context.notice(`${describe(unsupported)} is passed over`);
    if (this.#hasSupported) return;
    if (unsupported.length > 0) throw new InputError(unsupportedMessage(unsupported));
    throw new InputError(`it is ${captured ? 'a packet capture' : 'ASTERIX'} with no CAT062 or CAT021 in it`);
  }
}

const nameOf = (category: number) => `CAT${String(category).padStart(3, '0')}`;
const describe = (categories: number[]) =>
  categories.map((one) => `${nameOf(one)} (${UNSUPPORTED_CATEGORIES[one]})`).join(' and ');
const unsupportedMessage = (categories: number[]) =>
  `it is ASTERIX ${describe(categories)}; only CAT062 and CAT021 are read`;
