/** These functions clip lines that may reach far beyond the screen. */
import type { Point, View, Viewport } from '@datablock/core';
import type { Brush } from '@datablock/layers';
import type { Color } from '../store/theme.ts';

const DASH_PX = 3;
const DASH_PERIOD_PX = 7;

/** Liang-Barsky clipping gives the fractions of the way from `a` to `b` between which the line is on screen. */
function onScreen({ width, height }: View, a: Point, b: Point): [from: number, to: number] {
  let from = 0;
  let to = 1;
  for (let axis = 0; axis < 2; axis++) {
    const step = b[axis] - a[axis] || Number.MIN_VALUE;
    const low = -a[axis] / step;
    const high = ((axis === 0 ? width : height) - a[axis]) / step;
    from = Math.max(from, Math.min(low, high));
    to = Math.min(to, Math.max(low, high));
  }
  return [from, to];
}

function paintPart(
  brush: Brush,
  a: Point,
  b: Point,
  from: number,
  to: number,
  width: number,
  color: Color,
  opacity: number,
) {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  brush.line(a[0] + dx * from, a[1] + dy * from, a[0] + dx * to, a[1] + dy * to, width, color, opacity);
}

export function paintLine(brush: Brush, view: View, a: Point, b: Point, width: number, color: Color, opacity: number) {
  const [from, to] = onScreen(view, a, b);
  if (from < to) paintPart(brush, a, b, from, to, width, color, opacity);
}

export function paintDashes(brush: Brush, view: View, a: Point, b: Point, color: Color, opacity: number): void {
  const [from, to] = onScreen(view, a, b);
  const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
  for (let px = Math.floor((from * length) / DASH_PERIOD_PX) * DASH_PERIOD_PX; px < to * length; px += DASH_PERIOD_PX)
    paintPart(brush, a, b, px / length, Math.min((px + DASH_PX) / length, 1), 1, color, opacity);
}

/** Two neighbouring points that are half a world apart on screen lie on different copies of the world. */
export const crossesWorldEdge = (a: Point, b: Point, { scale }: Viewport) =>
  (b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2 > (scale / 2) ** 2;

export function paintCurve(brush: Brush, projection: Viewport, curve: Point[], color: Color, opacity: number): void {
  const points = curve.map(([x, y]) => projection.toScreen(x, y));
  for (let i = 1; i < points.length; i++)
    if (!crossesWorldEdge(points[i - 1], points[i], projection))
      paintLine(brush, projection.view, points[i - 1], points[i], 1, color, opacity);
}
