import { CELL_EM, LINE_EM, widthInCells } from '@datablock/core';
import type { Shape } from './atlas.ts';

const FAMILY = '"B612 Mono", sans-serif';
const CAPTION_FAMILY = 'system-ui, sans-serif';
/** From the top of a line to its baseline, as a share of the font size. It centres the capitals. */
const BASELINE_EM = 0.97;
/** How far ink may reach beyond a line's cells, in pixels: less than a data block's padding. */
export const BLEED_PX = 1;
/** Characters of the font that stand alone, each in one cell. */
const PLAIN = /^[ -~\u00a1-\u00ac\u00ae-\u00ff…↑↓]*$/;
/** The font sets these at the left of their cells, which makes 8.2 read as two numbers. */
const OFF_CENTRE = { marks: '.,:', em: 0.16 };

/** One line, ready to paint: shapes, each so many pixels from its start. Keep it while the text stays the same. */
export type TextLine = Glyph[];
type Glyph = { shape: Shape; x: number };

/** Shapes drawn before the font is there would keep the stand-in's letters. If it fails, the stand-in has to do. */
export const fontLoaded = (): Promise<unknown> => document.fonts.load(`11px ${FAMILY}`).catch(() => undefined);

const glyphs = new Map<string, Glyph>();

/** All lines share these, so that painting them reads little memory. */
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

/** How far the ink of a laid-out line reaches. Joined scripts need less than their cells. */
export function widthOf(text: string, size: number): number {
  const cells = widthInCells(text.trimEnd()) * CELL_EM * size;
  return PLAIN.test(text) ? cells : Math.min(cells, measure(text, size, FAMILY));
}

/** Words on the map. Their face is not that of the data blocks, so that neither is taken for the other. */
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
      // Isolated, a line runs in the direction of its own first letter.
      const bidiIsolated = `\u2068${text}\u2069`;
      context.fillText(bidiIsolated, snap(BLEED_PX), snap(BLEED_PX + BASELINE_EM * size), width + BLEED_PX);
    },
  };
}
