import { type LonLat, rangeAndBearing } from '@datablock/core';
import { type Airport, loadAirports } from '../map-data/index.ts';

export interface NearAirport {
  airport: Airport;
  code: string;
  /** Metres and degrees. */
  range: number;
  bearing: number;
}

let loading: Promise<Airport[]> | undefined;

/** Loaded once. After a failure, the next call tries again. */
export const airports = () =>
  (loading ??= loadAirports().catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));

export const codeOf = ({ icao, iata }: Airport) => icao || iata;

/** The nearest first. */
export const airportsFrom = (all: Airport[], place: LonLat): NearAirport[] =>
  all
    .map((airport) => ({ airport, code: codeOf(airport), ...rangeAndBearing(place, airport.position) }))
    .sort((a, b) => a.range - b.range);
