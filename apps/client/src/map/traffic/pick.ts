/** deck.gl picks by drawing the frame again and waiting for its pixels, which bench/stock.bench.ts finds far slower. */
import { type DrawnTarget, type Frame, overlap } from '@datablock/core';

const REACH_PX = { mouse: 14, touch: 26 };
/** A click this near a symbol picks it, even if another target's label lies over it. */
const ON_SYMBOL_PX = 5;

export function labelAt({ targets }: Frame, left: number, top: number): DrawnTarget | undefined {
  const point = { left, top, w: 0, h: 0 };
  let found: DrawnTarget | undefined;
  for (const drawn of targets)
    if (drawn.label && overlap(drawn.label, point) && drawn.target.weight >= (found?.target.weight ?? 0)) found = drawn;
  return found;
}

/** Picks the target whose symbol or label is at a pixel, or else the nearest symbol within reach. */
export function targetAt(frame: Frame, x: number, y: number, byTouch = false): DrawnTarget | undefined {
  let nearest: DrawnTarget | undefined;
  let least = REACH_PX[byTouch ? 'touch' : 'mouse'] ** 2;
  for (const drawn of frame.targets) {
    const squared = (drawn.x - x) ** 2 + (drawn.y - y) ** 2;
    if (squared > least) continue;
    nearest = drawn;
    least = squared;
  }
  return least <= ON_SYMBOL_PX ** 2 ? nearest : (labelAt(frame, x, y) ?? nearest);
}
