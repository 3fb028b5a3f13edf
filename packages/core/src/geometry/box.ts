/** A box is measured in pixels, with y pointing down. */
export interface Box {
  left: number;
  top: number;
  w: number;
  h: number;
}

/** Boxes that only touch do not overlap. */
export const overlap = (a: Box, b: Box) =>
  a.left < b.left + b.w && b.left < a.left + a.w && a.top < b.top + b.h && b.top < a.top + a.h;

export const translate = ({ left, top, w, h }: Box, x: number, y: number): Box => ({
  left: left + x,
  top: top + y,
  w,
  h,
});

/** The smallest box that holds both. */
export function union(a: Box, b: Box): Box {
  const [left, top] = [Math.min(a.left, b.left), Math.min(a.top, b.top)];
  return { left, top, w: Math.max(a.left + a.w, b.left + b.w) - left, h: Math.max(a.top + a.h, b.top + b.h) - top };
}
