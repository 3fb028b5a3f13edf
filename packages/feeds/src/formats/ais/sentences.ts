import { decoderCache } from '../radio/cache.ts';
import { parseLogTime } from '../radio/log-time.ts';

/**
 * An AIVDM sentence has a fragment count and number, a message id, a channel, a payload, fill bits and a checksum.
 * Some chart plotters add fields of their own before the checksum.
 */
const SENTENCE =
  /[!$]..VD[MO],([1-9]),([1-9]),(\w{0,4}),(\w?),([0-W`-w]{0,400}),([0-5]?)(?:,[^*!$]{0,40})?\*([\dA-Fa-f]{2})/;
/** Some shore networks put a $PGHP line, with the year down to the millisecond, before the sentence that it dates. */
const PGHP = /^\$PGHP,1,(\d{4}),(\d\d?),(\d\d?),(\d\d?),(\d\d?),(\d\d?),(\d{1,3}),/;
/** Comments, empty lines, lone tag blocks and other NMEA sentences are ignored, and do not count as errors. */
const IGNORED_LINE = /^\s*($|#|\\.*\\\s*$)|[!$](?!..VD[MO])[A-Z]{4,6},/;
/** A message's fragments must come within this many lines, because message ids are reused all the time. */
const MAX_FRAGMENT_GAP = 200;
const MAX_PARTIALS = 2000;
const MAX_LINE_LENGTH = 1000;

interface PartialMessage {
  payload: string;
  next: number;
  line: number;
  time: number;
}

interface Listener {
  /** The time is NaN if the log has no timestamp for the message. */
  message(payload: string, fillBits: number, time: number, line: number): void;
  skip(cause: string, line: number): void;
}

/** The assembler verifies NMEA checksums, extracts timestamps, and reassembles the fragments of each AIS message. */
export class SentenceAssembler {
  readonly #partials = decoderCache<string, PartialMessage>(MAX_PARTIALS);
  /** A line that holds only a timestamp dates the next sentence. */
  #nextTime = NaN;
  readonly #listener: Listener;

  constructor(listener: Listener) {
    this.#listener = listener;
  }

  push(text: string, line: number): void {
    if (text.length > MAX_LINE_LENGTH) return this.#listener.skip('not an AIS sentence', line);
    const match = text.startsWith('#') ? null : SENTENCE.exec(text);
    if (!match) return this.#readOtherLine(text, line);
    const [whole, fragments, fragment, id, channel, payload, fillBits, checksum] = match;
    const end = match.index + whole.length;
    if (nmeaChecksum(text, match.index + 1, end - 3) !== parseInt(checksum, 16))
      return this.#listener.skip('the checksum is wrong', line);

    const before = text.slice(0, match.index);
    const time = (before && timeBefore(before)) || (end < text.length && timeAfter(text.slice(end))) || this.#nextTime;
    this.#nextTime = NaN;
    if (fragments === '1') return this.#listener.message(payload, Number(fillBits), time, line);

    // Only the first tag block of a group names its station, but all of them carry the group's id.
    const origin = /[\\,]g:\d+-\d+-(\d+)/.exec(before) ?? /[\\,]s:([^,*]*)/.exec(before);
    const key = `${fragments},${id},${channel},${origin?.[1] ?? ''}`;
    if (fragment === '1') return void this.#partials.set(key, { payload, next: 2, line, time });
    const partial = this.#partials.get(key);
    if (partial?.next !== Number(fragment) || line - partial.line > MAX_FRAGMENT_GAP) {
      return this.#listener.skip('the earlier part of this message is missing', line);
    }
    partial.payload += payload;
    partial.next++;
    if (fragment !== fragments) return;
    this.#partials.delete(key);
    this.#listener.message(partial.payload, Number(fillBits), partial.time || time, line);
  }

  #readOtherLine(text: string, line: number) {
    const stamp = PGHP.exec(text);
    if (stamp) {
      const [, year, month, day, hour, minute, second, milli] = stamp.map(Number);
      this.#nextTime = Date.UTC(year, month - 1, day, hour, minute, second, milli) / 1000;
    } else if (!IGNORED_LINE.test(text)) this.#listener.skip('not an AIS sentence', line);
    else if (text.startsWith('\\')) this.#nextTime = timeBefore(text);
  }
}

export function nmeaChecksum(text: string, start = 0, end = text.length): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum ^= text.charCodeAt(i);
  return sum;
}

/** A tag block's checksum is not verified, because some networks write arbitrary digits there. */
const timeBefore = (text: string) => parseLogTime(/[\\,]c:([\d.]+)/.exec(text)?.[1] ?? text.split('\\', 1)[0]);

/** A logger that appends fields to a sentence puts the timestamp last, but AIS-catcher names it. */
const timeAfter = (text: string) =>
  parseLogTime(/timestamp: (\d+)/.exec(text)?.[1] ?? text.slice(text.lastIndexOf(',') + 1));
