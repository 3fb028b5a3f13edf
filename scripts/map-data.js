// Cuts Natural Earth, OurAirports and GeoNames down to the bundled map, in apps/client/generated/map/.
// apps/client/src/map-data/ reads it. Every file is JSON, and every position is in thousandths of a degree.
//
//   coarse.json, medium.json   The world as one sheet, at 1:110 million and 1:50 million.
//   fine-N.json                One sheet for each tile of the world at 1:10 million.
//   tiles.json                 The bounds of each fine sheet, by N.
//   airports.json              Rows of [ICAO code, IATA code, name, lon, lat, elevation in metres, 1 if large].
//   places.json                Rows of [name, lon, lat, min zoom], by min zoom and then by population.
//
// A sheet is {bounds: [west, south, east, north], land: line[][], borders: line[]}. A line is a flat list of steps
// in longitude and latitude, the first from 0, 0. A polygon of land is its closed outer ring and then its holes.
// Nothing crosses the antimeridian or leaves the bounds. An edge of land that runs along the bounds is a cut,
// and every other edge is coast.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { airports, places } from './map-data/points.js';
import { encodeSheet, splitIntoTiles, worldSheet } from './map-data/sheets.js';
import { MAP_SOURCES } from './map-data/source.js';

const OUTPUT = new URL('../apps/client/generated/map/', import.meta.url);
const STAMP = new URL('.stamp', OUTPUT);

/** The stamp changes whenever this code or the version of a source does. */
function fingerprint() {
  const parts = readdirSync(new URL('map-data/', import.meta.url)).map((name) => `./map-data/${name}`);
  const sources = MAP_SOURCES.map((name) => `${name}/package.json`);
  const hash = createHash('sha256');
  for (const file of [import.meta.url, ...parts, ...sources]) {
    hash.update(readFileSync(new URL(import.meta.resolve(file))));
  }
  return hash.digest('hex');
}

function writeMap() {
  const write = (name, data) => writeFileSync(new URL(`${name}.json`, OUTPUT), JSON.stringify(data));
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT, { recursive: true });
  write('coarse', encodeSheet(worldSheet('110m')));
  write('medium', encodeSheet(worldSheet('50m')));
  const tiles = splitIntoTiles(worldSheet('10m'));
  tiles.forEach((tile, index) => write(`fine-${index}`, encodeSheet(tile)));
  write(
    'tiles',
    tiles.map((tile) => tile.bounds),
  );
  write('airports', airports());
  write('places', places());
}

const stamp = fingerprint();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== stamp) {
  writeMap();
  writeFileSync(STAMP, stamp);
}
