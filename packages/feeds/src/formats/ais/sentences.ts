import { logTime } from '../radio/log-time.ts';
import { Recent } from '../radio/recent.ts';

/** Parts, part, message id, channel, payload, fill bits and checksum. Any two characters name the talker. */
const SENTENCE = /[!$]..VD[MO],([1-9]),([1-9]),(\w{0,4}),(\w?),([0-W`-w]{0,400}),([0-5]?)\*([\dA-Fa-f]{2})/;
/** A shore network's line that dates the sentences after it: year to millisecond. */
const PGHP = /^\$PGHP,1,(\d{4}),(\d\d?),(\d\d?),(\d\d?),(\d\d?),(\d\d?),(\d{1,3}),/;
/** Comments, empty lines, tag blocks alone, and the other sentences on a boat's network. */
const OTHER = /^\s*($|#|\\.*\\\s*$)|[!$](?!..VD[MO])[A-Z]{4,6},/;
/** Lines within which a message's next part must come. Ids are reused all the time. */
const PARTS_WITHIN = 200;
const UNFINISHED_KEPT = 1000;
/** Characters. A longer line is something else. */
const LONGEST = 1000;

interface Unfinished {
  payload: string;
  next: number;
  line: number;
  time: number;
}

interface Listener {
  /** `time` is NaN where the log gives none for this message. */
  message(payload: string, fillBits: number, time: number, line: number): void;
  skip(cause: string, line: number): void;
}

/** Checks NMEA lines, finds their times, and joins the parts of each message. */
export class Sentences {
  private readonly unfinished = new Recent<string, Unfinished>(UNFINISHED_KEPT);
  /** From a line that held only a time. */
  private announced = NaN;

  constructor(private readonly listener: Listener) {}

  take(text: string, line: number): void {
    if (text.length > LONGEST) return this.listener.skip('not an AIS sentence', line);
    const match = text.startsWith('#') ? null : SENTENCE.exec(text);
    if (!match) return this.takeOther(text, line);
    const [whole, parts, part, id, channel, payload, fillBits, checksum] = match;
    const end = match.index + whole.length;
    let sum = 0;
    for (let i = match.index + 1; i < end - 3; i++) sum ^= text.charCodeAt(i);
    if (sum !== parseInt(checksum, 16)) return this.listener.skip('the checksum is wrong', line);

    const before = text.slice(0, match.index);
    const time = (before && timeBefore(before)) || (end < text.length && timeAfter(text.slice(end))) || this.announced;
    this.announced = NaN;
    if (parts === '1') return this.listener.message(payload, Number(fillBits), time, line);

    // Only a group's first line names its station, but all have its number.
    const origin = /[\\,]g:\d+-\d+-(\d+)/.exec(before) ?? /[\\,]s:([^,*]*)/.exec(before);
    const key = `${parts},${id},${channel},${origin?.[1] ?? ''}`;
    if (part === '1') return void this.unfinished.set(key, { payload, next: 2, line, time });
    const begun = this.unfinished.get(key);
    if (begun?.next !== Number(part) || line - begun.line > PARTS_WITHIN) {
      return this.listener.skip('the earlier part of this message is missing', line);
    }
    begun.payload += payload;
    begun.next++;
    if (part !== parts) return;
    this.unfinished.delete(key);
    this.listener.message(begun.payload, Number(fillBits), begun.time || time, line);
  }

  private takeOther(text: string, line: number) {
    const stamp = PGHP.exec(text);
    if (stamp) {
      const [, year, month, day, hour, minute, second, milli] = stamp.map(Number);
      this.announced = Date.UTC(year, month - 1, day, hour, minute, second, milli) / 1000;
    } else if (!OTHER.test(text)) this.listener.skip('not an AIS sentence', line);
    else if (text.startsWith('\\')) this.announced = timeBefore(text);
  }
}

/** A tag block's checksum is not tested, as some networks write any two digits there. */
const timeBefore = (text: string) => logTime(/[\\,]c:([\d.]+)/.exec(text)?.[1] ?? text.split('\\', 1)[0]);

/** The last of the fields that a logger added. */
const timeAfter = (text: string) => logTime(text.slice(text.lastIndexOf(',') + 1));
