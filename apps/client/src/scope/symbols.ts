import type { Kind } from '@datablock/core';
import type { Shape } from '../drawing/atlas.ts';
import { markOf } from './mark.ts';
import type { Painter } from './painter.ts';

const COASTING_OPACITY = 0.5;

/** `path` is SVG path data in pixels about the centre, pointing up. */
function symbol(path: string, side: number, style: 'fill' | 'stroke' = 'fill'): Shape {
  return {
    key: `symbol ${style} ${path}`,
    w: side,
    h: side,
    oversampling: 2,
    draw(context) {
      context.translate(side / 2, side / 2);
      context[style](new Path2D(path));
    },
  };
}

const circle = (radius: number) => `M0 ${radius}a${radius} ${radius} 0 1 1 .01 0z`;

const UNDER_WAY: Record<Kind, Shape> = {
  aircraft: symbol('M0-5.5 4 4.5 0 2.3-4 4.5z', 12),
  vessel: symbol('M0-5.5Q2.6-2.5 2.6 0V4.5H-2.6V0Q-2.6-2.5 0-5.5z', 12),
  vehicle: symbol('M0-4.2 2.7-2.2V3.5H-2.7V-2.2z', 12),
};
const NO_COURSE = symbol(circle(2.75), 8);
const RING = symbol(circle(8), 18, 'stroke');

export const paintSymbols: Painter = (brush, scene) => {
  const { frame } = scene.picture;
  const { colors } = scene.theme;
  for (const { target, x, y } of frame.targets) {
    const { identity, state } = target;
    const direction = state.course ?? state.heading;
    const mark = markOf(target, scene);
    brush.shape(
      direction === undefined ? NO_COURSE : UNDER_WAY[identity.kind],
      x,
      y,
      (direction ?? 0) - frame.view.bearing,
      mark ?? colors[identity.kind],
      state.coasting ? COASTING_OPACITY : 1,
    );
    if (mark) brush.shape(RING, x, y, 0, mark, 1);
  }
};
