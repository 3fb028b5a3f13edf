import { CELL_EM, LINE_EM, widthInCells } from '@datablock/core';
import { fontOf, type TextLine } from '@datablock/layers';

export const BLOCK_FAMILY = '"B612 Mono", sans-serif';
const CAPTION_FAMILY = 'system-ui, sans-serif';

/** Text drawn before the font loads would be cached in the fallback font, which is used only if loading fails. */
export const fontLoaded = (): Promise<unknown> => document.fonts.load(`11px ${BLOCK_FAMILY}`).catch(() => undefined);

/** A line is squeezed into its cells if need be, since the plan knows only those. */
export const layOutLine = (text: string, size: number): TextLine =>
  fontOf(BLOCK_FAMILY, size).line(text, widthInCells(text.trimEnd()) * CELL_EM * size);

/** A caption is text of the map itself. Its typeface differs from the data blocks', so that nobody confuses them. */
export interface Caption {
  line: TextLine;
  w: number;
  h: number;
}

export function layOutCaption(text: string, size: number): Caption {
  const line = fontOf(CAPTION_FAMILY, size).line(text);
  return { line, w: Math.ceil(line.w), h: LINE_EM * size };
}
