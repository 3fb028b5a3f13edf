/** The named points of the map: the user's own, airports and places. */
import { type LonLat, toWorld } from '@datablock/core';
import { defer, type Observable, retry } from 'rxjs';
import { LOAD_RETRY, loadAirports, loadPlaces } from '../map-data/index.ts';
import type { Painter } from './painter.ts';
import { circle, shapeOf } from './symbol-shapes.ts';

/** The zooms from which airports show. */
const AIRPORTS_FROM_ZOOM = { large: 5.5, other: 7.5 };
/** Places show this much later than there is room for them: the map is only the background. */
const PLACE_DELAY_ZOOM = 0.7;

export interface Landmark {
  /** An area of the user's own map has a name and no mark. */
  kind: 'point' | 'area' | 'airport' | 'place';
  name: string;
  /** In world units. */
  x: number;
  y: number;
  leastZoom: number;
}

export function landmark(kind: Landmark['kind'], name: string, [lon, lat]: LonLat, leastZoom = 0): Landmark {
  const [x, y] = toWorld(lon, lat);
  return { kind, name, x, y, leastZoom };
}

/** Airports and places, in order of least zoom. */
export const bundledLandmarks: Observable<Landmark[]> = defer(async () => {
  const [airports, places] = await Promise.all([loadAirports(), loadPlaces()]);
  return [
    ...airports.map(({ icao, iata, position, large }) =>
      landmark('airport', icao || iata, position, AIRPORTS_FROM_ZOOM[large ? 'large' : 'other']),
    ),
    ...places.map(({ name, position, leastZoom }) => landmark('place', name, position, leastZoom + PLACE_DELAY_ZOOM)),
  ].sort((a, b) => a.leastZoom - b.leastZoom);
}).pipe(retry(LOAD_RETRY));

const STYLES = {
  point: { color: 'ownMap', mark: shapeOf('M0-3.2 3 2.2H-3z', 10, 1) },
  area: { color: 'ownMap', mark: undefined },
  airport: { color: 'airport', mark: shapeOf(`${circle(2.5)}M0-4.2V-2.5M0 4.2V2.5M-4.2 0H-2.5M4.2 0H2.5`, 10, 1) },
  place: { color: 'place', mark: shapeOf(circle(1.25), 4) },
} as const;

export const paintLandmarks: Painter = (brush, { placeNames, captions, theme }) => {
  for (const { landmark, caption, x, y, box } of placeNames) {
    const { kind } = landmark;
    const { color, mark } = STYLES[kind];
    const clear = kind === 'place' ? 0 : captions.clearance({ left: x, top: y, w: 0, h: 0 });
    const written = caption ? captions.write(brush, caption, box.left, box.top, theme.colors[color]) : 0;
    // A town's dot says nothing without its name.
    const opacity = kind === 'place' ? written : clear;
    if (mark && opacity > 0) brush.shape(mark, x, y, 0, theme.colors[color], opacity);
  }
};
