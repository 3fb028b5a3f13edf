import { type Box, clamp, dataBlockSize, type DrawnTarget, GridIndex, overlap, SYMBOL_PX } from '@datablock/core';
import { type Brush, circle, shapeOf } from '@datablock/layers';
import { nearestText, paintDataBlock } from '../../drawing/data-block.ts';
import type { MapScene, Painter } from './scene.ts';
import { isParked } from './symbol-shapes.ts';

const LEADER_WIDTH_PX = 1;
/** A leader that ends this near to the text is seen to belong to it. */
const MAX_LEADER_GAP_PX = 8;
const PIN = shapeOf(circle(2), 6);
const OPACITY = { parked: 0.72, coasting: 0.55 };
/** A label's backing hides the labels beneath it, but only dims a street map. */
const BACKING_OPACITY = { overLabels: 0.94, overStreets: 0.6 };
const HOVER_GAP_PX = 12;
const GRID_CELL_PX = 128;

export const paintMapLeaders: Painter = (brush, scene) => {
  const pinned = new Set(scene.settings.pins.map(({ id }) => id));
  for (const drawn of scene.lists.labeled)
    paintLeader(brush, scene, drawn, drawn.label, pinned.size > 0 && pinned.has(drawn.target.identity.id));
};

function paintLeader(
  brush: Brush,
  scene: MapScene,
  { target, x, y, opacity }: DrawnTarget,
  label: Box,
  pinned: boolean,
) {
  // The plan keeps the straight way to the box clear of other labels, so a leader bends towards the text only inside it.
  const endX = clamp(x, label.left, label.left + label.w);
  const endY = clamp(y, label.top, label.top + label.h);
  const text = nearestText(target, label, scene.renderState.settings.style, endX, endY);
  const length = Math.sqrt((endX - x) ** 2 + (endY - y) ** 2);
  if (length <= SYMBOL_PX / 2) return;
  const right = (endX - x) / length;
  const down = (endY - y) / length;
  const { colors } = scene.theme;
  const color = scene.targetColors.highlight(target) ?? (pinned ? colors.labelDetail : colors.leader);
  brush.line(x + (right * SYMBOL_PX) / 2, y + (down * SYMBOL_PX) / 2, endX, endY, LEADER_WIDTH_PX, color, opacity);
  if (Math.abs(text.x - endX) + Math.abs(text.y - endY) > MAX_LEADER_GAP_PX)
    brush.line(endX, endY, text.x, text.y, LEADER_WIDTH_PX, color, opacity);
  if (pinned) brush.shape(PIN, endX - right * 2, endY - down * 2, 0, color, opacity);
}

export const paintMapLabels: Painter = (brush, scene) => {
  // Labels overlap only in all mode, where the heaviest are painted on top.
  const beneath = scene.renderState.settings.mode === 'all' ? new GridIndex<Box>(GRID_CELL_PX) : undefined;
  const { labeled } = scene.lists;
  for (const drawn of beneath ? labeled.toSorted((a, b) => a.target.weight - b.target.weight) : labeled) {
    const { label, opacity } = drawn;
    if (beneath?.some(label, (other) => overlap(label, other))) paintCard(brush, scene, label, opacity);
    else if (scene.onStreetMap) brush.box(label, scene.theme.colors.panel, BACKING_OPACITY.overStreets * opacity);
    beneath?.add(label, label);
    paintText(brush, scene, drawn, label);
  }
};

/** Shows the label of the target under the mouse, on top of all else, if it is hidden, short or may be covered. */
export const paintHovered: Painter = (brush, scene) => {
  const { hovered, frame, renderState } = scene;
  const whole = hovered?.short ? undefined : hovered?.label;
  if (!hovered || (whole && renderState.settings.mode === 'declutter')) return;
  const { target, x, y } = hovered;
  const { w, h } = dataBlockSize(target.identity, target.state, renderState.settings.style);
  const { width, height } = frame.view;
  const right = x + HOVER_GAP_PX + w > width ? -HOVER_GAP_PX : HOVER_GAP_PX;
  const from = hovered.label ?? { left: x + right, top: y - HOVER_GAP_PX, w: 0, h: 0 };
  // A short label grows away from its target, so that it does not cover the symbol.
  const left = from.left + from.w <= x ? from.left + from.w - w : from.left;
  const top = from.top + from.h <= y ? from.top + from.h - h : from.top;
  const label = whole ?? { left: clamp(left, 0, width - w), top: clamp(top, 0, height - h), w, h };
  const shown = { ...hovered, opacity: 1 };
  paintLeader(brush, scene, shown, label, false);
  paintCard(brush, scene, label, 1);
  paintText(brush, scene, shown, label);
};

function paintCard(brush: Brush, { theme: { colors } }: MapScene, { left, top, w, h }: Box, opacity: number): void {
  brush.box({ left, top, w, h }, colors.edge, BACKING_OPACITY.overLabels * opacity);
  brush.box({ left: left + 1, top: top + 1, w: w - 2, h: h - 2 }, colors.panel, BACKING_OPACITY.overLabels * opacity);
}

function paintText(
  brush: Brush,
  { renderState, targetColors }: MapScene,
  { target, opacity }: DrawnTarget,
  label: Box,
): void {
  const highlight = targetColors.highlight(target);
  const colors = targetColors.text(target);
  const strength = highlight ? 1 : target.state.coasting ? OPACITY.coasting : isParked(target) ? OPACITY.parked : 1;
  paintDataBlock(brush, target, label, renderState.settings.style, colors, opacity * strength);
}
