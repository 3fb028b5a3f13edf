import type { Steps } from '@datablock/core';
import { InputError } from '../decoder/format.ts';
import { INPUT_LIMITS } from '../decoder/limits.ts';
import { MALFORMED_JSON } from '../input/json.ts';

/** A step reads about this many characters, which takes well under a millisecond. */
export const STEP_LENGTH = 4096;
/** JSON.parse may take 10 ms over this many characters if they are all tiny values, and seconds over a whole body. */
export const LARGE_JSON = 64 * 1024;

const SPACE = /[ \t\r\n]*/y;
const LITERAL = /[-+.\w]*/y;
const EMPTY = Object.freeze({});

/**
 * Parses JSON in steps, with the same leniency as the splitter. All of it is checked, but only what a report could use is
 * built: the members whose keys are wanted, and the items of an array at the top. Other arrays come out empty.
 */
export function* parseLargeJson(text: string, isWanted: (key: string) => boolean): Steps<unknown> {
  let at = 0;
  let stepEnd = STEP_LENGTH;

  function peek(): string | undefined {
    if (text[at] <= ' ') skip(SPACE);
    return text[at];
  }
  function skip(pattern: RegExp) {
    pattern.lastIndex = at;
    pattern.test(text);
    at = pattern.lastIndex;
  }
  const take = (character: string) => peek() === character && ++at > 0;
  function check(isSound: boolean) {
    if (!isSound) throw new InputError(MALFORMED_JSON);
  }

  function scalar(): unknown {
    const start = at;
    if (text[at] === '"') {
      for (at++; at < text.length && text[at] !== '"';) at += text[at] === '\\' ? 2 : 1;
      at++;
    } else skip(LITERAL);
    const token = text.slice(start, at);
    try {
      return token === 'NaN' || token === 'Infinity' || token === '-Infinity' ? null : JSON.parse(token);
    } catch {
      throw new InputError(MALFORMED_JSON);
    }
  }

  function* value(depth: number): Steps<unknown> {
    const close = take('{') ? '}' : take('[') ? ']' : undefined;
    if (!close) return scalar();
    if (depth > INPUT_LIMITS.depth) throw new InputError(`the JSON is nested more than ${INPUT_LIMITS.depth} deep`);
    const items: unknown[] = [];
    let members: Map<string, unknown> | undefined;
    if (take(',')) check(peek() === close);
    while (!take(close)) {
      if (close === '}') {
        check(peek() === '"');
        const key = scalar() as string;
        check(take(':'));
        const member = yield* value(depth + 1);
        if (isWanted(key)) (members ??= new Map()).set(key, member);
      } else {
        const item = yield* value(depth + 1);
        if (depth === 0) items.push(item);
      }
      check(take(',') || peek() === close);
      if (at < stepEnd) continue;
      stepEnd = at + STEP_LENGTH;
      yield;
    }
    return close === ']' ? items : members ? Object.fromEntries(members) : EMPTY;
  }

  const result = yield* value(0);
  check(peek() === undefined);
  return result;
}
