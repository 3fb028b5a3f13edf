import type { Format } from '../../format.ts';
import { splitLines } from '../../input/lines.ts';
import { Merger } from '../radio/merger.ts';
import { LogClock } from './log-clock.ts';
import { decodePayload } from './payload.ts';
import { Sentences } from './sentences.ts';

/** JSON, XML or a table of positions may embed NMEA sentences, and must not be sniffed as an AIS log. */
const QUOTES_SENTENCES = /^\s*(\{\s*"|\[\s*\{|<[?a-z]{3})|^[^\n#!]{0,200}\blat(itude)?\b/i;

/** This format reads AIS from NMEA 0183 sentences (AIVDM and AIVDO). */
export const ais: Format = {
  name: 'ais',
  recognises: ({ text }) => /[!$]..VD[MO],\d,\d,/.test(text) && !QUOTES_SENTENCES.test(text),
  decodeText(context) {
    const merger = new Merger(context);
    const clock = new LogClock(context, (report, line) => merger.add(report, line));
    const sentences = new Sentences({
      message(payload, fillBits, time, line) {
        const message = decodePayload(payload, fillBits);
        if (typeof message === 'string') context.skip(message, line);
        else if (message) clock.take(message, time, line);
      },
      skip: (cause, line) => context.skip(cause, line),
    });
    const lines = splitLines((text, line) => sentences.take(text, line));
    return {
      push: (text) => lines.push(text),
      end() {
        lines.end();
        clock.flush();
      },
    };
  },
};
