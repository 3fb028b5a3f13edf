import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test, vi } from 'vitest';

const FOLDER = new URL('../../generated/map/', import.meta.url);
const read = (name) => readFileSync(new URL(name, FOLDER));

// The loader lists the files as it is imported, so they must be there first.
execFileSync(process.execPath, [fileURLToPath(new URL('../../../../scripts/map-data.js', import.meta.url))]);
const { loadAirports, loadPlaces, loadSheet, loadTiles } = await import('./index.ts');
vi.stubGlobal('fetch', async (url) => new Response(read(/[\w-]+\.json/.exec(url)[0])));
afterAll(() => vi.unstubAllGlobals());

const edgesOf = (lines) => lines.flatMap((line) => line.slice(1).map((end, i) => [line[i], end]));

function isLand(sheets, [lon, lat]) {
  const { land } = sheets.find(({ bounds: [w, s, e, n] }) => w <= lon && lon < e && s <= lat && lat < n);
  const toWest = ([a, b]) => a[1] > lat !== b[1] > lat && a[0] + ((lat - a[1]) / (b[1] - a[1])) * (b[0] - a[0]) < lon;
  return edgesOf(land.flat()).filter(toWest).length % 2 === 1;
}

const LAND = {
  Paris: [2.35, 48.85],
  'Chukotka, west of the antimeridian': [179.5, 67],
  'Chukotka, east of it': [-179.5, 67.5],
  'Viti Levu': [178, -17.8],
  Antarctica: [60, -84],
};
const WATER = {
  'the Caspian': [51, 42],
  'the sea level with Chukotka': [0.5, 67],
  'the sea level with Fiji': [0.5, -16.5],
  'the Southern Ocean': [179.5, -65],
};

describe.each(['coarse', 'medium', 'fine'])('the %s map', async (level) => {
  const names = level === 'fine' ? (await loadTiles()).map(({ name }) => name) : [level];
  const sheets = await Promise.all(names.map(loadSheet));

  test('has land and water where they belong', () => {
    const places = Object.entries({ ...LAND, ...WATER });
    expect(places.filter(([, place]) => isLand(sheets, place)).map(([name]) => name)).toEqual(Object.keys(LAND));
  });

  test('covers the world, and keeps within its bounds', () => {
    expect(sheets.reduce((sum, { bounds: [w, s, e, n] }) => sum + (e - w) * (n - s), 0)).toBeCloseTo(360 * 170.102);
    for (const { bounds, land, borders } of sheets) {
      const outside = ([lon, lat]) => lon < bounds[0] || lat < bounds[1] || lon > bounds[2] || lat > bounds[3];
      expect([...land.flat(), ...borders].flat().filter(outside)).toEqual([]);
    }
  });

  test('has no coast along a cut, and no line across the world', () => {
    for (const { bounds, coasts, borders } of sheets) {
      const isCut = ([a, b]) => bounds.some((limit, side) => a[side % 2] === limit && b[side % 2] === limit);
      expect(coasts.length).toBeGreaterThan(0);
      expect(edgesOf(coasts).filter(isCut)).toEqual([]);
      expect(edgesOf([...coasts, ...borders]).filter(([a, b]) => Math.abs(a[0] - b[0]) > 30)).toEqual([]);
    }
  });
});

test('airports have their codes, position and elevation in metres', async () => {
  expect((await loadAirports()).find(({ icao }) => icao === 'EGLL')).toMatchObject({
    iata: 'LHR',
    position: [-0.462, 51.471],
    elevation: 25,
    large: true,
  });
});

test('a great city shows before a town', async () => {
  const places = await loadPlaces();
  const zoomOf = (name) => places.find((place) => place.name === name).minZoom;
  expect(zoomOf('London')).toBeLessThan(zoomOf('Norwich'));
});

test('the first paint is under 60 kB compressed, and the whole map under 2 MB', () => {
  expect(gzipSync(read('coarse.json')).length).toBeLessThan(60_000);
  expect(gzipSync(Buffer.concat(readdirSync(FOLDER).map(read))).length).toBeLessThan(2_000_000);
});
