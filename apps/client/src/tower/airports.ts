import { type LonLat, rangeAndBearing } from '@datablock/core';
import { airportCode, type MapAirport } from '../map-data/index.ts';

export interface NearAirport {
  airport: MapAirport;
  code: string;
  /** The range is in metres, and the bearing in degrees. */
  range: number;
  bearing: number;
}

export const airportsFrom = (all: MapAirport[], place: LonLat): NearAirport[] =>
  all
    .map((airport) => ({ airport, code: airportCode(airport), ...rangeAndBearing(place, airport.position) }))
    .sort((a, b) => a.range - b.range);
