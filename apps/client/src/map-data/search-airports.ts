import type { MapAirport } from './index.ts';

const MAX_AIRPORTS = 5;
/** Fewer letters match too many names to be of use. */
const MIN_LETTERS = 3;

const plain = (text: string) =>
  text
    .normalize('NFD')
    .replace(/\p{Mn}/gu, '')
    .toLowerCase();

/** The airports with that code, and those in whose name a word starts so, the large ones first. */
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
