import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { DARK } from '../apps/client/src/store/theme.ts';
import { localServer } from '../apps/server/src/testing/http.ts';
import { temporaryFile } from '../apps/server/src/testing/files.ts';
import { describeInBrowser, frameWhere, openPage, serve } from './testing/browser.ts';
import { callsigns, recordingAround } from './testing/recording.ts';
import { like, shotWhere } from './testing/screenshot.ts';

const viewport = { width: 400, height: 300 };
const isGreen = (red, green, blue) => green > 90 && red < 20 && blue < 20;
const share = (pixels) => pixels.length / viewport.width / viewport.height;

/** A vector tile with one layer, `land`, that is one square over the whole tile. */
// prettier-ignore
const VECTOR_TILE = Buffer.from([
  0x1a, 31, 0x78, 2, 0x0a, 4, ...Buffer.from('land'), 0x28, 0x80, 0x20,
  0x12, 18, 0x18, 3, 0x22, 14, 9, 0, 0, 26, 0x80, 0x40, 0, 0, 0x80, 0x40, 0xff, 0x3f, 0, 15,
]);

const CORS = { 'Access-Control-Allow-Origin': '*', 'Cache-Control': 'no-store' };

/** This tile server's maps are green in the eastern hemisphere, and have nothing in the western. */
async function tileServer() {
  const green = new PNG({ width: 256, height: 256 });
  green.data.fill(Buffer.from([0, 200, 0, 255]));
  const tiles = { url: '', broken: true, asked: [] };
  ({ url: tiles.url } = await localServer(({ url }, response) => {
    tiles.asked.push(url);
    const [, z, x] = url.split('/').map(Number);
    if (tiles.broken || x < 2 ** (z - 1)) response.writeHead(tiles.broken ? 500 : 404, CORS).end();
    else response.writeHead(200, CORS).end(url.endsWith('.png') ? PNG.sync.write(green) : VECTOR_TILE);
  }));
  return tiles;
}

/** The address of a style that is not on the host of its tiles. */
async function styleFor(tilesUrl) {
  const attribution = '<a href="/">&copy; Test <b>Maps</b></a>';
  const style = {
    version: 8,
    sources: { own: { type: 'vector', tiles: [`${tilesUrl}{z}/{x}/{y}.pbf`], attribution } },
    layers: [{ id: 'land', type: 'fill', source: 'own', 'source-layer': 'land', paint: { 'fill-color': '#00c800' } }],
  };
  const { url } = await localServer((_, response) => response.writeHead(200, CORS).end(JSON.stringify(style)));
  return `${url}style.json`;
}

/** A PMTiles archive with that tile at zoom 0 and nothing compressed. Its one layer is named as Protomaps names the sea. */
function seaArchive() {
  const tile = Buffer.concat([
    Buffer.from([0x1a, 32, 0x78, 2, 0x0a, 5]),
    Buffer.from('water'),
    VECTOR_TILE.subarray(10),
  ]);
  const directory = Buffer.from([1, 0, 1, tile.length, 1]);
  const metadata = Buffer.from(
    JSON.stringify({ attribution: 'Own tiles', vector_layers: [{ id: 'earth' }, { id: 'water' }] }),
  );
  const header = Buffer.alloc(127);
  header.write('PMTiles\x03');
  let offset = header.length;
  for (const [i, { length }] of [directory, metadata, [], tile].entries()) {
    header.writeUInt32LE(offset, 8 + 16 * i);
    header.writeUInt32LE(length, 16 + 16 * i);
    offset += length;
  }
  header.fill(1, 96, 100);
  [-180, -85, 180, 85].forEach((degrees, i) => header.writeInt32LE(degrees * 1e7, 102 + 4 * i));
  return Buffer.concat([header, directory, metadata, tile]);
}

describeInBrowser('the street map', () => {
  test('from a local PMTiles file replaces the bundled land, and asks no other host', async () => {
    const map = temporaryFile('sea.pmtiles', seaArchive());
    const { url } = await serve('replay', recordingAround([10, 50], callsigns(3)), '--speed=0', `--map-style=${map}`);
    const page = await openPage(`${url}#map=6/50/10&wall=1`, { viewport });
    await page.getByText('Own tiles').waitFor();
    await shotWhere(page, ({ pixels }) => expect(share(pixels(like(DARK.colors.sea, 2)))).toBeGreaterThan(0.8));
  });

  test.each([
    ['a style with tiles on another host', styleFor, '© Test Maps'],
    ['raster tiles', (tilesUrl) => `${tilesUrl}{z}/{x}/{y}.png`, 'Street map: 127.0.0.1'],
  ])(
    'from %s is on from the start, lies true, and gives way to the bundled map if it fails',
    async (_, mapFor, credit) => {
      const tiles = await tileServer();
      const map = await mapFor(tiles.url);
      const { url } = await serve('replay', recordingAround([0, 52], callsigns(3)), '--speed=0', `--map-style=${map}`);
      const mayAsk = [map, tiles.url].map((address) => new URL(address).origin);
      const page = await openPage(`${url}#map=6/52/0&wall=1`, { viewport, mayAsk });
      await frameWhere(page, (frame) => frame.targets.length === 3);
      const notice = page.getByText(
        new RegExp(`street map is not available: .*${new URL(tiles.url).host}.*built-in map is shown`),
      );
      await notice.waitFor();
      await shotWhere(page, ({ pixels }) => expect(share(pixels(like(DARK.colors.land, 2)))).toBeGreaterThan(0.3));

      tiles.broken = false;
      await page.keyboard.press('b');
      await page.keyboard.press('b');
      await page.getByText(credit).waitFor();
      await notice.waitFor({ state: 'hidden' });
      await page.getByRole('application').press('ArrowRight');
      await shotWhere(page, ({ pixels }) => {
        const green = pixels(isGreen);
        expect(share(green)).toBeGreaterThan(0.6);
        expect(green.reduce((least, { left }) => Math.min(least, left), Infinity)).toBeCloseTo(100, -0.5);
      });
    },
  );
});
