/** These functions load the bundled map, which scripts/map-data.js writes. */
import type { Bounds, LonLat } from '@datablock/core';
import { fetchJson } from '../connection/fetch-json.ts';
import { decodeBounds, decodeSheet, type MapSheet, type StoredSheet, toDegrees } from './sheet.ts';

export type SheetName = 'coarse' | 'medium' | `fine-${number}`;

interface Tile {
  name: SheetName;
  bounds: Bounds;
}

export interface MapAirport {
  /** Either the ICAO or the IATA code may be empty. */
  icao: string;
  iata: string;
  name: string;
  position: LonLat;
  /** The elevation is in metres. */
  elevation: number;
  large: boolean;
}

interface MapPlace {
  name: string;
  position: LonLat;
  /** From this zoom on, the place has room for its name among the other places. */
  minZoom: number;
}

/** Map data that fails to load is asked for again, because the server may be restarting. */
export const LOAD_RETRY = { delay: 5000 };

const URLS = import.meta.glob<string>('../../generated/map/*.json', {
  query: '?url&no-inline',
  import: 'default',
  eager: true,
});

const load = <Stored>(name: string) => fetchJson<Stored>(URLS[`../../generated/map/${name}.json`]);

export const loadSheet = async (name: SheetName): Promise<MapSheet> => decodeSheet(await load<StoredSheet>(name));

export async function loadTiles(): Promise<Tile[]> {
  const tiles = await load<Bounds[]>('tiles');
  return tiles.map((bounds, index) => ({ name: `fine-${index}`, bounds: decodeBounds(bounds) }));
}

let airports: Promise<MapAirport[]> | undefined;

/** The map, the search and the tower share one list. After a failure, the next call tries again. */
export const loadAirports = () =>
  (airports ??= fetchAirports().catch((error: unknown) => {
    airports = undefined;
    throw error;
  }));

export const airportCode = ({ icao, iata }: MapAirport) => icao || iata;

async function fetchAirports(): Promise<MapAirport[]> {
  const rows = await load<[string, string, string, number, number, number, number][]>('airports');
  return rows.map(([icao, iata, name, lon, lat, elevation, large]) => ({
    icao,
    iata,
    name,
    position: [toDegrees(lon), toDegrees(lat)],
    elevation,
    large: large === 1,
  }));
}

export async function loadPlaces(): Promise<MapPlace[]> {
  const rows = await load<[string, number, number, number][]>('places');
  return rows.map(([name, lon, lat, minZoom]) => ({ name, position: [toDegrees(lon), toDegrees(lat)], minZoom }));
}
