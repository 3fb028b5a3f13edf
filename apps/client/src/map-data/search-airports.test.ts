import { expect, test } from 'vitest';
import { searchAirports } from './search-airports.ts';

const AIRPORTS = [
  { icao: 'LSMD', iata: '', name: 'Dübendorf (Zürich) Air Base', large: false },
  { icao: 'LSZH', iata: 'ZRH', name: 'Zürich Airport', large: true },
];

test.each([
  [' zrh', ['LSZH'], []],
  ['lsmd', ['LSMD'], []],
  ['zurich', [], ['LSZH', 'LSMD']],
  ['rich', [], []],
  ['', [], []],
])('finds "%s"', (text, ...expected) => {
  const { byCode, byName } = searchAirports(AIRPORTS, text);
  expect([byCode, byName].map((found) => found.map(({ icao }) => icao))).toEqual(expected);
});
