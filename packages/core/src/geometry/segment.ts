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
