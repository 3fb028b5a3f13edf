/** The geometry of one frame. It shares no code with the labeler, so that it can check the labeler. */
import type { Box } from '@datablock/core';

/** A label in screen pixels, with the position of its target. */
export interface Placed {
  x: number;
  y: number;
  box: Box;
}

const SYMBOL_RADIUS_PX = 4;

/** Whether two boxes come within `gap` pixels of each other. A negative gap asks for an overlap that deep. */
export const isWithin = (a: Box, b: Box, gap: number) =>
  a.left - gap < b.left + b.w && b.left - gap < a.left + a.w && a.top - gap < b.top + b.h && b.top - gap < a.top + a.h;

export const symbolAt = ({ x, y }: { x: number; y: number }): Box => ({
  left: x - SYMBOL_RADIUS_PX,
  top: y - SYMBOL_RADIUS_PX,
  w: 2 * SYMBOL_RADIUS_PX,
  h: 2 * SYMBOL_RADIUS_PX,
});

type Line = [x1: number, y1: number, x2: number, y2: number];

/** The way from a target to the nearest point of its box. */
export const reachOf = ({ x, y, box }: Placed): [dx: number, dy: number] => [
  Math.max(box.left - x, 0) + Math.min(box.left + box.w - x, 0),
  Math.max(box.top - y, 0) + Math.min(box.top + box.h - y, 0),
];

/** The part of a leader that is drawn, outside the symbol. */
function leaderOf(label: Placed): Line {
  const [dx, dy] = reachOf(label);
  const hidden = Math.min(SYMBOL_RADIUS_PX / Math.hypot(dx, dy), 1);
  return [label.x + dx * hidden, label.y + dy * hidden, label.x + dx, label.y + dy];
}

/** The signed distance of a point from a line. */
const sideOf = ([x1, y1, x2, y2]: Line, x: number, y: number) =>
  ((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)) / Math.hypot(x2 - x1, y2 - y1);

const straddle = (sides: number[], gap: number) => Math.min(...sides) < gap && Math.max(...sides) > -gap;
const boundsOf = ([x1, y1, x2, y2]: Line): Box => ({
  left: Math.min(x1, x2),
  top: Math.min(y1, y2),
  w: Math.abs(x2 - x1),
  h: Math.abs(y2 - y1),
});

function pierces(line: Line, box: Box, gap: number): boolean {
  if (!isWithin(boundsOf(line), box, gap)) return false;
  const sides = [box.left, box.left + box.w].flatMap((x) => [box.top, box.top + box.h].map((y) => sideOf(line, x, y)));
  return straddle(sides, gap);
}

const cross = (a: Line, b: Line, gap: number) =>
  isWithin(boundsOf(a), boundsOf(b), gap) &&
  straddle([sideOf(a, b[0], b[1]), sideOf(a, b[2], b[3])], gap) &&
  straddle([sideOf(b, a[0], a[1]), sideOf(b, a[2], a[3])], gap);

function extentOf({ x, y, box }: Placed): Box {
  const left = Math.min(x, box.left);
  const top = Math.min(y, box.top);
  return { left, top, w: Math.max(x, box.left + box.w) - left, h: Math.max(y, box.top + box.h) - top };
}

/** Whether either label's leader passes through the other label, or the two leaders cross. */
export function areTangled(a: Placed, b: Placed, gap: number): boolean {
  if (!isWithin(extentOf(a), extentOf(b), Math.max(gap, 0))) return false;
  const [first, second] = [leaderOf(a), leaderOf(b)];
  return pierces(first, b.box, gap) || pierces(second, a.box, gap) || cross(first, second, gap);
}
