import { CELL_EM, cellsOf, LINE_EM } from '@datablock/core';
import type { Shape } from './atlas.ts';

const FAMILY = '"B612 Mono", sans-serif';
/** From the top of a line to its baseline, as a share of the font size. It centres the capitals. */
const BASELINE_EM = 0.97;
/** How far ink may reach beyond a line's cells, in pixels: less than a data block's padding. */
export const BLEED_PX = 1;
/** Characters of the font that stand alone, each in one cell. */
const PLAIN = /^[ -~\u00a1-\u00ac\u00ae-\u00ff…↑↓]*$/;

/** One line, ready to paint: shapes, each so many pixels from its start. Keep it while the text stays the same. */
export type TextLine = { shape: Shape; x: number }[];

/** Shapes drawn before the font is there would keep the stand-in's letters. If it fails, the stand-in has to do. */
export const fontLoaded = (): Promise<unknown> => document.fonts.load(`11px ${FAMILY}`).catch(() => undefined);

const glyphs = new Map<string, Shape>();

/**
 * Plain text is put together from glyphs, so a new number costs nothing. Any other line is one shape, so that the
 * browser joins and orders its letters; it is squeezed into its cells if need be.
 */
export function layOutLine(text: string, size: number): TextLine {
  if (!PLAIN.test(text)) return [{ shape: textShape(text, size), x: 0 }];
  const line: TextLine = [];
  for (let i = 0; i < text.length; i++) {
    if (text[i] === ' ') continue;
    const key = text[i] + size;
    const shape = glyphs.get(key) ?? textShape(text[i], size);
    glyphs.set(key, shape);
    line.push({ shape, x: i * CELL_EM * size });
  }
  return line;
}

function textShape(text: string, size: number): Shape {
  const width = cellsOf(text) * CELL_EM * size;
  return {
    key: `text ${size} ${text}`,
    w: width + 2 * BLEED_PX,
    h: LINE_EM * size + 2 * BLEED_PX,
    oversampling: 1,
    draw(context) {
      const ratio = context.getTransform().a;
      const snap = (px: number) => Math.round(px * ratio) / ratio;
      context.font = `${size}px ${FAMILY}`;
      // Isolated, a line runs in the direction of its own first letter.
      const isolated = `\u2068${text}\u2069`;
      context.fillText(isolated, snap(BLEED_PX), snap(BLEED_PX + BASELINE_EM * size), width + BLEED_PX);
    },
  };
}
