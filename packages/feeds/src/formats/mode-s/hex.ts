import type { Context, Decoder, Format } from '../../format.ts';
import { LINE_END, splitLines } from '../../input/lines.ts';
import { logTime } from '../radio/log-time.ts';
import { CountedFrames } from './counter.ts';
import { decodeMessage } from './message.ts';
import { Receiver } from './receiver.ts';

/** An AVR line is `*frame;`. It has a counter after `@` or `%`, or a counter and a signal strength after `<`. */
const AVR = /^(?:\*|[@%]([\da-f]{12})|<([\da-f]{12})[\da-f]{2})([\da-f]{28}|[\da-f]{14}|[\da-f]{4});\s*$/i;
/** A timestamp such as 20240131120000 looks like a short frame, so 14 digits do not count if a frame follows them. */
const WORD = /(?<![\w.])(?:[\da-f]{28}\b|[\da-f]{14}\b(?!\W+[\da-f]{14}))/i;
const PART_OF_AVR = /^([*@%<]\w*|\w*;)$/;
const LONGEST = 300;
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
      const word = line.length <= LONGEST && !PART_OF_AVR.test(line) && WORD.exec(line);
      const message = word && decodeMessage(bytesOf(word[0]));
      return typeof message === 'object' && message?.checked;
    });
  },
  decodeText: decodeLines,
};

function decodeLines(context: Context): Decoder<string> {
  const receiver = new Receiver(context);
  const counted = new CountedFrames(context, receiver);
  let time: number | undefined;

  const lines = splitLines((text, line) => {
    const plain = AVR.exec(text);
    if (plain) {
      if (plain[3].length > 4) counted.take(bytesOf(plain[3]), parseInt(plain[1] ?? plain[2] ?? '0', 16), line);
      return;
    }
    const word = text.length <= LONGEST && WORD.exec(text);
    if (!word) {
      if (line > 1 && /^\s*[^\s#]/.test(text)) context.skip('not a Mode S frame', line);
      return;
    }
    time = context.now?.() ?? timeBeside(text, word, context) ?? time;
    receiver.take(bytesOf(word[0]), time, line);
  });
  return {
    push: (text) => lines.push(text),
    end() {
      lines.end();
      counted.flush();
    },
  };
}

function timeBeside(text: string, word: RegExpExecArray, context: Context): number | undefined {
  const before = text.slice(0, word.index).replace(/(!ADS-B)?\*$/, '');
  const cells = [before, ...before.split(/[,;\t]/), ...text.slice(word.index + word[0].length).split(/[,;\t]/)];
  for (const cell of cells) {
    const time = logTime(cell);
    if (time) return time;
  }
  const elapsed = /^"?(\d{1,7}\.\d+)\W*$/.exec(before);
  if (!elapsed) return undefined;
  context.undated();
  return Number(elapsed[1]);
}

function bytesOf(hex: string): Uint8Array {
  const digit = (at: number) => (hex.charCodeAt(at) & 15) + (hex.charCodeAt(at) > 64 ? 9 : 0);
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digit(2 * i) + digit(2 * i + 1);
  return bytes;
}
