/** Where targets have been: history dots and trails. */
import { type Kind, KINDS, metresPerUnit, type PlannedTarget, type Point, pointAt, wrap } from '@datablock/core';
import type { Brush } from '../drawing/surface.ts';
import { targetWithId } from '../state/actions.ts';
import type { Painter, Scene } from './painter.ts';
import { isTorn, paintDashes, paintStroke } from './strokes.ts';
import { circle, isParked, shapeOf } from './symbol-shapes.ts';

/** Dots are a radar's sweep apart. Far out, that time is doubled until usual traffic leaves them this far apart. */
const DOT_INTERVAL_S = { least: 5, most: 160 };
const DOT_SPACING_PX = 3.5;
/** Closer than this, a target's dots would be a smear under its symbol. */
const LEAST_DOT_SPACING_PX = 1.75;
/** Metres a second. */
const USUAL_SPEED: Record<Kind, number> = { aircraft: 200, vessel: 5, vehicle: 8 };
const DOT = shapeOf(circle(1.15), 4);
const DOT_OPACITY = 0.75;

const TRAIL = { width: 1, opacity: 0.4 };
const SELECTED_TRAIL = { width: 1.75, opacity: 0.9 };
/** Shorter steps of a trail are drawn as one. */
const STEP_PX = 3;

/** Each dot stays where it was left, and fades with age. All of one kind share an interval, so spacing shows speed. */
export const paintDots: Painter = (brush, { projection, preferences, roster, trails }) => {
  const count = preferences.historyDots;
  if (count === 0) return;
  const pxPerMetre = projection.scale / metresPerUnit(projection.center[1]);
  const intervals = Object.fromEntries(KINDS.map((kind) => [kind, dotInterval(USUAL_SPEED[kind] * pxPerMetre)]));
  for (const { drawn, appearance, prominence } of roster.prominent) {
    const { target } = drawn;
    const interval = intervals[target.identity.kind];
    if ((target.state.speed ?? 0) * interval * pxPerMetre < LEAST_DOT_SPACING_PX || isParked(target)) continue;
    const { newest, places } = trails.dotsOf(target, interval, count);
    const newestAge = trails.now / interval - newest;
    for (let i = 0; i < count; i++) {
      if (Number.isNaN(places[2 * i])) continue;
      const east = wrap(places[2 * i] - projection.center[0]);
      const south = places[2 * i + 1] - projection.center[1];
      const age = Math.min((newestAge + i) / (count + 2), 1);
      const opacity = DOT_OPACITY * prominence * (1 - age);
      brush.shape(DOT, projection.screenX(east, south), projection.screenY(east, south), 0, appearance.color, opacity);
    }
  }
};

function dotInterval(pxPerSecond: number): number {
  let interval = DOT_INTERVAL_S.least;
  while (interval * pxPerSecond < DOT_SPACING_PX && interval < DOT_INTERVAL_S.most) interval *= 2;
  return interval;
}

export const paintTrails: Painter = (brush, scene) => {
  const { picture, preferences, settings, roster } = scene;
  if (preferences.trails === 'none') return;
  if (preferences.trails === 'all')
    for (const { drawn, prominence } of roster.prominent)
      paintTrail(brush, scene, drawn.target, TRAIL.width, TRAIL.opacity * prominence);
  // Its trail may be in view when the target is not.
  const selected = targetWithId(picture.plan, settings.selected);
  if (selected) paintTrail(brush, scene, selected, SELECTED_TRAIL.width, SELECTED_TRAIL.opacity);
};

/** From the target backwards, in the colours of the altitudes flown. Where the target was not heard, it is dashed. */
function paintTrail(brush: Brush, scene: Scene, target: PlannedTarget, width: number, opacity: number): void {
  const { frame, projection, look, trails } = scene;
  const points = trails.of(target);
  let after: Point = projection.toScreen(...pointAt(target.path, frame.time));
  let gap = target.state.coasting;
  for (let i = points.length - 1; i >= 0; i--) {
    const point = points[i];
    // The server may know of fixes that are yet to be drawn.
    if (point.time > trails.now) continue;
    const here = projection.toScreen(point.x, point.y);
    const isShort = Math.abs(here[0] - after[0]) + Math.abs(here[1] - after[1]) < STEP_PX;
    if (isShort && !gap && !point.gap && i > 0) continue;
    if (!isTorn(here, after, projection)) {
      const color = look.colorAt(target, point.altitude);
      if (gap) paintDashes(brush, frame.view, here, after, color, opacity * 0.7);
      else paintStroke(brush, frame.view, here, after, width, color, opacity);
    }
    after = here;
    gap = point.gap;
  }
}
