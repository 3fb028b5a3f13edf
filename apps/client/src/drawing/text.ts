import { CELL_EM, LINE_EM, widthInCells } from '@datablock/core';
import type { Shape } from './atlas.ts';

const FAMILY = '"B612 Mono", sans-serif';
const CAPTION_FAMILY = 'system-ui, sans-serif';
/** A baseline this far below the top of its line centres the capitals. */
const BASELINE_EM = 0.97;
/** Glyphs may reach this far beyond their cells, which is less than a data block's padding. */
export const BLEED_PX = 1;
/** These characters are in the font, and each stands alone in one cell. */
const PLAIN = /^[ -~\u00a1-\u00ac\u00ae-\u00ff…↑↓]*$/;
/** The font sets punctuation at the left of its cell, which makes 8.2 read as two numbers. */
const OFF_CENTRE = { marks: '.,:', em: 0.16 };

/** A laid-out line is a list of shapes with their offsets. Callers cache it while the text stays the same. */
export type TextLine = Glyph[];
type Glyph = { shape: Shape; x: number };

/** Text drawn before the font loads would be cached in the fallback font, which is used only if loading fails. */
export const fontLoaded = (): Promise<unknown> => document.fonts.load(`11px ${FAMILY}`).catch(() => undefined);

const glyphs = new Map<string, Glyph>();

/** All lines share their glyph objects, so that painting them reads little memory. */
function glyphAt(cell: number, character: string, size: number): Glyph {
  const key = `${character}${cell} ${size}`;
  const glyph = glyphs.get(key) ?? {
    shape: textShape(character, size, FAMILY, CELL_EM * size),
    x: (cell * CELL_EM + (OFF_CENTRE.marks.includes(character) ? OFF_CENTRE.em : 0)) * size,
  };
  glyphs.set(key, glyph);
  return glyph;
}

/**
 * Plain text is put together from glyphs, so a new number costs nothing. Any other line is one shape, so that the
 * browser joins and orders its letters; it is squeezed into its cells if need be.
 */
export function layOutLine(text: string, size: number): TextLine {
  if (!PLAIN.test(text)) return [{ shape: textShape(text, size, FAMILY, widthOf(text, size)), x: 0 }];
  const line: TextLine = [];
  for (let i = 0; i < text.length; i++) if (text[i] !== ' ') line.push(glyphAt(i, text[i], size));
  return line;
}

/** Returns the drawn width of a line. Joined scripts need less room than their cells. */
export function widthOf(text: string, size: number): number {
  const cells = widthInCells(text.trimEnd()) * CELL_EM * size;
  return PLAIN.test(text) ? cells : Math.min(cells, measure(text, size, FAMILY));
}

/** A caption is text of the map itself. Its typeface differs from the data blocks', so that nobody confuses them. */
export interface Caption {
  line: TextLine;
  w: number;
  h: number;
}

export function layOutCaption(text: string, size: number): Caption {
  const w = Math.ceil(measure(text, size, CAPTION_FAMILY));
  return { line: [{ shape: textShape(text, size, CAPTION_FAMILY, w), x: 0 }], w, h: LINE_EM * size };
}

let measuringContext: CanvasRenderingContext2D | undefined;

function measure(text: string, size: number, family: string): number {
  measuringContext ??= document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;
  measuringContext.font = `${size}px ${family}`;
  return measuringContext.measureText(text).width;
}

function textShape(text: string, size: number, family: string, width: number): Shape {
  return {
    key: `text ${size} ${family} ${text}`,
    w: width + 2 * BLEED_PX,
    h: LINE_EM * size + 2 * BLEED_PX,
    oversampling: 1,
    draw(context) {
      const ratio = context.getTransform().a;
      const snap = (px: number) => Math.round(px * ratio) / ratio;
      context.font = `${size}px ${family}`;
      // Unicode isolates make a line run in the direction of its own first letter.
      const isolated = `\u2068${text}\u2069`;
      context.fillText(isolated, snap(BLEED_PX), snap(BLEED_PX + BASELINE_EM * size), width + BLEED_PX);
    },
  };
}
