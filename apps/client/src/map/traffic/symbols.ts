import { type DrawnTarget, RADIANS } from '@datablock/core';
import { type Brush, circle, shapeOf } from '@datablock/layers';
import { paintDashes } from '../../drawing/strokes.ts';
import type { DrawItem } from './draw-lists.ts';
import type { Painter } from './scene.ts';

const IN_A_CROWD = { scale: 0.6, opacity: 0.5 };

const HOVERED = shapeOf(circle(9), 22, 1);
const SELECTED = shapeOf('M-9-4V-9H-4M4-9H9V-4M9 4V9H4M-4 9H-9V4', 22, 1.25);
const ALERTING = shapeOf(circle(8.5), 22, 1.25);
const HALO = shapeOf(circle(12), 30, 3);

export const paintMapSymbols: Painter = (brush, { frame, lists, targetColors, theme, hovered, watched }) => {
  const { bearing } = frame.view;
  for (const item of lists.all) if (!item.appearance.highlighted) paintSymbol(brush, item, bearing);
  if (watched.size > 0)
    for (const { drawn, appearance } of lists.all)
      if (!appearance.highlighted && watched.has(drawn.target.identity.id))
        brush.shape(ALERTING, drawn.x, drawn.y, 0, theme.colors.warning, 0.8);
  if (hovered && !targetColors.highlight(hovered.target))
    brush.shape(HOVERED, hovered.x, hovered.y, 0, theme.colors.label, 0.6);
};

/** Selected and alerting targets are painted after the labels, so that no label hides them. */
export const paintHighlighted: Painter = (brush, { frame, lists, targetColors, theme: { colors }, settings }) => {
  const { bearing } = frame.view;
  for (const item of lists.highlighted) {
    const { target, x, y, label } = item.drawn;
    paintSymbol(brush, item, bearing);
    const isSelected = settings.selected !== undefined && target.identity.id === settings.selected;
    if (isSelected) brush.shape(SELECTED, x, y, 0, colors.selected, 1);
    else brush.shape(ALERTING, x, y, 0, colors.alert, 1);
    if (!label && (!isSelected || targetColors.alerting.has(target.identity.id)))
      brush.shape(HALO, x, y, 0, colors.alert, 0.7);
  }
};

function paintSymbol(
  brush: Brush,
  { drawn, appearance: { shape, course, color }, prominence }: DrawItem,
  bearing: number,
) {
  const opacity = IN_A_CROWD.opacity + (1 - IN_A_CROWD.opacity) * prominence;
  const scale = IN_A_CROWD.scale + (1 - IN_A_CROWD.scale) * prominence;
  brush.shape(shape, drawn.x, drawn.y, course === undefined ? 0 : course - bearing, color, opacity, scale);
}

/** Joins the two targets of each alert, so that it is clear who is in conflict with whom. */
export const paintConflicts: Painter = (brush, { renderState, frame, lists, theme }) => {
  const pairs = renderState.plan.alerts.filter(({ ids }) => ids.length === 2);
  if (pairs.length === 0) return;
  const places = new Map<string, DrawnTarget>();
  const cautioned = new Set(pairs.flatMap(({ type, ids }) => (type === 'caution' ? ids : [])));
  for (const { drawn, appearance } of lists.prominent)
    if (appearance.highlighted || cautioned.has(drawn.target.identity.id)) places.set(drawn.target.identity.id, drawn);
  for (const { type, ids } of pairs) {
    const a = places.get(ids[0]);
    const b = a && places.get(ids[1]);
    if (a && b)
      paintDashes(
        brush,
        frame.view,
        [a.x, a.y],
        [b.x, b.y],
        theme.colors[type === 'caution' ? 'warning' : 'alert'],
        0.7,
      );
  }
};

const NOSE_PX = 5;
const OPACITY = 0.5;

/** A speed vector leads to where its target will be in the chosen time, if it holds its course and speed. */
export const paintVectors: Painter = (brush, { frame, projection, preferences, lists }) => {
  const seconds = preferences.vectorMinutes * 60;
  if (seconds === 0) return;
  const [cos, sin] = [Math.cos(frame.view.bearing * RADIANS), Math.sin(frame.view.bearing * RADIANS)];
  for (const { drawn, appearance, prominence } of lists.prominent) {
    const { velocity, color, highlighted } = appearance;
    const length = velocity ? velocity.speed * seconds * projection.scale : 0;
    if (!velocity || length <= NOSE_PX) continue;
    const { x, y } = drawn;
    const right = velocity.east * cos - velocity.north * sin;
    const up = velocity.north * cos + velocity.east * sin;
    const opacity = highlighted ? 1 : OPACITY * prominence;
    brush.line(x + right * NOSE_PX, y - up * NOSE_PX, x + right * length, y - up * length, 1, color, opacity);
  }
};
