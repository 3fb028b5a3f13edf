import { type DrawnTarget, type Frame, toWorld, type View, Viewport } from '@datablock/core';
import type { Update } from '@datablock/proto';
import { filter, type MonoTypeOperatorFunction } from 'rxjs';
import type { RenderState } from './types.ts';

/** Motion is drawn in steps of this many pixels, which the eye takes for smooth. */
export const STEP_PX = 0.2;

/** Drops render states that look the same as the last one passed. Far out, only a few pass each second. */
export function visibleChanges(): MonoTypeOperatorFunction<RenderState> {
  let last: RenderState | undefined;
  let lastUpdate: Update | undefined;
  return filter((renderState) => {
    const update = renderState.plan.current;
    if (last?.stale === renderState.stale && update === lastUpdate && looksSame(last.frame, renderState.frame))
      return false;
    [last, lastUpdate] = [renderState, update];
    return true;
  });
}

function looksSame(a: Frame, b: Frame): boolean {
  return (
    a.view === b.view &&
    a.targets.length === b.targets.length &&
    a.targets.every((drawn, i) => sameTarget(drawn, b.targets[i]))
  );
}

const near = (a: number, b: number) => Math.abs(a - b) < STEP_PX;

function sameTarget(a: DrawnTarget, b: DrawnTarget): boolean {
  if (a.target !== b.target || !near(a.x, b.x) || !near(a.y, b.y)) return false;
  if (!a.label || !b.label) return a.label === b.label;
  return a.opacity === b.opacity && near(a.label.left, b.label.left) && near(a.label.top, b.label.top);
}

/** Returns the distance between the centres of two views, in pixels of the first. */
export function centreShift(a: View, b: View): number {
  const [x, y] = new Viewport(a).toScreen(...toWorld(b.lon, b.lat));
  return Math.hypot(x - a.width / 2, y - a.height / 2);
}
