import type { DecodeContext, Decoder, Format } from '../../decoder/format.ts';
import { LINE_END, splitLines } from '../../input/lines.ts';
import { parseLogTime } from '../radio/log-time.ts';
import { decodeModeS } from './message.ts';
import { ModeSReceiver } from './receiver.ts';
import { FrameTimestamper } from './timestamper.ts';

/** An AVR line is `*frame;`. It has a counter after `@` or `%`, or a counter and a signal strength after `<`. */
const AVR = /^(?:\*|[@%]([\da-f]{12})|<([\da-f]{12})[\da-f]{2})([\da-f]{28}|[\da-f]{14}|[\da-f]{4});\s*$/i;
/** A timestamp such as 20240131120000 looks like a short frame, so 14 digits do not count if a frame follows them. */
const HEX_FRAME = /(?<![\w.])(?:[\da-f]{28}\b|[\da-f]{14}\b(?!\W+[\da-f]{14}))/i;
const PARTIAL_AVR = /^([*@%<]\w*|\w*;)$/;
const MAX_LINE_LENGTH = 300;
const SAMPLE_LINES = 100;

/** This format reads frames in hex, one on each line, as receivers send them on port 30002. */
export const avr: Format = {
  name: 'avr',
  recognises: ({ text }) => text.split(LINE_END, SAMPLE_LINES).some((line) => AVR.test(line)),
  decodeText: decodeLines,
};

/** This format reads frames in hex with or without timestamps, as pyModeS and jet1090 log them. */
export const hexFrames: Format = {
  name: 'mode-s',
  recognises({ text }) {
    const lines = text.split(LINE_END, SAMPLE_LINES);
    // A table that has positions as well as frames is left to the table formats.
    if (/^\s*[[{<]|\blat/i.test(lines[0])) return false;
    return lines.some((line) => {
      const word = line.length <= MAX_LINE_LENGTH && !PARTIAL_AVR.test(line) && HEX_FRAME.exec(line);
      const message = word && decodeModeS(parseHex(word[0]));
      return typeof message === 'object' && message?.verified;
    });
  },
  decodeText: decodeLines,
};

function decodeLines(context: DecodeContext): Decoder<string> {
  const receiver = new ModeSReceiver(context);
  const timestamper = new FrameTimestamper(context, receiver);
  let time: number | undefined;

  function onLine(text: string, line: number) {
    const plain = AVR.exec(text);
    if (plain) {
      if (plain[3].length > 4) timestamper.push(parseHex(plain[3]), parseInt(plain[1] ?? plain[2] ?? '0', 16), line);
      return;
    }
    const word = text.length <= MAX_LINE_LENGTH && HEX_FRAME.exec(text);
    if (!word) {
      if (line > 1 && /^\s*[^\s#]/.test(text)) context.skip('not a Mode S frame', line);
      return;
    }
    time = context.now?.() ?? timeBeside(text, word, context) ?? time;
    receiver.push(parseHex(word[0]), time, line);
  }
  return splitLines(onLine, () => timestamper.flush());
}

function timeBeside(text: string, word: RegExpExecArray, context: DecodeContext): number | undefined {
  const before = text.slice(0, word.index).replace(/(!ADS-B)?\*$/, '');
  const cells = [before, ...before.split(/[,;\t]/), ...text.slice(word.index + word[0].length).split(/[,;\t]/)];
  for (const cell of cells) {
    const time = parseLogTime(cell);
    if (time) return time;
  }
  const elapsed = /^"?(\d{1,7}\.\d+)\W*$/.exec(before);
  if (!elapsed) return undefined;
  context.markUndated();
  return Number(elapsed[1]);
}

function parseHex(hex: string): Uint8Array {
  const digit = (at: number) => (hex.charCodeAt(at) & 15) + (hex.charCodeAt(at) > 64 ? 9 : 0);
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  return bytes;
}
