import type { Format } from '../../decoder/format.ts';
import { splitLines } from '../../input/lines.ts';
import { MessageMerger } from '../radio/merger.ts';
import { decodePayload } from './payload.ts';
import { SentenceAssembler } from './sentences.ts';
import { AisTimestamper } from './timestamper.ts';

/** JSON, XML or a table of positions may embed NMEA sentences, and must not be sniffed as an AIS log. */
const EMBEDS_SENTENCES = /^\s*(\{\s*"|\[\s*\{|<[?a-z]{3})|^[^\n#!]{0,200}\blat(itude)?\b/i;

/** This format reads AIS from NMEA 0183 sentences (AIVDM and AIVDO). */
export const ais: Format = {
  name: 'ais',
  recognises: ({ text }) => /[!$]..VD[MO],\d,\d,/.test(text) && !EMBEDS_SENTENCES.test(text),
  decodeText(context) {
    const merger = new MessageMerger(context);
    const timestamper = new AisTimestamper(context, (report, line) => merger.add(report, line));
    const assembler = new SentenceAssembler({
      message(payload, fillBits, time, line) {
        const message = decodePayload(payload, fillBits);
        if (typeof message === 'string') context.skip(message, line);
        else if (message) timestamper.push(message, time, line);
      },
      skip: (cause, line) => context.skip(cause, line),
    });
    return splitLines(
      (text, line) => assembler.push(text, line),
      () => timestamper.flush(),
    );
  },
};
