import { metresPerUnit, type View, Viewport } from '@datablock/core';
import { DISTANCES, FEET, METRES, quantity, type Units } from './format.ts';

export const LONGEST_BAR_PX = 96;

/** The longest round distance that fits the bar, true at the view's centre. */
export function scaleBar(view: View, { distanceUnit }: Pick<Units, 'distanceUnit'>): { text: string; px: number } {
  const { center, scale } = new Viewport(view);
  const room = (metresPerUnit(center[1]) / scale) * LONGEST_BAR_PX;
  const large = DISTANCES[distanceUnit];
  const unit = room >= large.size ? large : distanceUnit === 'mi' ? FEET : METRES;
  const power = 10 ** Math.floor(Math.log10(room / unit.size)) * unit.size;
  const length = ([5, 2].find((times) => times * power <= room) ?? 1) * power;
  return { text: quantity(length, unit, 2), px: (length / room) * LONGEST_BAR_PX };
}
