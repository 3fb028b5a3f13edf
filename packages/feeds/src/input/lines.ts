import { type Decoder, InputError } from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';

export const LINE_END = /\r\n|\n|\r/;

/** Lines may end in LF, CRLF or CR, and are numbered from 1. */
export function splitLines(onLine: (text: string, line: number) => void, onEnd?: () => void): Decoder<string> {
  let rest = '';
  let line = 0;
  let afterReturn = false;

  function checkLength(text: string) {
    if (text.length > INPUT_LIMITS.lineLength)
      throw new InputError(`line ${line + 1} is longer than ${formatMegabytes(INPUT_LIMITS.lineLength)}`);
    return text;
  }

  return {
    push(chunk) {
      if (chunk === '') return;
      const text = afterReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk;
      afterReturn = chunk.endsWith('\r');
      const parts = text.split(text.includes('\r') ? LINE_END : '\n');
      parts[0] = rest + parts[0];
      for (let i = 0; i < parts.length - 1; i++) onLine(checkLength(parts[i]), ++line);
      rest = checkLength(parts[parts.length - 1]);
    },
    end() {
      if (rest !== '') onLine(rest, ++line);
      onEnd?.();
    },
  };
}
