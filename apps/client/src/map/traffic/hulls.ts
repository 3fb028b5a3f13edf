import { metresPerUnit, parseHull, type Point, RADIANS } from '@datablock/core';
import type { Painter } from './scene.ts';
import { isParked } from './symbol-shapes.ts';

/** Further out, even the longest ship is hardly larger than its symbol. */
const FROM_ZOOM = 10;
/** A hull fades in as its length on the screen grows from the first to the second. */
const LENGTH_PX = { hidden: 14, full: 22 };
const OPACITY = 0.8;

const outlines = new WeakMap<object, { length: number; corners: Point[] }>();

/** The corners are in metres to starboard and ahead of the antenna. */
function outlineOf(hull: string) {
  const { bow, stern, port, starboard, length, beam } = parseHull(hull);
  const shoulder = bow - Math.min(beam, length / 3);
  const corners: Point[] = [
    [(starboard - port) / 2, bow],
    [starboard, shoulder],
    [starboard, -stern],
    [-port, -stern],
    [-port, shoulder],
  ];
  return { length, corners };
}

/** Paints vessels to scale. One that lies still and sends no heading has no hull, since its course is only noise. */
export const paintHulls: Painter = (brush, { frame: { view }, projection, lists }) => {
  if (view.zoom < FROM_ZOOM) return;
  for (const { drawn, appearance } of lists.all) {
    const { target, x, y } = drawn;
    const { identity, state } = target;
    if (identity.hull === undefined) continue;
    const heading = state.heading ?? (isParked(target) ? undefined : state.course);
    if (heading === undefined) continue;
    let outline = outlines.get(identity);
    if (!outline) outlines.set(identity, (outline = outlineOf(identity.hull)));
    const scale = projection.scale / metresPerUnit(target.path[2]);
    const shown = Math.min((outline.length * scale - LENGTH_PX.hidden) / (LENGTH_PX.full - LENGTH_PX.hidden), 1);
    if (shown <= 0) continue;
    const angle = (heading - view.bearing) * RADIANS;
    const [cos, sin] = [Math.cos(angle) * scale, Math.sin(angle) * scale];
    const points = outline.corners.map(([right, ahead]) => [
      x + right * cos + ahead * sin,
      y + right * sin - ahead * cos,
    ]);
    points.forEach(([toX, toY], i) => {
      const [fromX, fromY] = points[(i + 1) % points.length];
      brush.line(fromX, fromY, toX, toY, 1, appearance.color, OPACITY * shown);
    });
  }
};
