import type { DecodeContext, Format } from '../../decoder/format.ts';
import { splitLines } from '../../input/lines.ts';
import { MessageMerger } from '../radio/merger.ts';
import { decodePayload } from './payload.ts';
import { SentenceAssembler } from './sentences.ts';
import { AisTimestamper } from './timestamper.ts';

/** JSON, XML or a table of positions may embed NMEA sentences, and must not be sniffed as a log of them. */
export const EMBEDS_SENTENCES = /^\s*(\{\s*"|\[\s*\{|<[?a-z]{3})|^[^\n#!$]{0,200}\blat(itude)?\b|"nmea"\s*:/i;

/** This format reads AIS from NMEA 0183 sentences (AIVDM and AIVDO). */
export const ais: Format = {
  name: 'ais',
  recognises: ({ text }) => /[!$]..VD[MO],\d,\d,/.test(text) && !EMBEDS_SENTENCES.test(text),
  decodeText(context) {
    const sentences = aisSentenceReader(context);
    return splitLines((text, line) => {
      if (text.startsWith('RMC,', 3)) context.notice('its GPS sentences are left out; the format nmea reads them too');
      sentences.push(text, line);
    }, sentences.end);
  },
};

/** The reader turns sentences into reports. `clock` gives the time of those that have no timestamp, or NaN. */
export function aisSentenceReader(context: DecodeContext, clock = () => NaN) {
  const merger = new MessageMerger(context);
  const timestamper = new AisTimestamper(context, (report, line) => merger.add(report, line));
  const assembler = new SentenceAssembler({
    message(payload, fillBits, time, line) {
      const message = decodePayload(payload, fillBits);
      if (typeof message === 'string') context.skip(message, line);
      else if (message) timestamper.push(message, time || clock(), line);
    },
    skip: (cause, line) => context.skip(cause, line),
  });
  return {
    timestamper,
    push: (text: string, line: number) => assembler.push(text, line),
    end: () => timestamper.flush(),
  };
}
