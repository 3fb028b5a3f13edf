import { once } from 'node:events';
import { createServer } from 'node:http';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { DARK } from '../apps/client/src/theme.ts';
import { describeInBrowser, frameWhere, openPage, serve } from './testing/browser.ts';
import { callsigns, recordingAround } from './testing/recording.ts';
import { like, shotWhere } from './testing/screenshot.ts';

const viewport = { width: 640, height: 480 };
const isGreen = (red, green, blue) => green > 90 && red < 20 && blue < 20;
const share = (pixels) => pixels.length / viewport.width / viewport.height;

/** A vector tile with one layer, `land`, that is one square over the whole tile. */
// prettier-ignore
const VECTOR_TILE = Buffer.from([
  0x1a, 31, 0x78, 2, 0x0a, 4, ...Buffer.from('land'), 0x28, 0x80, 0x20,
  0x12, 18, 0x18, 3, 0x22, 14, 9, 0, 0, 26, 0x80, 0x40, 0, 0, 0x80, 0x40, 0xff, 0x3f, 0, 15,
]);

/** Its maps are green in the eastern hemisphere, and have nothing in the western. */
async function tileServer() {
  const green = new PNG({ width: 256, height: 256 });
  green.data.fill(Buffer.from([0, 200, 0, 255]));
  const tiles = { origin: '', broken: false, asked: [] };
  const style = () => ({
    version: 8,
    sources: {
      own: {
        type: 'vector',
        tiles: [`${tiles.origin}/{z}/{x}/{y}.pbf`],
        attribution: '<a href="/">&copy; Test <b>Maps</b></a>',
      },
    },
    layers: [{ id: 'land', type: 'fill', source: 'own', 'source-layer': 'land', paint: { 'fill-color': '#00c800' } }],
  });
  const server = createServer(({ url }, response) => {
    tiles.asked.push(url);
    const [, z, x] = url.split('/').map(Number);
    const status = tiles.broken ? 500 : x < 2 ** (z - 1) ? 404 : 200;
    response.writeHead(status, { 'Access-Control-Allow-Origin': '*', 'Cache-Control': 'no-store' });
    if (status !== 200) response.end();
    else
      response.end(
        url.endsWith('.png') ? PNG.sync.write(green) : url.endsWith('.pbf') ? VECTOR_TILE : JSON.stringify(style()),
      );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  tiles.origin = `http://127.0.0.1:${server.address().port}`;
  return tiles;
}

describeInBrowser('the street map', () => {
  test.each([
    ['a style', '/style.json', '© Test Maps'],
    ['raster tiles', '/{z}/{x}/{y}.png', 'Street map: 127.0.0.1'],
  ])(
    'from %s is loaded on demand, lies true, and gives way to the bundled map if it fails',
    async (_, path, credit) => {
      const tiles = await tileServer();
      const { url } = await serve(
        'replay',
        recordingAround([0, 52], callsigns(3)),
        '--speed=0',
        `--map-style=${tiles.origin}${path}`,
      );
      const page = await openPage(`${url}#map=6/52/0`, { viewport, mayAsk: tiles.origin });
      await frameWhere(page, (frame) => frame.targets.length === 3);
      expect(tiles.asked).toEqual([]);

      tiles.broken = true;
      await page.keyboard.press('b');
      const notice = page.getByText(/The street map is not available: 127.0.0.1.*The built-in map is shown/);
      await notice.waitFor();
      await shotWhere(page, ({ pixels }) => expect(share(pixels(like(DARK.colors.land, 2)))).toBeGreaterThan(0.3));

      tiles.broken = false;
      await page.keyboard.press('b');
      await page.keyboard.press('b');
      await page.getByText(credit).waitFor({ state: 'attached' });
      await notice.waitFor({ state: 'hidden' });
      await page.getByRole('application').press('ArrowRight');
      await shotWhere(page, ({ pixels }) => {
        const green = pixels(isGreen);
        expect(share(green)).toBeGreaterThan(0.6);
        expect(green.reduce((least, { left }) => Math.min(least, left), Infinity)).toBeCloseTo(220, -0.5);
      });
    },
  );
});
