import type { DrawnTarget } from '@datablock/core';
import type { Brush } from '../drawing/surface.ts';
import type { Color } from '../theme.ts';
import type { Painter } from './painter.ts';
import { paintDashes } from './strokes.ts';
import { circle, shapeOf, symbolOf } from './symbol-shapes.ts';

/** What is left of a symbol with no prominence at all. */
const IN_A_CROWD = { scale: 0.6, opacity: 0.5 };

const HOVERED = shapeOf(circle(9), 22, 1);
const SELECTED = shapeOf('M-9-4V-9H-4M4-9H9V-4M9 4V9H4M-4 9H-9V4', 22, 1.25);
const ALERTING = shapeOf(circle(8.5), 22, 1.25);
/** Around an alerting target whose label cannot show. */
const HALO = shapeOf(circle(12), 30, 3);

export const paintSymbols: Painter = (brush, { frame, look, theme, hovered }) => {
  for (const drawn of frame.targets)
    if (!look.mark(drawn.target))
      paintSymbol(brush, drawn, frame.view.bearing, look.color(drawn.target), look.prominence(drawn));
  if (hovered && !look.mark(hovered.target)) brush.shape(HOVERED, hovered.x, hovered.y, 0, theme.colors.label, 0.6);
};

/** The selected and the alerting targets, which no label may hide. */
export const paintMarkedSymbols: Painter = (brush, { frame, look, theme: { colors }, settings }) => {
  const { bearing } = frame.view;
  for (const drawn of frame.targets) {
    const { target, x, y, label } = drawn;
    const mark = look.mark(target);
    if (!mark) continue;
    paintSymbol(brush, drawn, bearing, mark, 1);
    if (target.identity.id === settings.selected) brush.shape(SELECTED, x, y, 0, colors.selected, 1);
    else brush.shape(ALERTING, x, y, 0, colors.alert, 1);
    if (!label && look.alerting.has(target.identity.id)) brush.shape(HALO, x, y, 0, colors.alert, 0.7);
  }
};

function paintSymbol(brush: Brush, { target, x, y }: DrawnTarget, bearing: number, color: Color, prominence: number) {
  const { solid, hollow, turns } = symbolOf(target);
  const { course, heading, coasting } = target.state;
  const degrees = turns ? (course ?? heading ?? 0) - bearing : 0;
  const opacity = IN_A_CROWD.opacity + (1 - IN_A_CROWD.opacity) * prominence;
  const scale = IN_A_CROWD.scale + (1 - IN_A_CROWD.scale) * prominence;
  brush.shape(coasting ? hollow : solid, x, y, degrees, color, opacity, scale);
}

/** Joins the two targets of each alert, so that it is clear who is in conflict with whom. */
export const paintConflicts: Painter = (brush, { picture, frame, look, theme }) => {
  const pairs = picture.plan.alerts.filter(({ ids }) => ids.length === 2);
  if (pairs.length === 0) return;
  const places = new Map<string, DrawnTarget>();
  for (const drawn of frame.targets)
    if (look.alerting.has(drawn.target.identity.id)) places.set(drawn.target.identity.id, drawn);
  for (const { ids } of pairs) {
    const [a, b] = ids.map((id) => places.get(id));
    if (a && b) paintDashes(brush, frame.view, [a.x, a.y], [b.x, b.y], theme.colors.alert, 0.7);
  }
};
