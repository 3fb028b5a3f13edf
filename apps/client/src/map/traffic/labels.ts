import { type Box, clamp, dataBlockSize, type DrawnTarget, GridIndex, overlap, SYMBOL_PX } from '@datablock/core';
import { circle, shapeOf } from '@datablock/layers';
import { blockText, type DrawnBlock, NO_COLOR } from '../../drawing/data-blocks.ts';
import type { Color } from '../../store/theme.ts';
import type { MapScene, Painter } from './scene.ts';
import { isParked } from './symbol-shapes.ts';

const PIN = shapeOf(circle(2), 6);
const OPACITY = { parked: 0.72, coasting: 0.55, overStreets: 0.6 };
const HOVER_GAP_PX = 12;
const GRID_CELL_PX = 128;

const faded = ([red, green, blue]: Color, opacity: number): DrawnBlock['color'] => [red, green, blue, 255 * opacity];

export function mapBlocks(scene: MapScene): DrawnBlock[] {
  const { lists, renderState, settings, theme, onStreetMap } = scene;
  const pinned = new Set(settings.pins.map(({ id }) => id));
  const backing = onStreetMap ? faded(theme.colors.panel, OPACITY.overStreets) : NO_COLOR;
  // Labels overlap only in all mode, where the heaviest are on top.
  const beneath = renderState.settings.mode === 'all' ? new GridIndex<Box>(GRID_CELL_PX) : undefined;
  const labeled = beneath ? lists.labeled.toSorted((a, b) => a.target.weight - b.target.weight) : lists.labeled;
  const blocks = labeled.map((drawn) => {
    const { label, target } = drawn;
    const block = blockOf(scene, drawn, label, pinned.size > 0 && pinned.has(target.identity.id));
    block.backgroundColor = backing;
    if (beneath?.some(label, (other) => overlap(label, other))) Object.assign(block, cardOf(scene));
    beneath?.add(label, label);
    return block;
  });
  blocks.push(...hoveredBlocks(scene));
  return blocks;
}

/** Lists the whole label of the target under the mouse, if its label is hidden, is short or may be covered. */
function hoveredBlocks(scene: MapScene): DrawnBlock[] {
  const { hovered, frame, renderState } = scene;
  const whole = hovered?.short ? undefined : hovered?.label;
  if (!hovered || (whole && renderState.settings.mode === 'declutter')) return [];
  const { target, x, y } = hovered;
  const { w, h } = dataBlockSize(target.identity, target.state, renderState.settings.style);
  const { width, height } = frame.view;
  const right = x + HOVER_GAP_PX + w > width ? -HOVER_GAP_PX : HOVER_GAP_PX;
  const from = hovered.label ?? { left: x + right, top: y - HOVER_GAP_PX, w: 0, h: 0 };
  // A short label grows away from its target, so that it does not cover the symbol.
  const left = from.left + from.w <= x ? from.left + from.w - w : from.left;
  const top = from.top + from.h <= y ? from.top + from.h - h : from.top;
  const label = whole ?? { left: clamp(left, 0, width - w), top: clamp(top, 0, height - h), w, h };
  return [{ ...blockOf(scene, { ...hovered, short: false, opacity: 1 }, label, false), ...cardOf(scene) }];
}

/** A card hides the labels beneath it. */
const cardOf = ({ theme: { colors } }: MapScene) => ({ backgroundColor: colors.panel, borderColor: colors.edge });

function blockOf(
  { renderState, targetColors, theme: { colors } }: MapScene,
  { target, x, y, short, opacity }: DrawnTarget,
  { left, top, w, h }: Box,
  isPinned: boolean,
): DrawnBlock {
  const highlight = targetColors.highlight(target);
  const [color, detailColor] = targetColors.text(target);
  const strength = highlight ? 1 : target.state.coasting ? OPACITY.coasting : isParked(target) ? OPACITY.parked : 1;
  return {
    x,
    y,
    left,
    top,
    w,
    h,
    opacity,
    text: blockText(target, renderState.settings.style, short),
    color: strength < 1 ? faded(color, strength) : color,
    detailColor: strength < 1 ? faded(detailColor, strength) : detailColor,
    leaderColor: highlight ?? (isPinned ? colors.labelDetail : colors.leader),
    backgroundColor: NO_COLOR,
    borderColor: NO_COLOR,
  };
}

/** A dot on the end of its leader marks a pinned label. */
export const paintPins: Painter = (brush, { lists, settings, targetColors, theme }) => {
  if (settings.pins.length === 0) return;
  const pinned = new Set(settings.pins.map(({ id }) => id));
  for (const { target, x, y, label, opacity } of lists.labeled) {
    if (!pinned.has(target.identity.id)) continue;
    const right = clamp(x, label.left, label.left + label.w) - x;
    const down = clamp(y, label.top, label.top + label.h) - y;
    const length = Math.hypot(right, down);
    const [share, color] = [1 - 2 / length, targetColors.highlight(target) ?? theme.colors.labelDetail];
    if (length > SYMBOL_PX / 2) brush.shape(PIN, x + right * share, y + down * share, 0, color, opacity);
  }
};
