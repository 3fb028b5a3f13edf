import { InputError, type Context, type Decoder } from '../format.ts';
import { LIMITS, megabytes } from '../limits.ts';

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const numberOf = (value: unknown) =>
  typeof value === 'number' ? value : typeof value === 'string' && value.trim() ? Number(value) : NaN;
export const stringOf = (value: unknown) => (typeof value === 'string' ? value : undefined);

export const looksLikeJson = (text: string) => /^\p{Cc}?\s*[[{]|\n[[{]/u.test(text);

/** One array member can be streamed item by item, so that it may have any length. The rest of its object is dropped. */
interface LongList {
  /** This pattern matches the end of the text before the array's opening bracket. */
  key: RegExp;
  opened(start: string): void;
}

/** Python writes NaN and people leave trailing commas, which JSON forbids. Strings are matched only to be skipped. */
const SLIP = /("[^"\\]*(?:\\.[^"\\]*)*")|(NaN|-?Infinity)|,(?=\s*[}\]])/g;

function parse(text: string): JsonObject {
  try {
    return JSON.parse(text) as JsonObject;
  } catch {
    const mended = text.replace(SLIP, (_, string?: string, number?: string) => string ?? (number ? 'null' : ''));
    return JSON.parse(mended) as JsonObject;
  }
}

export const BROKEN = 'broken or unfinished JSON';

/**
 * The splitter streams JSON objects from one document, concatenated documents, JSON Lines or an array of any length. It
 * skips a malformed object, and resumes at the next one that starts a line.
 */
export class JsonSplitter implements Decoder<string> {
  private held = '';
  private depth = 0;
  private inString = false;
  private escaped = false;
  private line = 1;
  private startLine = 0;
  private atLineStart = true;
  private lastToken = '';
  private lastFitOneLine = false;
  private inArray = false;
  private longListIs?: 'open' | 'closed';
  /** The rest of this line is ignored after an error in it. */
  private brokenLine = 0;

  constructor(
    private readonly context: Pick<Context, 'skip'>,
    private readonly onObject: (object: JsonObject, line: number) => void,
    private readonly longList?: LongList,
  ) {}

  push(text: string) {
    let start = 0;
    for (let i = 0; i < text.length; i++) {
      const character = text[i];
      if (character === '\n') {
        if (this.inString) this.abandon();
        this.line++;
        this.atLineStart = true;
        continue;
      }
      if (this.inString) {
        this.inString = this.escaped || character !== '"';
        this.escaped = !this.escaped && character === '\\';
        continue;
      }
      if (character === '{' && this.atLineStart && this.depth > 0 && !this.expectsValue()) this.abandon();
      this.atLineStart = false;
      if (character <= ' ' || this.line === this.brokenLine) continue;
      this.lastToken = character;

      if (this.depth === 0) {
        start = i;
        this.between(character);
      } else if (character === '"') this.inString = true;
      else if (character === '[' && this.depth === 1 && this.opensLongList(text.slice(start, i))) this.depth = 0;
      else if (character === '{' || character === '[') this.deepen();
      else if ((character === '}' || character === ']') && --this.depth === 0) this.finish(text.slice(start, i + 1));
    }
    if (this.depth > 0) this.held += text.slice(start);
    if (this.held.length > LIMITS.value) {
      throw new InputError(`the JSON value on line ${this.startLine} is larger than ${megabytes(LIMITS.value)}`);
    }
  }

  end() {
    if (this.depth > 0) this.abandon();
    else if (this.inArray || this.longListIs) this.context.skip(BROKEN, this.line);
  }

  private expectsValue() {
    return this.lastToken === '[' || (!this.lastFitOneLine && ',:'.includes(this.lastToken));
  }

  private opensLongList(tail: string): boolean {
    if (!this.longList || this.longListIs || this.held.length + tail.length > LIMITS.sample) return false;
    const start = this.held + tail;
    if (!this.longList.key.test(start.slice(-100))) return false;
    this.longList.opened(start);
    this.longListIs = 'open';
    this.held = '';
    return true;
  }

  private between(character: string) {
    if (character === '{') {
      this.depth = 1;
      this.startLine = this.line;
    } else if (character === ']' && this.longListIs === 'open') {
      this.longListIs = 'closed';
      this.depth = 1;
    } else if (character === (this.inArray ? ']' : '[')) this.inArray = !this.inArray;
    else if (character !== ',') {
      this.brokenLine = this.line;
      this.context.skip('not a JSON object', this.line);
    }
  }

  private deepen() {
    if (++this.depth > LIMITS.depth) {
      throw new InputError(`the JSON on line ${this.line} is nested more than ${LIMITS.depth} deep`);
    }
  }

  private finish(tail: string) {
    if (this.longListIs === 'closed') {
      this.longListIs = undefined;
      this.held = '';
      return;
    }
    let object: JsonObject;
    try {
      object = parse(this.held + tail);
    } catch {
      return this.abandon();
    }
    this.held = '';
    this.lastFitOneLine = this.line === this.startLine;
    this.onObject(object, this.startLine);
  }

  private abandon() {
    this.context.skip(BROKEN, this.startLine);
    this.held = '';
    this.depth = 0;
    this.inString = this.escaped = false;
    if (this.longListIs === 'closed') this.longListIs = undefined;
  }
}
