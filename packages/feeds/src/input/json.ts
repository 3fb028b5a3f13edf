import { type DecodeContext, type Decoder, InputError } from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';
import { splitLines } from './lines.ts';

export type JsonObject = Record<string, unknown>;
type ObjectHandler = (object: JsonObject, line: number) => void;

export const isJsonObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const jsonNumber = (value: unknown) =>
  typeof value === 'number' ? value : typeof value === 'string' && value.trim() ? Number(value) : NaN;
export const jsonString = (value: unknown) => (typeof value === 'string' ? value : undefined);

export const jsonObject = (value: unknown) => (isJsonObject(value) ? value : {});
export const jsonList = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export const looksLikeJson = (text: string) => /^\p{Cc}?\s*[[{]|\n[[{]/u.test(text);

/** Array members can be streamed item by item, so that they may have any length. The rest of their object is dropped. */
interface StreamedArray {
  /** This pattern matches the end of the text before the array's opening bracket. */
  key: RegExp;
  opened(start: string): void;
}

/** Python writes NaN and people leave trailing commas, which JSON forbids. Strings are matched only to be skipped. */
const REPAIRABLE = /("[^"\\]*(?:\\.[^"\\]*)*")|(NaN|-?Infinity)|,(?=\s*[}\]])/g;

const parseRepaired = (text: string) =>
  JSON.parse(
    text.replace(REPAIRABLE, (_, string?: string, number?: string) => string ?? (number ? 'null' : '')),
  ) as JsonObject;

/** A failed parse costs more than the repair of a text that is shorter than this. */
const FAILURE_LENGTH = 500;

/** An input that has needed repair will again, so from then on the returned parser repairs short texts at once. */
function lenientParser(): (text: string) => JsonObject {
  let hasRepaired = false;
  return (text) => {
    if (hasRepaired && text.length < FAILURE_LENGTH) return parseRepaired(text);
    try {
      return JSON.parse(text) as JsonObject;
    } catch {
      const object = parseRepaired(text);
      hasRepaired = true;
      return object;
    }
  };
}

/** Most objects are flat and on one line. This pattern finds their end several times as fast as a loop does. */
const FLAT_OBJECT = /\{[^{}[\]"\n]*(?:"[^"\\\n]*"[^{}[\]"\n]*){0,200}\}/y;

export const MALFORMED_JSON = 'broken or unfinished JSON';

/**
 * The splitter streams JSON objects from one document, concatenated documents, JSON Lines or an array of any length. It
 * skips a malformed object, and resumes at the next one that starts a line.
 */
export class JsonSplitter implements Decoder<string> {
  #pending = '';
  #depth = 0;
  #inString = false;
  #escaped = false;
  #line = 1;
  #startLine = 0;
  #atLineStart = true;
  #lastToken = '';
  #lastFitOneLine = false;
  #inArray = false;
  #streamState?: 'open' | 'closed';
  /** The rest of this line is ignored after an error in it. */
  #skippedLine = 0;
  readonly #context: Pick<DecodeContext, 'skip'>;
  readonly #parse = lenientParser();
  readonly #onObject: ObjectHandler;
  readonly #streamedArray?: StreamedArray;
  /** An object whose text is longer than `length` is handed to `take` as it is, and is not parsed here. */
  large?: { length: number; take: (text: string, line: number) => void };

  constructor(context: Pick<DecodeContext, 'skip'>, onObject: ObjectHandler, streamedArray?: StreamedArray) {
    this.#context = context;
    this.#onObject = onObject;
    this.#streamedArray = streamedArray;
  }

  push(text: string) {
    let start = 0;
    for (let i = 0; i < text.length; i++) {
      const character = text[i];
      if (character === '\n') {
        if (this.#inString) this.#skipMalformed();
        this.#line++;
        this.#atLineStart = true;
        continue;
      }
      if (this.#inString) {
        this.#inString = this.#escaped || character !== '"';
        this.#escaped = !this.#escaped && character === '\\';
        continue;
      }
      if (character === '{' && this.#atLineStart && this.#depth > 0 && !this.#expectsValue()) this.#skipMalformed();
      this.#atLineStart = false;
      if (character <= ' ' || this.#line === this.#skippedLine) continue;
      this.#lastToken = character;

      if (this.#depth === 0) {
        start = i;
        this.#readTopLevel(character);
        FLAT_OBJECT.lastIndex = i;
        // The loop goes on at the closing brace.
        if (character === '{' && FLAT_OBJECT.test(text)) i = FLAT_OBJECT.lastIndex - 2;
      } else if (character === '"') this.#inString = true;
      else if (character === '[' && this.#depth === 1 && this.#opensStreamedArray(text.slice(start, i)))
        this.#depth = 0;
      else if (character === '{' || character === '[') this.#descend();
      else if ((character === '}' || character === ']') && --this.#depth === 0) this.#finish(text.slice(start, i + 1));
    }
    if (this.#depth > 0) this.#pending += text.slice(start);
    if (this.#pending.length > INPUT_LIMITS.valueLength) {
      throw new InputError(
        `the JSON value on line ${this.#startLine} is larger than ${formatMegabytes(INPUT_LIMITS.valueLength)}`,
      );
    }
  }

  end() {
    if (this.#depth > 0) this.#skipMalformed();
    else if (this.#inArray || this.#streamState) this.#context.skip(MALFORMED_JSON, this.#line);
  }

  #expectsValue() {
    return this.#lastToken === '[' || (!this.#lastFitOneLine && ',:'.includes(this.#lastToken));
  }

  #opensStreamedArray(tail: string): boolean {
    const tooLate = this.#streamState === 'open' || this.#pending.length + tail.length > INPUT_LIMITS.sampleBytes;
    if (!this.#streamedArray || tooLate) return false;
    const start = this.#pending + tail;
    if (!this.#streamedArray.key.test(start.slice(-100))) return false;
    this.#streamedArray.opened(start);
    this.#streamState = 'open';
    this.#pending = '';
    return true;
  }

  #readTopLevel(character: string) {
    if (character === '{') {
      this.#depth = 1;
      this.#startLine = this.#line;
    } else if (character === ']' && this.#streamState === 'open') {
      this.#streamState = 'closed';
      this.#depth = 1;
    } else if (character === (this.#inArray ? ']' : '[')) this.#inArray = !this.#inArray;
    else if (character !== ',') {
      this.#skippedLine = this.#line;
      this.#context.skip('not a JSON object', this.#line);
    }
  }

  #descend() {
    if (++this.#depth > INPUT_LIMITS.depth) {
      throw new InputError(`the JSON on line ${this.#line} is nested more than ${INPUT_LIMITS.depth} deep`);
    }
  }

  #finish(tail: string) {
    if (this.#streamState === 'closed') {
      this.#streamState = undefined;
      this.#pending = '';
      return;
    }
    const text = this.#pending + tail;
    let object: JsonObject | undefined;
    try {
      if (!this.large || text.length <= this.large.length) object = this.#parse(text);
    } catch {
      return this.#skipMalformed();
    }
    this.#pending = '';
    this.#lastFitOneLine = this.#line === this.#startLine;
    if (object) this.#onObject(object, this.#startLine);
    else this.large?.take(text, this.#startLine);
  }

  #skipMalformed() {
    this.#context.skip(MALFORMED_JSON, this.#startLine);
    this.#pending = '';
    this.#depth = 0;
    this.#inString = this.#escaped = false;
    if (this.#streamState === 'closed') this.#streamState = undefined;
  }
}

/** A log may have a prefix, such as a time, before the object on each line. Input without one is split as plain JSON. */
export function splitJsonLog(
  context: Pick<DecodeContext, 'skip'>,
  onObject: (object: JsonObject, line: number, prefix?: string) => void,
): Decoder<string> {
  const parse = lenientParser();
  let head = '';
  let decoder: Decoder<string> | undefined;

  function readLine(text: string, line: number) {
    const start = text.indexOf('{');
    if (start < 0) return /^\s*($|#)/.test(text) || context.skip('not a JSON object', line);
    let object: JsonObject;
    try {
      object = parse(text.slice(start));
    } catch {
      return context.skip(MALFORMED_JSON, line);
    }
    onObject(object, line, text.slice(0, start));
  }

  function start() {
    const chosen = /^[\s[]*[{\]]/.test(head) ? new JsonSplitter(context, onObject) : splitLines(readLine);
    chosen.push(head);
    return chosen;
  }

  return {
    push(text) {
      if (decoder) return decoder.push(text);
      head += text;
      if (/[^\s[]/.test(text) || head.length > INPUT_LIMITS.sampleBytes) decoder = start();
    },
    end: () => (decoder ?? start()).end(),
  };
}
