import { type Box, clamp, SYMBOL_PX } from '@datablock/core';
import { paintDataBlock } from '../drawing/data-block.ts';
import type { Brush } from '../drawing/surface.ts';
import type { Color } from '../theme.ts';
import { markOf } from './mark.ts';
import type { Painter } from './painter.ts';

const LEADER_WIDTH_PX = 1;
/** A leader reaches this far into its box's padding, so that it plainly belongs to the text. */
const LEADER_INSET_PX = 1;

export const paintLeaders: Painter = (brush, scene) => {
  for (const { target, x, y, label, opacity } of scene.picture.frame.targets)
    if (label) paintLeader(brush, x, y, label, markOf(target, scene) ?? scene.theme.colors.leader, opacity);
};

export const paintLabels: Painter = (brush, scene) => {
  const { picture } = scene;
  const { colors } = scene.theme;
  const usual = [colors.label, colors.labelDetail] as const;
  for (const { target, label, opacity } of picture.frame.targets) {
    if (!label) continue;
    const mark = markOf(target, scene);
    paintDataBlock(brush, target, label, picture.settings.style, mark ? [mark, mark] : usual, opacity);
  }
};

/** From the edge of the symbol to the nearest point of the label. */
function paintLeader(brush: Brush, x: number, y: number, { left, top, w, h }: Box, color: Color, opacity: number) {
  const endX = clamp(x, left + LEADER_INSET_PX, left + w - LEADER_INSET_PX);
  const endY = clamp(y, top + LEADER_INSET_PX, top + h - LEADER_INSET_PX);
  const share = SYMBOL_PX / 2 / Math.hypot(endX - x, endY - y);
  if (share < 1)
    brush.line(x + (endX - x) * share, y + (endY - y) * share, endX, endY, LEADER_WIDTH_PX, color, opacity);
}
