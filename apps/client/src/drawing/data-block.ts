import {
  BLOCK_PADDING_PX,
  type Box,
  clamp,
  dataBlockLines,
  dataBlockSize,
  type DataBlockStyle,
  LINE_EM,
  type PlannedTarget,
} from '@datablock/core';
import type { Brush, TextLine } from '@datablock/layers';
import type { Color } from '../store/theme.ts';
import { layOutLine } from './text.ts';

/** A line's box is relative to the data block's corner, and leaves out trailing blanks. */
type Line = Box & { text: TextLine };
type Block = Pick<PlannedTarget, 'identity' | 'state'> & { style: DataBlockStyle; h: number; lines: Line[] };

const blocks = new WeakMap<PlannedTarget, Block>();

function linesOf(target: PlannedTarget, style: DataBlockStyle, { h }: Box): Line[] {
  const { identity, state } = target;
  const known = blocks.get(target);
  if (known?.identity === identity && known.state === state && known.style === style && known.h === h)
    return known.lines;
  // Lines are a whole number of pixels apart, so that they step together as the block moves.
  const pitch = Math.round(LINE_EM * style.textSize);
  const isShort = h < dataBlockSize(identity, state, style).h;
  const lines = dataBlockLines(identity, state, style, isShort).map((line, i) => ({
    text: layOutLine(line, style.textSize),
    left: BLOCK_PADDING_PX,
    top: BLOCK_PADDING_PX + i * pitch,
    w: layOutLine(line, style.textSize).w,
    h: pitch,
  }));
  blocks.set(target, { identity, state, style, h, lines });
  return lines;
}

/** A short label's box has room for the first line alone. */
const fitsIn = (box: Box, { top, h }: Line) => top + h / 2 < box.h;

/** Paints a target's data block. The first colour is for its name, and the second for the lines below. */
export function paintDataBlock(
  brush: Brush,
  target: PlannedTarget,
  box: Box,
  style: DataBlockStyle,
  colors: readonly [name: Color, detail: Color],
  opacity: number,
): void {
  let color = colors[0];
  for (const line of linesOf(target, style, box)) {
    if (!fitsIn(box, line)) return;
    brush.text(line.text, box.left + line.left, box.top + line.top, color, opacity);
    color = colors[1];
  }
}

/** Finds the point of a data block's text nearest to x and y, since a short line leaves a corner empty. */
export function nearestText(target: PlannedTarget, box: Box, style: DataBlockStyle, x: number, y: number) {
  const nearest = { x: box.left, y: box.top };
  let least = Infinity;
  for (const line of linesOf(target, style, box)) {
    if (!fitsIn(box, line)) break;
    const { left, top, w, h } = line;
    const lineX = box.left + clamp(x - box.left, left - 1, left + w + 1);
    const lineY = box.top + clamp(y - box.top, top, top + h);
    const distance = (lineX - x) ** 2 + (lineY - y) ** 2;
    if (w === 0 || distance >= least) continue;
    least = distance;
    nearest.x = lineX;
    nearest.y = lineY;
  }
  return nearest;
}
