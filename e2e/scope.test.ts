import { destination, FOOT, overlap, Projection, toWorld } from '@datablock/core';
import { expect, test } from 'vitest';
import { altitudeColor, DARK, LIGHT } from '../apps/client/src/theme.ts';
import { describeInBrowser, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';
import { callsigns, flightsAround, RECORDING_START } from './testing/flights.ts';
import { labelsOf, targetIn } from './testing/frames.ts';
import { recordingOfFlights } from './testing/recording.ts';
import { like, near, shotWhere } from './testing/screenshot.ts';

const viewport = { width: 640, height: 480 };
// Of all that the dark theme draws, only the labels' text is this pale.
const isText = (red, green, blue) => red > 125 && green > 150 && blue > 160;
const isInk = (...color) => !like(DARK.colors.sea, 14)(...color);
const inside = (pixels, box) => pixels.filter((pixel) => overlap(box, pixel));
const labelOf = (frame, id) => labelsOf(frame).find((label) => label.id === id);

/** Five minutes into the flights, and standing still. */
const pausedAt = (flights) =>
  serve(
    'replay',
    recordingOfFlights(flights),
    '--speed=0',
    `--from=${new Date((RECORDING_START + 300) * 1000).toISOString()}`,
  );

/** All text is inside labels, and each label is filled with it. */
function expectWritten({ frame, pixels }, count) {
  const [labels, ink] = [labelsOf(frame), pixels(isText)];
  expect(labels.length).toBeGreaterThanOrEqual(count);
  expect(ink.filter((pixel) => !labels.some((label) => overlap(label, pixel))).slice(0, 3)).toEqual([]);
  for (const label of labels) {
    const own = inside(ink, label);
    const extent = (side) => Math.max(...own.map((p) => p[side])) - Math.min(...own.map((p) => p[side]));
    expect(extent('left'), label.id).toBeGreaterThan(label.w * 0.4);
    expect(extent('top'), label.id).toBeGreaterThan(label.h * 0.35);
  }
}

describeInBrowser('the scope', () => {
  test('draws targets, their history and the tools across the antimeridian, at a pixel ratio of 2.5', async () => {
    // Open ocean, where a pixel is 305 m.
    const projection = new Projection({ lon: 180, lat: 0, zoom: 8, bearing: 0, ...viewport });
    const placeOf = (x, y) => destination(destination([180, 0], 0, (240 - y) * 305.4), 90, (x - 320) * 305.4);
    const eastbound = (name, x, y, more) => ({
      name,
      start: placeOf(x - 196.5, y),
      course: 90,
      speed: 200,
      altitude: 30_000,
      ...more,
    });
    const { url } = await pausedAt([
      eastbound('GAP', 380, 250, {
        altitude: 10_000,
        heard: [
          [0, 100],
          [150, 600],
        ],
      }),
      eastbound('HIGH', 230, 330, { altitude: 40_000 }),
      eastbound('LOST', 480, 330, {
        heard: [
          [0, 100],
          [105, 275],
        ],
      }),
      eastbound('SOS', 480, 180, { squawk: '7700' }),
    ]);
    const sector = {
      type: 'LineString',
      coordinates: [
        [179.5, -0.45],
        [-179.5, -0.45],
      ],
    };
    const ownMap = JSON.stringify({
      type: 'FeatureCollection',
      features: [{ type: 'Feature', properties: {}, geometry: sector }],
    });
    const page = await openPage(`${url}#map=8/0/180&wall=1&k=1`, {
      viewport,
      deviceScaleFactor: 2.5,
      prepare: (page) => page.addInitScript((text) => localStorage.setItem('datablock.map', text), ownMap),
    });

    const first = await shotWhere(page, ({ frame, pixels }) => {
      expect(targetIn(frame, 't0')).toMatchObject({ x: expect.closeTo(380, -0.5), y: expect.closeTo(250, -0.5) });
      const ink = pixels(isInk);
      // Colour by altitude, a vector of one minute, and five dots ten seconds apart.
      expect(near(pixels(like(altitudeColor(DARK, 10_000 * FOOT), 40)), 380, 250, 3)).not.toEqual([]);
      expect(near(pixels(like(altitudeColor(DARK, 40_000 * FOOT), 40)), 230, 330, 3)).not.toEqual([]);
      expect([36, 43].map((ahead) => near(ink, 230 + ahead, 330, 1).length > 0)).toEqual([true, false]);
      expect([2, 2.5, 3, 7].map((dots) => near(ink, 230 - dots * 6.55, 330, 0.7).length > 0)).toEqual([
        true,
        false,
        true,
        false,
      ]);
      // The emergency has the one label, in the alert colour.
      expect(inside(pixels(like(DARK.colors.alert)), labelOf(frame, 't3')).length).toBeGreaterThan(200);
      // The user's line takes the short way, to both sides.
      for (const lon of [179.7, -179.7])
        expect(near(pixels(like(DARK.colors.ownMap)), ...projection.toScreen(...toWorld(lon, -0.45)), 2)).not.toEqual(
          [],
        );
    });

    await page.mouse.move(230, 330);
    await shotWhere(page, ({ pixels }) => expect(near(pixels(isText), 270, 305, 30).length).toBeGreaterThan(200));
    expect(near(first.pixels(isText), 270, 305, 30)).toEqual([]);

    // The selected target takes the label, and its trail is solid but for the 50 seconds in which it was not heard.
    await page.mouse.click(382, 251);
    await page.mouse.move(600, 420);
    const expectSelected = ({ frame, pixels }) => {
      expect(inside(pixels(like(DARK.colors.selected)), labelOf(frame, 't0')).length).toBeGreaterThan(200);
      const trail = pixels(isInk).filter(({ top }) => Math.abs(top - 250) < 0.3);
      const covered = (from, to) =>
        new Set(trail.map(({ left }) => left).filter((x) => x > from && x < to)).size / (to - from) / 2.5;
      expect(covered(190, 245)).toBeGreaterThan(0.95);
      expect(covered(252, 279)).toBeGreaterThan(0.3);
      expect(covered(252, 279)).toBeLessThan(0.7);
      expect(covered(290, 360)).toBeGreaterThan(0.95);
      // The emergency, now without a label, has a halo.
      expect(
        near(
          pixels((red, green) => red > green + 60),
          480,
          192,
          1,
        ),
      ).not.toEqual([]);
    };
    await shotWhere(page, expectSelected);
    await expect.poll(() => page.url(), PATIENCE).toContain('select=t0');
    await page.reload();
    await shotWhere(page, expectSelected);

    const canvases = await page.locator('#scope .map canvas').elementHandles();
    expect(canvases).toHaveLength(2);
    for (const canvas of canvases)
      await canvas.evaluate((element) => element.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext());
    for (const canvas of canvases) await canvas.waitForElementState('hidden');
    await shotWhere(page, (shot) => {
      expectSelected(shot);
      expect(near(shot.pixels(like(DARK.colors.ownMap)), 320, 404, 3)).not.toEqual([]);
    });

    // From a target, which it snaps to, to a point 100 pixels west.
    await page.keyboard.press('r');
    await page.mouse.click(384, 254);
    await page.mouse.click(280, 250);
    await expect.poll(() => page.locator('.reading').innerText(), PATIENCE).toMatch(/^16(\.[3-7])? NM 27[01]°$/);
    await page.keyboard.press('r');
    await page.locator('.reading').waitFor({ state: 'hidden' });
  });

  test('fits any script into its label at each level of detail, and backs the labels that overlap', async () => {
    const names = ['سفينة 12', 'אילת', '日本丸', 'Ålesund', 'ЖЩЮЖЩЮЖЩЮЖ', '<b>x</b>'];
    const flights = flightsAround([180, 0], names, 40_000).map((flight, i) => ({
      ...flight,
      speed: 50,
      altitude: 5000 * (i + 1),
    }));
    const farAway = flightsAround([176, 0], callsigns(30));
    const page = await openPage(`${(await pausedAt([...flights, ...farAway])).url}#map=8/0/180&wall=1`, {
      viewport: { width: 800, height: 600 },
      deviceScaleFactor: 1.5,
      stored: { textSize: 16 },
    });
    let { frame } = await shotWhere(page, (shot) => expectWritten(shot, names.length));
    for (const detail of ['full', 'name']) {
      const before = frame.targets[0].h;
      await page.keyboard.press('d');
      // These flights have nothing for a third line.
      if (detail === 'name') await frameWhere(page, ({ targets }) => targets[0].h < before * 0.6);
      ({ frame } = await shotWhere(page, (shot) => expectWritten(shot, names.length)));
    }

    // Far out, the labels pile up. The one on top has a backing, which is all that shows between its letters.
    await page.evaluate(() => (location.hash = 'map=0/0/180&wall=1&mode=all'));
    await shotWhere(page, ({ frame, pixels }) => {
      const labels = labelsOf(frame);
      const top = labels.findLast((label) => labels.some((other) => other !== label && overlap(label, other)));
      const backing = inside(pixels(like(DARK.colors.panel, 3)), top);
      expect(backing.length / 1.5 ** 2).toBeGreaterThan(top.w * top.h * 0.4);
      expect(inside(pixels(isText), { ...top, h: 3 })).toEqual([]);
    });
  });

  test('keeps the names of places out of the labels, and draws range rings, in the light theme', async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const { url } = await pausedAt(flightsAround([7, 51], callsigns(30)));
    const page = await openPage(`${url}#map=7/51/7&wall=1`, {
      viewport,
      colorScheme: 'light',
      stored: { rangeRings: true, distanceUnit: 'km', historyDots: 0, lookAhead: 0 },
      prepare: (page) => page.route(/places-.*json/, (route) => held.then(() => route.continue())),
    });
    let last;
    const bare = await shotWhere(page, (shot) => {
      const before = last;
      last = shot;
      expect(shot.pixels(like(LIGHT.colors.land, 2)).length).toBeGreaterThan(640 * 480 * 0.7);
      expect(shot.pixels(like(LIGHT.colors.label, 60)).length).toBeGreaterThan(500);
      expect(shot.changedFrom(before)).toEqual([]);
    });
    // 50 km is 130 pixels here.
    const ring = bare.pixels((red, _, blue) => red < 225 && blue - red > 5);
    const turns = Array.from({ length: 36 }, (_, i) => (i * Math.PI) / 18);
    const onRing = (radius) =>
      turns.filter((a) => near(ring, 320 + radius * Math.sin(a), 240 + radius * Math.cos(a), 2).length).length;
    expect(onRing(130)).toBeGreaterThan(33);
    expect(onRing(195)).toBeLessThan(18);

    release();
    await shotWhere(page, (named) => {
      const names = named.changedFrom(bare);
      expect(names.length).toBeGreaterThan(200);
      expect(labelsOf(named.frame).flatMap((label) => inside(names, label))).toEqual([]);
    });
  });

  test('says plainly that it needs WebGL, and draws once there is some', async () => {
    const { url } = await pausedAt(flightsAround([4, 52], callsigns(3)));
    const refuseWebGl = () => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
        return type.startsWith('webgl') && !window.hasWebGl ? null : getContext.call(this, type, ...rest);
      };
    };
    const page = await openPage(url, { viewport, prepare: (page) => page.addInitScript(refuseWebGl) });
    const notice = page.getByText('this browser offers no WebGL 2');
    await notice.waitFor();
    await page.evaluate(() => (window.hasWebGl = true));
    await frameWhere(page, (frame) => frame.targets.length === 3);
    await notice.waitFor({ state: 'hidden' });
  });
});
