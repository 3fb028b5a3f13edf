import {
  CELL_EM,
  cornersOf,
  elevationOf,
  type LonLat,
  rangeAndBearing,
  type Runway,
  screenX,
  wrap,
} from '@datablock/core';
import type { Brush } from '@datablock/layers';
import { layOutLine } from '../drawing/text.ts';
import type { Theme } from '../store/theme.ts';
import type { Sky } from './sky.ts';

/** Runways with an end this near belong to the tower's airport. */
const OWN_RUNWAY_M = 4000;
/** A straight edge is a curve in a panorama, which is drawn in this many pieces. */
const PIECES = 48;
const TEXT_PX = 9;

type Direction = { azimuth: number; elevation: number };

let cached: { key: string; runways: Runway[]; sighted: ReturnType<typeof sightRunways> } | undefined;

function sightRunways(runways: Runway[], here: LonLat) {
  function sight(place: LonLat): Direction {
    const { range, bearing } = rangeAndBearing(here, place);
    return { azimuth: bearing, elevation: elevationOf(range, 0) };
  }
  const along = ([lon, lat]: LonLat, to: LonLat) =>
    Array.from({ length: PIECES }, (_, i) =>
      sight([lon + (wrap(to[0] - lon, 360) * i) / PIECES, lat + ((to[1] - lat) * i) / PIECES]),
    );
  return runways
    .filter(({ ends }) => ends.some(({ position }) => rangeAndBearing(here, position).range < OWN_RUNWAY_M))
    .map((runway) => ({
      outline: cornersOf(runway).flatMap((corner, i, corners) => along(corner, corners[(i + 1) % corners.length])),
      ends: runway.ends.map(({ name, position }) => ({ name, ...sight(position) })),
    }));
}

/** Paints the outlines of the tower's runways on the ground, with each end's number beneath it. */
export function paintRunways(brush: Brush, sky: Sky, { colors }: Theme, runways: Runway[], here: LonLat): void {
  const key = here.join();
  if (cached?.key !== key || cached.runways !== runways)
    cached = { key, runways, sighted: sightRunways(runways, here) };
  const halfTurnPx = (180 * sky.width) / sky.fieldOfView;
  const taken: number[] = [];
  for (const { outline, ends } of cached.sighted) {
    outline.forEach((from, i) => {
      const to = outline[(i + 1) % outline.length];
      const [x1, x2] = [screenX(sky, from.azimuth), screenX(sky, to.azimuth)];
      // A piece that passes behind the observer would be drawn across the whole screen.
      if (Math.abs(x2 - x1) < halfTurnPx)
        brush.line(x1, sky.y(from.elevation), x2, sky.y(to.elevation), 1, colors.airport, 0.8);
    });
    for (const { name, azimuth, elevation } of ends) {
      const [x, w] = [screenX(sky, azimuth), name.length * CELL_EM * TEXT_PX];
      if (taken.some((other) => Math.abs(other - x) < w + TEXT_PX)) continue;
      taken.push(x);
      brush.text(layOutLine(name, TEXT_PX), x - w / 2, sky.y(elevation) + 6, colors.muted, 1);
    }
  }
}
