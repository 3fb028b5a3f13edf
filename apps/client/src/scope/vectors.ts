import { metresPerUnit, RADIANS } from '@datablock/core';
import type { Painter } from './painter.ts';
import { isParked } from './symbol-shapes.ts';

/** A vector starts at the symbol's nose. */
const NOSE_PX = 5;
const OPACITY = 0.5;

/** A line to where each target will be in the chosen time, if it holds its course and speed. */
export const paintVectors: Painter = (brush, { frame, projection, preferences, roster }) => {
  const seconds = preferences.vectorMinutes * 60;
  if (seconds === 0) return;
  for (const { drawn, appearance, prominence } of roster.prominent) {
    const { target, x, y } = drawn;
    const { speed, course, coasting } = target.state;
    if (speed === undefined || course === undefined || coasting || isParked(target)) continue;
    const length = ((speed * seconds) / metresPerUnit(target.path[2])) * projection.scale;
    if (length <= NOSE_PX) continue;
    const angle = (course - frame.view.bearing) * RADIANS;
    const right = Math.sin(angle);
    const up = Math.cos(angle);
    const { color, marked } = appearance;
    const opacity = marked ? 1 : OPACITY * prominence;
    brush.line(x + right * NOSE_PX, y - up * NOSE_PX, x + right * length, y - up * length, 1, color, opacity);
  }
};
