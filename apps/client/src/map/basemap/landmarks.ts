/** The named points of the map: the user's own, airports and places. */
import { type LonLat, toWorld } from '@datablock/core';
import { defer, type Observable, retry } from 'rxjs';
import { LOAD_RETRY, loadAirports, loadPlaces } from '../../map-data/index.ts';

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
  minZoom: number;
}

export function landmark(kind: Landmark['kind'], name: string, [lon, lat]: LonLat, minZoom = 0): Landmark {
  const [x, y] = toWorld(lon, lat);
  return { kind, name, x, y, minZoom };
}

/** Airports and places, in order of least zoom. */
export const bundledLandmarks: Observable<Landmark[]> = defer(async () => {
  const [airports, places] = await Promise.all([loadAirports(), loadPlaces()]);
  return [
    ...airports.map(({ icao, iata, position, large }) =>
      landmark('airport', icao || iata, position, AIRPORTS_FROM_ZOOM[large ? 'large' : 'other']),
    ),
    ...places.map(({ name, position, minZoom }) => landmark('place', name, position, minZoom + PLACE_DELAY_ZOOM)),
  ].sort((a, b) => a.minZoom - b.minZoom);
}).pipe(retry(LOAD_RETRY));
