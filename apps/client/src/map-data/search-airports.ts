import type { MapAirport } from './index.ts';

const MAX_AIRPORTS = 5;
/** A search with fewer letters matches too many airports to be of use. */
const MIN_LETTERS = 3;

const plain = (text: string) =>
  text
    .normalize('NFD')
    .replace(/\p{Mn}/gu, '')
    .toLowerCase();

/** Finds airports by code, and by the start of a word in their name, with large airports first. */
export function searchAirports(airports: MapAirport[], text: string): { byCode: MapAirport[]; byName: MapAirport[] } {
  const wanted = plain(text.trim());
  if (wanted.length < MIN_LETTERS) return { byCode: [], byName: [] };
  const words = (text: string) => ` ${plain(text).replace(/[\s/(-]+/g, ' ')}`;
  const [code, start] = [wanted.toUpperCase(), words(wanted)];
  const byCode = airports.filter(({ icao, iata }) => icao === code || iata === code);
  const byName = airports
    .filter((airport) => words(airport.name).includes(start) && !byCode.includes(airport))
    .sort((a, b) => Number(b.large) - Number(a.large))
    .slice(0, MAX_AIRPORTS);
  return { byCode, byName };
}
