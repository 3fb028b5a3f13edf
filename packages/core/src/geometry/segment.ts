import type { Box } from './box.ts';

/** A line segment. The inherited box is its bounds, and its line is where `nx * x + ny * y` equals `offset`. */
export interface Segment extends Box {
  x1: number;
  y1: number;
  x2: number;
  y2: number;
  nx: number;
  ny: number;
  offset: number;
}

/** The two ends must differ. */
export function segment(x1: number, y1: number, x2: number, y2: number): Segment {
  const [w, h] = [Math.abs(x2 - x1), Math.abs(y2 - y1)];
  const length = Math.sqrt(w * w + h * h);
  const [nx, ny] = [(y1 - y2) / length, (x2 - x1) / length];
  return { left: Math.min(x1, x2), top: Math.min(y1, y2), w, h, x1, y1, x2, y2, nx, ny, offset: nx * x1 + ny * y1 };
}

const isSegment = (shape: Box): shape is Segment => 'nx' in shape;

/**
 * Two boxes or segments meet if their bounds overlap, and if no segment's normal is a separating axis. With `b` moved
 * by (x, y), a normal does not separate them while `nx * x + ny * y` is between `min` and `max`.
 */
export function separatingAxes(a: Box, b: Box): { nx: number; ny: number; min: number; max: number }[] {
  return [a, b].filter(isSegment).map(({ nx, ny }) => {
    const middle = ({ left, top, w, h }: Box) => nx * (left + w / 2) + ny * (top + h / 2);
    const length = (shape: Box) =>
      isSegment(shape)
        ? Math.abs(nx * (shape.x2 - shape.x1) + ny * (shape.y2 - shape.y1))
        : Math.abs(nx) * shape.w + Math.abs(ny) * shape.h;
    const [apart, reach] = [middle(a) - middle(b), (length(a) + length(b)) / 2];
    return { nx, ny, min: apart - reach, max: apart + reach };
  });
}

/** Whether two boxes or segments meet, with `b` moved by (x, y). */
export function shapesMeet(a: Box, b: Box, x: number, y: number): boolean {
  const [left, top] = [b.left + x, b.top + y];
  if (a.left >= left + b.w || left >= a.left + a.w || a.top >= top + b.h || top >= a.top + a.h) return false;
  return separatingAxes(a, b).every(({ nx, ny, min, max }) => nx * x + ny * y > min && nx * x + ny * y < max);
}
