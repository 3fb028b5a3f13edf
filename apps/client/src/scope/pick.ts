import { type DrawnTarget, type Frame, overlap } from '@datablock/core';

/** About half a fingertip. */
const REACH_PX = 14;

/** The target whose label is at a pixel, or else the one whose symbol is nearest and within reach. */
export function targetAt({ targets }: Frame, x: number, y: number): DrawnTarget | undefined {
  const point = { left: x, top: y, w: 0, h: 0 };
  const labeled = targets.findLast(({ label }) => label && overlap(label, point));
  if (labeled) return labeled;
  let nearest: DrawnTarget | undefined;
  let reach = REACH_PX;
  for (const drawn of targets) {
    const distance = Math.hypot(drawn.x - x, drawn.y - y);
    if (distance <= reach) [nearest, reach] = [drawn, distance];
  }
  return nearest;
}
