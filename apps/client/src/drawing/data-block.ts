import { BLOCK_PADDING_PX, blockLines, type BlockStyle, type Box, LINE_EM, type PlannedTarget } from '@datablock/core';
import type { Color } from '../theme.ts';
import type { Brush } from './surface.ts';
import { layOutLine, type TextLine } from './text.ts';

type Block = Pick<PlannedTarget, 'identity' | 'state'> & { style: BlockStyle; lines: TextLine[] };

const blocks = new WeakMap<PlannedTarget, Block>();

function linesOf(target: PlannedTarget, style: BlockStyle): TextLine[] {
  const { identity, state } = target;
  const known = blocks.get(target);
  if (known?.identity === identity && known.state === state && known.style === style) return known.lines;
  const lines = blockLines(identity, state, style).map((line) => layOutLine(line, style.textSize));
  blocks.set(target, { identity, state, style, lines });
  return lines;
}

/** Paints a target's text in a box of its `blockSize`. `colors` are for its name and for the lines below. */
export function paintDataBlock(
  brush: Brush,
  target: PlannedTarget,
  { left, top }: Box,
  style: BlockStyle,
  colors: readonly [name: Color, detail: Color],
  opacity: number,
): void {
  const lines = linesOf(target, style);
  // A whole number of pixels, so that the lines step together as the block moves.
  const pitch = Math.round(LINE_EM * style.textSize);
  for (let i = 0; i < lines.length; i++)
    brush.text(lines[i], left + BLOCK_PADDING_PX, top + BLOCK_PADDING_PX + i * pitch, colors[Math.min(i, 1)], opacity);
}
