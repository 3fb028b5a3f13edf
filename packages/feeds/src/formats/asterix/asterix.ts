import { wrap } from '@datablock/core';
import { type DecodeContext, type Decoder, type Format, InputError } from '../../decoder/format.ts';
import { concatBytes } from '../../input/bytes.ts';
import { DAY_SECONDS } from '../../values/time.ts';
import { decoderCache } from '../radio/cache.ts';
import { type AsterixBlock, isPlausible, isSupported, OTHER_CATEGORIES, parseFrame, parseFrames } from './blocks.ts';
import { readCat021 } from './cat021.ts';
import { isPlot, PlotLocator, readCat048, unsitedMessage } from './cat048.ts';
import { readCat062 } from './cat062.ts';
import { isPcap, splitPackets } from './pcap.ts';

/** This many consecutive frames identify an input as ASTERIX, even if their categories are unsupported. */
const SNIFF_FRAMES = 8;
/** A stream may be joined in mid-block, so this many bytes are searched for the first whole block. */
const SYNC_SEARCH_BYTES = 4096;
/** This many bytes are enough to tell a packet capture from raw ASTERIX. */
const MAGIC_BYTES = 12;

/** This format reads CAT062, CAT021 and CAT048 with CAT034: raw, in FINAL or ORADIS framing, or in a packet capture. */
export const asterix: Format = {
  name: 'asterix',
  recognises({ bytes }) {
    if (isPcap(bytes) || isWholeFrames(bytes)) return true;
    const first = parseFrames(bytes, 0, SNIFF_FRAMES);
    if (first.length === SNIFF_FRAMES || first.some(isPlausible)) return true;
    for (let at = 1; at < Math.min(bytes.length, SYNC_SEARCH_BYTES); at++) {
      if (isSupported(bytes[at]) && bytes[at + 1] < 9 && isConfirmed(bytes, at)) return true;
    }
    return false;
  },
  decodeBytes(context) {
    const records = recordDecoder(context);
    let head: Uint8Array = new Uint8Array();
    let decoder: Decoder<Uint8Array> | undefined;
    const start = () => {
      const chosen = isPcap(head)
        ? splitPackets(context, (payload, time) => records.pushPacket(payload, time))
        : splitBlocks(context, (block) => records.pushBlock(block, context.now?.()));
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
        records.end(isPcap(head));
      },
    };
  },
};

const isWholeFrames = (bytes: Uint8Array) => parseFrames(bytes, 0).at(-1)?.end === bytes.length;

/** A plausible block is confirmed if another block, a FINAL trailer or the end of the input follows it. */
function isConfirmed(bytes: Uint8Array, at: number): boolean {
  const [first, second] = parseFrames(bytes, at, 2);
  return (
    first && isPlausible(first) && (second !== undefined || first.end === bytes.length || bytes[first.end] === 0xa5)
  );
}

/** ASTERIX has no sync marker, so after damage the splitter resynchronises on the next plausible data block. */
function splitBlocks(context: DecodeContext, onBlock: (block: AsterixBlock) => void): Decoder<Uint8Array> {
  let pending: Uint8Array = new Uint8Array();
  let outOfSync = false;

  function push(chunk: Uint8Array): void {
    // A complete datagram must not wait behind a truncated one whose remaining bytes will never arrive.
    if (context.now && pending.length > 0 && isWholeFrames(chunk) && parseFrames(chunk, 0).some(isPlausible)) end();
    pending = read(concatBytes([pending, chunk]), false);
  }

  function end(): void {
    pending = read(pending, true);
  }

  /** Bytes that do not yet make a whole frame are returned, to be read with the next chunk. */
  function read(bytes: Uint8Array, last: boolean): Uint8Array {
    let at = 0;
    while (at < bytes.length) {
      const frame = outOfSync && !(isSupported(bytes[at]) && !(bytes[at + 1] > 8)) ? undefined : parseFrame(bytes, at);
      if (frame === 'incomplete' && !last) break;
      if (typeof frame === 'object' && (!outOfSync || isPlausible(frame))) {
        frame.blocks.forEach((block) => onBlock(block));
        // The length field of a malformed block cannot be trusted either.
        const malformed = frame.blocks.some(({ category, records }) => isSupported(category) && !records);
        outOfSync = malformed && frame.blocks.length === 1;
        at = outOfSync ? at + 9 : frame.end;
      } else if (!outOfSync && bytes[at] === 0xa5) at++;
      else {
        if (!outOfSync) context.skip('bytes that are not an ASTERIX block');
        outOfSync = true;
        at++;
      }
    }
    return bytes.subarray(at);
  }
  return { push, end };
}

/** The record decoder turns data blocks into reports, and adds a date to their times of day. */
function recordDecoder(context: DecodeContext) {
  const addresses = decoderCache<string, string>();
  const plots = new PlotLocator(context);
  let hasOtherReports = false;
  const unsupported = new Set<number>();
  let hasSupported = false;
  let last: number | undefined;

  /** A capture holds other protocols too, so a packet that does not look like ASTERIX is ignored without an error. */
  function pushPacket(payload: Uint8Array, time: number): void {
    const frames = parseFrames(payload, 0);
    const whole = frames.at(-1)?.end === payload.length;
    if (!whole && !frames.some(isPlausible)) return;
    for (const { blocks } of frames) for (const block of blocks) pushBlock(block, time);
    if (!whole) context.skip('a packet ends within a block');
  }

  /** `arrival` is the time at which the block was received or captured, if that is known. */
  function pushBlock({ category, records }: AsterixBlock, arrival: number | undefined): void {
    if (!isSupported(category)) {
      if (category in OTHER_CATEGORIES && !unsupported.has(category)) {
        unsupported.add(category);
        if (context.now) context.notice(unsupportedMessage([category]));
      }
      return;
    }
    if (category === 34) return records?.forEach((record) => plots.readCat034(record));
    hasSupported = true;
    hasOtherReports ||= category !== 48;
    if (!records) return context.skip(`a ${nameOf(category)} block is damaged, or of an edition that is not read`);
    for (const record of records) {
      const report =
        category === 21 ? readCat021(record) : (category === 48 ? readCat048 : readCat062)(record, addresses);
      if (report === undefined) continue;
      if (typeof report === 'string') {
        context.skip(report);
        continue;
      }
      if (arrival === undefined) context.markUndated();
      // A record has only a time of day, so it gets the date that puts it nearest to its arrival or the last record.
      const near = arrival ?? last ?? report.time;
      report.time = Number.isNaN(report.time) ? near : near + wrap(report.time - near, DAY_SECONDS);
      if (!Number.isNaN(report.time)) last = report.time;
      if (isPlot(report)) plots.add(report);
      else context.report(report);
    }
  }

  function end(captured: boolean): void {
    plots.end();
    if (plots.unsited.size > 0 && !context.now) {
      const message = unsitedMessage([...plots.unsited]);
      if (plots.placed === 0 && !hasOtherReports) throw new InputError(message);
      context.notice(message);
    }
    const categories = [...unsupported];
    if (hasSupported && categories.length > 0) context.notice(`${describe(categories)} is passed over`);
    if (hasSupported) return;
    if (categories.length > 0) throw new InputError(unsupportedMessage(categories));
    throw new InputError(
      `it is ${captured ? 'a packet capture' : 'ASTERIX'} with no CAT062, CAT021 or CAT048 ${captured ? 'in its UDP packets' : 'in it'}`,
    );
  }
  return { pushPacket, pushBlock, end };
}

const nameOf = (category: number) => `CAT${String(category).padStart(3, '0')}`;
const describe = (categories: number[]) =>
  categories.map((one) => `${nameOf(one)} (${OTHER_CATEGORIES[one]})`).join(' and ');
const unsupportedMessage = (categories: number[]) =>
  `it is ASTERIX ${describe(categories)}; only CAT062, CAT021 and CAT048 are read`;
