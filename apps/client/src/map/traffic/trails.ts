import { type PlannedTarget, type Point, pointAt } from '@datablock/core';
import type { Brush } from '@datablock/layers';
import { crossesWorldEdge, paintDashes, paintLine } from '../../drawing/strokes.ts';
import { targetWithId } from '../../store/actions.ts';
import type { MapScene, Painter } from './scene.ts';

const TRAIL = { width: 1, opacity: 0.4 };
const SELECTED_TRAIL = { width: 1.75, opacity: 0.9 };
const MIN_SEGMENT_PX = 3;

export const paintTrails: Painter = (brush, scene) => {
  const { renderState, preferences, settings, lists } = scene;
  if (preferences.trails === 'none' || scene.hasWholeTracks) return;
  if (preferences.trails === 'all')
    for (const { drawn, prominence } of lists.prominent)
      paintTrail(brush, scene, drawn.target, TRAIL.width, TRAIL.opacity * prominence);
  // The selected target's trail may be in view when the target itself is not.
  const selected = targetWithId(renderState.plan, settings.selected);
  if (selected) paintTrail(brush, scene, selected, SELECTED_TRAIL.width, SELECTED_TRAIL.opacity);
};

/** Paints a trail backwards from its target, in its rule's colour or by altitude, and dashed where the target was not heard. */
function paintTrail(brush: Brush, scene: MapScene, target: PlannedTarget, width: number, opacity: number): void {
  const { frame, projection, targetColors, trails } = scene;
  const points = trails.of(target);
  const ruleColor = targetColors.ruleColor(target);
  let after: Point = projection.toScreen(...pointAt(target.path, frame.time));
  let gap = target.state.coasting;
  for (let i = points.length - 1; i >= 0; i--) {
    const point = points[i];
    // The server may know of fixes that are yet to be drawn.
    if (point.time > trails.now) continue;
    const here = projection.toScreen(point.x, point.y);
    const isShort = Math.abs(here[0] - after[0]) + Math.abs(here[1] - after[1]) < MIN_SEGMENT_PX;
    if (isShort && !gap && !point.gap && i > 0) continue;
    if (!crossesWorldEdge(here, after, projection)) {
      const color = ruleColor ?? targetColors.colorAt(target, point.altitude);
      if (gap) paintDashes(brush, frame.view, here, after, color, opacity * 0.7);
      else paintLine(brush, frame.view, here, after, width, color, opacity);
    }
    after = here;
    gap = point.gap;
  }
}
