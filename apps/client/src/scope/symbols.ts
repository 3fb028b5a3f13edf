import type { DrawnTarget } from '@datablock/core';
import type { Brush } from '../drawing/surface.ts';
import type { Painter } from './painter.ts';
import type { Member } from './roster.ts';
import { paintDashes } from './strokes.ts';
import { circle, shapeOf } from './symbol-shapes.ts';

/** What is left of a symbol with no prominence at all. */
const IN_A_CROWD = { scale: 0.6, opacity: 0.5 };

const HOVERED = shapeOf(circle(9), 22, 1);
const SELECTED = shapeOf('M-9-4V-9H-4M4-9H9V-4M9 4V9H4M-4 9H-9V4', 22, 1.25);
const ALERTING = shapeOf(circle(8.5), 22, 1.25);
/** Around an alerting target whose label cannot show. */
const HALO = shapeOf(circle(12), 30, 3);

export const paintSymbols: Painter = (brush, { frame, roster, look, theme, hovered }) => {
  const { bearing } = frame.view;
  for (const member of roster.all) if (!member.appearance.marked) paintSymbol(brush, member, bearing);
  if (hovered && !look.mark(hovered.target)) brush.shape(HOVERED, hovered.x, hovered.y, 0, theme.colors.label, 0.6);
};

/** The selected and the alerting targets, which no label may hide. */
export const paintMarkedSymbols: Painter = (brush, { frame, roster, look, theme: { colors }, settings }) => {
  const { bearing } = frame.view;
  for (const member of roster.marked) {
    const { target, x, y, label } = member.drawn;
    paintSymbol(brush, member, bearing);
    const isSelected = settings.selected !== undefined && target.identity.id === settings.selected;
    if (isSelected) brush.shape(SELECTED, x, y, 0, colors.selected, 1);
    else brush.shape(ALERTING, x, y, 0, colors.alert, 1);
    if (!label && (!isSelected || look.alerting.has(target.identity.id))) brush.shape(HALO, x, y, 0, colors.alert, 0.7);
  }
};

function paintSymbol(
  brush: Brush,
  { drawn, appearance: { shape, course, color }, prominence }: Member,
  bearing: number,
) {
  const opacity = IN_A_CROWD.opacity + (1 - IN_A_CROWD.opacity) * prominence;
  const scale = IN_A_CROWD.scale + (1 - IN_A_CROWD.scale) * prominence;
  brush.shape(shape, drawn.x, drawn.y, course === undefined ? 0 : course - bearing, color, opacity, scale);
}

/** Joins the two targets of each alert, so that it is clear who is in conflict with whom. */
export const paintConflicts: Painter = (brush, { picture, frame, roster, theme }) => {
  const pairs = picture.plan.alerts.filter(({ ids }) => ids.length === 2);
  if (pairs.length === 0) return;
  const places = new Map<string, DrawnTarget>();
  for (const { drawn, appearance } of roster.prominent)
    if (appearance.marked) places.set(drawn.target.identity.id, drawn);
  for (const { ids } of pairs) {
    const a = places.get(ids[0]);
    const b = a && places.get(ids[1]);
    if (a && b) paintDashes(brush, frame.view, [a.x, a.y], [b.x, b.y], theme.colors.alert, 0.7);
  }
};
