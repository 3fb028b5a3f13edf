import type { Trail } from '@datablock/core';

export interface Curve {
  /** SVG path data in a square of 100, broken at gaps and where the value is unknown. */
  path: string;
  least: number;
  most: number;
}

/** `leastSpan` keeps a steady value's noise from filling the plot. Undefined with fewer than two values. */
export function curveOf({ times, gaps }: Trail, values: number[], leastSpan: number): Curve | undefined {
  const known = values.filter(Number.isFinite);
  if (known.length < 2) return undefined;
  const [least, most] = [Math.min(...known), Math.max(...known)];
  const span = Math.max(most - least, leastSpan);
  const duration = times[times.length - 1] - times[0] || 1;
  const steps = values.map((value, i) => {
    if (!Number.isFinite(value)) return '';
    const joined = Number.isFinite(values[i - 1]) && !gaps.includes(i);
    const [x, y] = [(times[i] - times[0]) / duration, 0.5 - (value - (least + most) / 2) / span];
    return `${joined ? 'L' : 'M'}${(x * 100).toFixed(1)} ${(y * 100).toFixed(1)}`;
  });
  return { path: steps.join(''), least, most };
}
