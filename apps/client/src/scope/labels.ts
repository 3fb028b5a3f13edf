import { SYMBOL_PX } from '@datablock/core';
import { nearestText, paintDataBlock } from '../drawing/data-block.ts';
import { markOf } from './mark.ts';
import type { Painter } from './painter.ts';

const LEADER_WIDTH_PX = 1;

/** From the edge of each symbol to its text. */
export const paintLeaders: Painter = (brush, scene) => {
  const { frame, settings } = scene.picture;
  for (const { target, x, y, label, opacity } of frame.targets) {
    if (!label) continue;
    const [endX, endY] = nearestText(target, label, settings.style, x, y);
    const share = SYMBOL_PX / 2 / Math.hypot(endX - x, endY - y);
    if (share >= 1) continue;
    const color = markOf(target, scene) ?? scene.theme.colors.leader;
    brush.line(x + (endX - x) * share, y + (endY - y) * share, endX, endY, LEADER_WIDTH_PX, color, opacity);
  }
};

export const paintLabels: Painter = (brush, scene) => {
  const { frame, settings } = scene.picture;
  const usual = [scene.theme.colors.label, scene.theme.colors.labelDetail] as const;
  for (const { target, label, opacity } of frame.targets) {
    if (!label) continue;
    const mark = markOf(target, scene);
    paintDataBlock(brush, target, label, settings.style, mark ? [mark, mark] : usual, opacity);
  }
};
