import { type LonLat, rangeAndBearing } from '@datablock/core';
import { loadAirports, type MapAirport } from '../map-data/index.ts';

export interface NearAirport {
  airport: MapAirport;
  code: string;
  /** The range is in metres, and the bearing in degrees. */
  range: number;
  bearing: number;
}

let loading: Promise<MapAirport[]> | undefined;

/** Loads the airports once. After a failure, the next call tries again. */
export const cachedAirports = () =>
  (loading ??= loadAirports().catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));

export const airportCode = ({ icao, iata }: MapAirport) => icao || iata;

export const airportsFrom = (all: MapAirport[], place: LonLat): NearAirport[] =>
  all
    .map((airport) => ({ airport, code: airportCode(airport), ...rangeAndBearing(place, airport.position) }))
    .sort((a, b) => a.range - b.range);
