import { LINE_EM } from '@datablock/core';
import type { Shape } from './atlas.ts';

/** Each of these characters stands alone, whatever its neighbours. */
const PLAIN = /^[ -~\u00a1-\u00ac\u00ae-\u00ff…↑↓]*$/;
/** Some monospaced fonts set these marks at the left of their cell, which makes 8.2 read as two numbers. */
const CENTRED = '.,:';
/** Ink may reach this far beyond a line's box. The marks of scripts such as Thai stand well above and below it. */
const BLEED = { px: 1, tallEm: 0.35 };
/** Metrics are taken at this size, at which the browser's rounding to whole pixels does not matter. */
const METRICS_PX = 1000;
const MAX_FONTS = 200;
/** Laid-out text is forgotten when it has gone unused for between one and two such periods. */
const CACHE_PERIOD_MS = 3000;

/** A line of text that is ready to paint. */
export interface TextLine {
  text: string;
  font: Font;
  /** The drawn width, without trailing blanks. */
  w: number;
  /** Each glyph's shape starts this far above and left of its place in the line. */
  bleed: number;
  glyphs: Glyph[];
}
type Glyph = { shape: Shape; x: number };

const fonts = new Map<string, Font>();
let measuringContext: CanvasRenderingContext2D | undefined;

/** A web font must have loaded by now, since its metrics and its glyphs are kept. */
export function fontOf(family: string, size: number, weight: string | number = 'normal'): Font {
  const key = `${weight} ${size} ${family}`;
  const font = fonts.get(key) ?? new Font(family, size, weight);
  if (fonts.size > MAX_FONTS) fonts.clear();
  fonts.set(key, font);
  return font;
}

/** Lays out lines with the browser's text engine, which joins and orders the letters of any script. */
export class Font {
  /** Lines are a whole number of pixels apart, so that they step together as they move. */
  readonly pitch: number;
  readonly #size: number;
  readonly #css: string;
  readonly #baseline: number;
  /** Only a monospaced font has a cell width. */
  readonly #cell: number | undefined;
  readonly #lines = new TextCache<TextLine>();
  readonly #texts = new TextCache<TextLine[]>();
  readonly #glyphs = new Map<string, Glyph>();

  constructor(family: string, size: number, weight: string | number) {
    const [wide, narrow] = ['H', 'i'].map((text) => measure(text, `${weight} ${METRICS_PX}px ${family}`));
    this.pitch = Math.round(LINE_EM * size);
    this.#size = size;
    this.#css = `${weight} ${size}px ${family}`;
    // This baseline centres the capitals.
    this.#baseline = ((LINE_EM + wide.actualBoundingBoxAscent / METRICS_PX) * size) / 2;
    this.#cell = wide.width === narrow.width ? (wide.width / METRICS_PX) * size : undefined;
  }

  /** Lays out one line, and squeezes it if it is wider than `maxWidth`. */
  line(text: string, maxWidth = Infinity): TextLine {
    const line = this.#lines.get(text) ?? this.#lines.set(text, this.#layOut(text.trimEnd()));
    if (line.w <= maxWidth + 0.5) return line;
    const key = `${text}\n${maxWidth}`;
    return this.#lines.get(key) ?? this.#lines.set(key, this.#whole(line.text, maxWidth));
  }

  /** Lays out each line of a text. */
  lines(text: string): readonly TextLine[] {
    const layOut = () => text.split(/\r?\n/).map((line) => this.line(line));
    return this.#texts.get(text) ?? this.#texts.set(text, layOut());
  }

  /** Draws text from the top left corner of its line, on whole device pixels. */
  draw(context: CanvasRenderingContext2D, text: string, left: number, top: number, width: number): void {
    const ratio = context.getTransform().a;
    const snap = (px: number) => Math.round(px * ratio) / ratio;
    context.font = this.#css;
    context.textAlign = 'left';
    // Unicode isolates make a line run in the direction of its own first letter.
    context.fillText(`\u2068${text}\u2069`, snap(left), snap(top) + snap(this.#baseline), width + BLEED.px);
  }

  /** Plain monospaced text is put together from glyphs, so a new number costs nothing. Any other line is one shape. */
  #layOut(text: string): TextLine {
    const cell = this.#cell;
    if (cell === undefined || !PLAIN.test(text)) return this.#whole(text, measure(text, this.#css).width);
    const glyphs: Glyph[] = [];
    for (let i = 0; i < text.length; i++) if (text[i] !== ' ') glyphs.push(this.#glyph(text[i], i, cell));
    return { text, font: this, w: text.length * cell, bleed: BLEED.px, glyphs };
  }

  #whole(text: string, w: number): TextLine {
    const bleed = PLAIN.test(text) && this.#cell ? BLEED.px : Math.ceil(BLEED.tallEm * this.#size);
    return { text, font: this, w, bleed, glyphs: text ? [{ shape: this.#shape(text, w, bleed), x: 0 }] : [] };
  }

  /** All lines share their glyph objects, so that painting them reads little memory. */
  #glyph(character: string, column: number, cell: number): Glyph {
    const key = character + column;
    let glyph = this.#glyphs.get(key);
    if (glyph) return glyph;
    const ink = CENTRED.includes(character) && measure(character, this.#css);
    const shift = ink ? (cell + ink.actualBoundingBoxLeft - ink.actualBoundingBoxRight) / 2 : 0;
    this.#glyphs.set(key, (glyph = { shape: this.#shape(character, cell, BLEED.px), x: column * cell + shift }));
    return glyph;
  }

  #shape(text: string, width: number, bleed: number): Shape {
    return {
      key: `text ${this.#css} ${width} ${text}`,
      w: width + 2 * bleed,
      h: LINE_EM * this.#size + 2 * bleed,
      oversampling: 1,
      draw: (context) => this.draw(context, text, bleed, bleed, width),
    };
  }
}

function measure(text: string, font: string): TextMetrics {
  measuringContext ??= document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
  measuringContext.font = font;
  return measuringContext.measureText(text);
}

/** Holds only the text that is in use, so that memory does not grow with names and numbers that are ever new. */
class TextCache<T> {
  #current = new Map<string, T>();
  #previous = new Map<string, T>();
  #since = 0;

  get(key: string): T | undefined {
    const current = this.#current.get(key);
    if (current) return current;
    const previous = this.#previous.get(key);
    return previous && this.set(key, previous);
  }

  set(key: string, value: T): T {
    const now = performance.now();
    if (now > this.#since + CACHE_PERIOD_MS)
      [this.#previous, this.#current, this.#since] = [this.#current, new Map<string, T>(), now];
    this.#current.set(key, value);
    return value;
  }
}
