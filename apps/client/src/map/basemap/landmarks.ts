/** Landmarks are the named points of the map: airports, towns, runways' ends, navaids, and those of the user's own GeoJSON. */
import { type LonLat, type Navaid, toWorld } from '@datablock/core';
import { defer, type Observable, retry } from 'rxjs';
import { airportCode, LOAD_RETRY, loadAirports, loadPlaces } from '../../map-data/index.ts';

const AIRPORTS_FROM_ZOOM = { large: 5.5, other: 7.5 };
/** Towns show this many zoom levels later than there is room for them, because the map is only the background. */
const PLACE_DELAY_ZOOM = 0.7;

export interface Landmark {
  /** An area of the user's own map has a name and no mark. */
  kind: 'point' | 'area' | 'airport' | 'place' | 'runway' | Navaid['kind'];
  name: string;
  /** The position is in world units. */
  x: number;
  y: number;
  minZoom: number;
  /** A runway's number stands beside its end, in this direction from true north. */
  outwards?: number;
  /** A profile's layer may have a colour of its own. */
  color?: string;
}

export function landmark(kind: Landmark['kind'], name: string, [lon, lat]: LonLat, minZoom = 0): Landmark {
  const [x, y] = toWorld(lon, lat);
  return { kind, name, x, y, minZoom };
}

/** Emits the airports and towns, sorted by the zoom from which they show. */
export const bundledLandmarks: Observable<Landmark[]> = defer(async () => {
  const [airports, places] = await Promise.all([loadAirports(), loadPlaces()]);
  return [
    ...airports.map((airport) =>
      landmark(
        'airport',
        airportCode(airport),
        airport.position,
        AIRPORTS_FROM_ZOOM[airport.large ? 'large' : 'other'],
      ),
    ),
    ...places.map(({ name, position, minZoom }) => landmark('place', name, position, minZoom + PLACE_DELAY_ZOOM)),
  ].sort((a, b) => a.minZoom - b.minZoom);
}).pipe(retry(LOAD_RETRY));
