import { KNOT } from '@datablock/core';
import type { DecodeContext, Format } from '../decoder/format.ts';
import { splitLines } from '../input/lines.ts';
import { cellNumber } from '../values/cells.ts';
import { fromNmea } from '../values/degrees.ts';
import { DAY_SECONDS, parseTimestamp } from '../values/time.ts';
import { aisSentenceReader, EMBEDS_SENTENCES } from './ais/ais.ts';
import { nmeaChecksum } from './ais/sentences.ts';

/** A sentence has a talker, a type, fields and perhaps a checksum. Loggers may write more before and after it. */
const SENTENCE = /\$((?!P)[A-Z]{2}([A-Z]{3}),[^*$]{0,200})(?:\*([\dA-Fa-f]{2}))?/;
/** Comments, empty lines and manufacturers' own sentences are ignored, and do not count as errors. */
const IGNORED_LINE = /^\W*$|^\s*[#@]|[$!][A-Z]\w{2,9}[,*]/;
const TIME_OF_DAY = /^([01]\d|2[0-3])([0-5]\d)([0-6]\d(?:\.\d+)?)$/;
/** A log is taken to have no date if this many fixes come before the first sentence that states one. */
const MAX_UNDATED_FIXES = 1000;
/** One receiver may write a time with two decimals in one sentence, and with three in another. */
const SAME_EPOCH_S = 0.0095;
/** A live fix takes the altitude and the velocity of the previous epoch, if that is at most this old. */
const CARRY_OVER_S = 5;

/** A receiver describes each fix in several sentences, which together make an epoch. */
interface Epoch {
  timeOfDay: number;
  midnight?: number;
  position?: { lat: number; lon: number; line: number };
  motion: { altitude?: number; speed?: number; course?: number; heading?: number };
}

/** This format reads a GPS receiver's NMEA 0183 sentences, and the AIS that a boat's network sends among them. */
export const nmea: Format = {
  name: 'nmea',
  recognises: ({ text }) => /\$(?!P)[A-Z]{2}(RMC|GGA|GNS|GLL),[\d.]*,/.test(text) && !EMBEDS_SENTENCES.test(text),
  decodeText(context) {
    const receiver = new GpsReceiver(context);
    const ais = aisSentenceReader(context, () => receiver.time);
    let hasChecksums = false;

    function readLine(text: string, line: number) {
      if (/[!$]..VD[MO],/.test(text)) return ais.push(text, line);
      const match = text.startsWith('#') ? null : SENTENCE.exec(text);
      if (!match) return IGNORED_LINE.test(text) || context.skip('not an NMEA sentence', line);
      const [, body, type, checksum] = match;
      if (!/^(RMC|GGA|GNS|GLL|VTG|HDT|ZDA)$/.test(type)) return;
      if (checksum) {
        if (nmeaChecksum(body) !== parseInt(checksum, 16)) return context.skip('the checksum is wrong', line);
        hasChecksums = true;
      } else if (hasChecksums) return context.skip('the sentence is cut off', line);
      receiver.read(type, body.trimEnd().split(',').slice(1), line);
    }
    return splitLines(readLine, () => {
      receiver.end();
      ais.end();
    });
  },
};

class GpsReceiver {
  /** The time of the latest epoch is NaN until its date is known. */
  time = NaN;
  #epoch: Epoch = { timeOfDay: NaN, motion: {} };
  #previous = this.#epoch;
  #undated: Epoch[] = [];
  #id?: string;
  readonly #context: DecodeContext;

  constructor(context: DecodeContext) {
    this.#context = context;
  }

  read(type: string, fields: string[], line: number) {
    const number = (index: number) => cellNumber(fields[index]);
    if (type === 'VTG') {
      // Before NMEA 2.0, this sentence had no letters between its numbers.
      if (fields[8] !== 'N') this.#setMotion({ course: number(0), speed: number(fields.length > 4 ? 4 : 2) * KNOT });
    } else if (type === 'HDT') this.#setMotion({ heading: number(0) });
    else if (type === 'ZDA') this.#startEpoch(fields[0], fields.slice(1, 4).join('.'));
    else if (type === 'RMC') {
      // A receiver without a fix may state the date at which its clock starts, so that date is not used.
      if (!this.#isFix(fields[1] === 'A' && fields[11] !== 'N', line)) return;
      if (!this.#startEpoch(fields[0], fields[8]?.replace(/^(\d\d)(\d\d)/, '$1.$2.'), line)) return;
      this.#setMotion({ speed: number(6) * KNOT, course: number(7) });
      this.#setPosition(fields.slice(2), line);
    } else if (type === 'GLL') {
      // The oldest form of this sentence has no time, and only repeats another's position.
      if (fields[4] && this.#isFix(fields[5] !== 'V', line) && this.#startEpoch(fields[4], '', line))
        this.#setPosition(fields, line);
    } else if (this.#isFix(/[^0N]/.test(fields[5] ?? ''), line) && this.#startEpoch(fields[0], '', line)) {
      this.#setMotion({ altitude: number(8) });
      this.#setPosition(fields.slice(1), line);
    }
  }

  end() {
    this.#endEpoch();
    this.#flushUndated();
  }

  #isFix(valid: boolean, line: number) {
    if (!valid) this.#context.skip('the receiver had no fix', line);
    return valid;
  }

  /** A sentence with a new time starts a new epoch. The result is false if the time cannot be read. */
  #startEpoch(time: string, date = '', line?: number): boolean {
    const [, hour, minute, second] = TIME_OF_DAY.exec(time) ?? [];
    const timeOfDay = +hour * 3600 + +minute * 60 + +second;
    if (Number.isNaN(timeOfDay)) {
      if (line) this.#context.skip('no time', line);
      return false;
    }
    if (!(Math.abs(timeOfDay - this.#epoch.timeOfDay) < SAME_EPOCH_S)) {
      this.#endEpoch();
      [this.#previous, this.#epoch] = [this.#epoch, { timeOfDay, motion: {} }];
    }
    if (/^\d\d?\.\d\d?\.\d+$/.test(date)) this.#epoch.midnight = parseTimestamp(date, 'dmy') || undefined;
    return true;
  }

  #setMotion(motion: Epoch['motion']) {
    Object.assign(this.#epoch.motion, Object.fromEntries(Object.entries(motion).filter(([, value]) => !isNaN(value))));
  }

  #setPosition([lat, north, lon, east]: string[], line: number) {
    const epoch = this.#epoch;
    if (epoch.position) return;
    const degrees = (packed: string, sign = NaN) => fromNmea(cellNumber(packed)) * sign;
    epoch.position = { lat: degrees(lat, { N: 1, S: -1 }[north]), lon: degrees(lon, { E: 1, W: -1 }[east]), line };
    if (!this.#context.now) return;
    // A live fix cannot wait for its epoch to end, as the next one may be minutes away.
    const recent = Math.abs(epoch.timeOfDay - this.#previous.timeOfDay) <= CARRY_OVER_S;
    this.#emit({ ...epoch, motion: { ...(recent && this.#previous.motion), ...epoch.motion } }, this.#context.now());
  }

  #endEpoch() {
    const epoch = this.#epoch;
    if (this.#context.now || Number.isNaN(epoch.timeOfDay)) return;
    if (epoch.midnight === undefined && Number.isNaN(this.time)) {
      if (this.#undated.push(epoch) >= MAX_UNDATED_FIXES) this.#flushUndated();
      return;
    }
    for (const earlier of this.#undated.splice(0)) this.#emit(earlier, (epoch.midnight ?? 0) + epoch.timeOfDay);
    this.#emit(epoch, this.time);
  }

  #flushUndated() {
    for (const epoch of this.#undated.splice(0)) {
      this.#context.markUndated();
      this.#emit(epoch, this.time || epoch.timeOfDay);
    }
  }

  /** An epoch that states no date gets the one that puts it nearest to `near`. */
  #emit({ timeOfDay, midnight, position, motion }: Epoch, near: number) {
    const days = Math.round((near - timeOfDay) / DAY_SECONDS);
    this.time = (midnight ?? days * DAY_SECONDS) + timeOfDay;
    if (!position) return;
    const { lat, lon, line } = position;
    this.#context.report({ id: (this.#id ??= this.#context.uniqueId()), time: this.time, lat, lon, ...motion }, line);
  }
}
