/** These functions paint the tower view's background: elevation marks, horizon, compass and nearby airports. */
import {
  type Box,
  CELL_EM,
  compassDegrees,
  HORIZON_DEGREES,
  overlap,
  screenX,
  TOWER_RANGE_M,
  wrap,
} from '@datablock/core';
import type { Brush } from '@datablock/layers';
import { layOutLine } from '../drawing/text.ts';
import type { Preferences } from '../store/preferences.ts';
import type { Color, Theme } from '../store/theme.ts';
import { countText, DISPLAY_DISTANCES, quantity } from '../ui/format.ts';
import type { NearAirport } from './airports.ts';
import type { Sky } from './sky.ts';

const TEXT_PX = { small: 9, usual: 10, point: 13 };
const ELEVATIONS = [1, 2, 5, 10, 20, 45, 90];
/** Each pair is the degrees between compass numbers and between ticks. The finest pair that fits is used. */
const STEPS = [
  [1, 0.2],
  [2, 0.5],
  [5, 1],
  [10, 2],
  [15, 5],
  [45, 15],
  [90, 15],
];
const FIGURES_APART_PX = 64;
const MARKS_APART_PX = 16;
const AIRPORTS_APART_PX = 44;
const POINTS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

function paintCentred(brush: Brush, text: string, x: number, top: number, size: number, color: Color): void {
  brush.text(layOutLine(text, size), x - (text.length * CELL_EM * size) / 2, top, color, 1);
}

const crisp = (px: number) => Math.floor(px) + 0.5;

export function paintElevations(brush: Brush, sky: Sky, { colors }: Theme, panels: Box[]): void {
  let below = sky.y(HORIZON_DEGREES);
  for (const degrees of ELEVATIONS) {
    const y = crisp(sky.y(degrees));
    if (below - y < MARKS_APART_PX) continue;
    below = y;
    brush.line(0, y, sky.width, y, 1, colors.ring, 0.35);
    const text = `${degrees}°`;
    const w = text.length * CELL_EM * TEXT_PX.small;
    for (const left of [8, sky.width - 8 - w]) {
      const box = { left, top: y + 2, w, h: TEXT_PX.small };
      if (!panels.some((panel) => overlap(panel, box)))
        brush.text(layOutLine(text, TEXT_PX.small), left, box.top, colors.muted, 1);
    }
  }
}

export function paintCompass(brush: Brush, sky: Sky, { colors }: Theme): void {
  const { width, azimuth, fieldOfView } = sky;
  const [horizon, y] = [crisp(sky.y(HORIZON_DEGREES)), crisp(sky.compassY)];
  const pxPerDegree = width / fieldOfView;
  const [figures, ticks] = STEPS.find(([step]) => step * pxPerDegree >= FIGURES_APART_PX) ?? STEPS[STEPS.length - 1];
  brush.line(0, horizon, width, horizon, 1, colors.leader, 0.9);
  brush.line(0, y, width, y, 1, colors.coast, 1);

  const reach = fieldOfView / 2 + FIGURES_APART_PX / pxPerDegree;
  for (let tick = Math.ceil((azimuth - reach) / ticks); tick * ticks <= azimuth + reach; tick++) {
    const x = width / 2 + (tick * ticks - azimuth) * pxPerDegree;
    const hasFigure = tick % Math.round(figures / ticks) === 0;
    brush.line(x, y, x, y + (hasFigure ? 8 : 4), 1, hasFigure ? colors.muted : colors.coast, 1);
    if (!hasFigure) continue;
    const degrees = compassDegrees(Math.round(tick * ticks));
    const point = POINTS[degrees / 45] as string | undefined;
    if (point) paintCentred(brush, point, x, y + 10, TEXT_PX.point, degrees === 0 ? colors.accent : colors.text);
    else paintCentred(brush, String(degrees).padStart(3, '0'), x, y + 12, TEXT_PX.usual, colors.muted);
    // A compass line is faint, so that it is not taken for a leader.
    brush.line(x, horizon, x, y, 1, colors.coast, point ? 0.7 : 0.3);
  }
}

/** Earlier airports get room first, so which ones show does not depend on where the user looks. */
export function paintAirports(brush: Brush, sky: Sky, { colors }: Theme, airports: NearAirport[]): void {
  const horizon = sky.y(HORIZON_DEGREES);
  const apart = (AIRPORTS_APART_PX * sky.fieldOfView) / sky.width;
  const taken: number[] = [];
  for (const { code, bearing } of airports) {
    if (taken.some((other) => Math.abs(wrap(other - bearing, 360)) < apart)) continue;
    taken.push(bearing);
    const x = screenX(sky, bearing);
    brush.line(x, horizon, x, horizon + 5, 1, colors.airport, 1);
    paintCentred(brush, code, x, horizon + 7, TEXT_PX.small, colors.airport);
  }
}

export function paintEmptyNotice(brush: Brush, sky: Sky, { colors }: Theme, inRange: number, units: Preferences): void {
  const range = quantity(TOWER_RANGE_M, DISPLAY_DISTANCES[units.distanceUnit]);
  const text = inRange > 0 ? `Turn to see ${countText(inRange, 'target')}` : `No traffic within ${range}`;
  paintCentred(brush, text, sky.width / 2, sky.band.top + sky.band.h / 2, TEXT_PX.point, colors.muted);
}
