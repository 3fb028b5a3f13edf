import { destination, FOOT, overlap, toWorld, Viewport } from '@datablock/core';
import { expect, test, vi } from 'vitest';
import { altitudeColor, DARK, LIGHT } from '../apps/client/src/store/theme.ts';
import { describeInBrowser, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';
import { callsigns, flightsAround, RECORDING_START } from './testing/flights.ts';
import { labelsOf, targetIn } from './testing/frames.ts';
import { fragmentOf, openFragment, panel, panelText } from './testing/panels.ts';
import { recordingOfFlights } from './testing/recording.ts';
import { like, near, shoot, shotWhere } from './testing/screenshot.ts';

// A page is slow to open, so each test uses one page for several named steps.

const viewport = { width: 640, height: 480 };
// Of all that the dark theme draws, only the labels' text is this pale.
const isText = (red, green, blue) => red > 125 && green > 150 && blue > 160;
const isSea = like(DARK.colors.sea, 14);
const isInk = (red, green, blue) => !isSea(red, green, blue);
const isRed = (red, green) => red > green + 60;
const inside = (pixels, box) => pixels.filter((pixel) => overlap(box, pixel));
const labelOf = (frame, id) => labelsOf(frame).find((label) => label.id === id);

/** The replay is paused five minutes into the flights. */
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

/** This scale holds on the equator at zoom 8. */
const PIXEL_M = 305.4;

/** A flight that is, after five minutes, at x and y of a view of the equator at `lon` and zoom 8. */
function flightAt(lon, name, x, y, { course = 90, speed = 200, ...more } = {}) {
  const place = destination(destination([lon, 0], 0, (240 - y) * PIXEL_M), 90, (x - 320) * PIXEL_M);
  return { name, start: destination(place, course + 180, speed * 300), course, speed, altitude: 30_000, ...more };
}

// prettier-ignore
const ACROSS_THE_ANTIMERIDIAN = [
  flightAt(180, 'GAP', 380, 250, { altitude: 10_000, heard: [[0, 100], [150, 600]] }),
  flightAt(180, 'HIGH', 230, 330, { altitude: 40_000 }),
  flightAt(180, 'LOST', 480, 330, { heard: [[0, 275]] }),
  flightAt(180, 'SOS', 480, 180, { squawk: '7700' }),
  flightAt(180, 'DART', 100, 120, { course: 0 }),
  flightAt(180, 'HEAVY', 140, 120, { course: 0, altitude: 32_000, more: { category: 'A5' } }),
  flightAt(180, 'ROTOR', 180, 120, { course: 0, altitude: 34_000, more: { category: 'A7' } }),
  flightAt(180, 'SHIP', 220, 120, { course: 0, speed: 5, kind: 'vessel' }),
  flightAt(180, 'MOORED', 260, 120, { speed: 0, kind: 'vessel' }),
  flightAt(180, 'BUS', 300, 120, { course: 0, speed: 5, kind: 'vehicle' }),
  flightAt(180, 'PARKED', 340, 120, { speed: 0, kind: 'vehicle' }),
];

/** The selected target has the one label, and its trail is solid but for the 50 seconds in which it was not heard. */
function expectSelected({ frame, pixels }) {
  expect(targetIn(frame, 't0')).toMatchObject({ x: expect.closeTo(380, -0.5), y: expect.closeTo(250, -0.5) });
  expect(inside(pixels(like(DARK.colors.selected)), labelOf(frame, 't0')).length).toBeGreaterThan(200);
  const trail = pixels(isInk).filter(({ top }) => Math.abs(top - 250) < 0.3);
  const covered = (from, to) =>
    new Set(trail.map(({ left }) => left).filter((x) => x > from && x < to)).size / (to - from) / 2.5;
  expect(covered(190, 245)).toBeGreaterThan(0.95);
  expect(covered(252, 279)).toBeGreaterThan(0.3);
  expect(covered(252, 279)).toBeLessThan(0.7);
  expect(covered(290, 360)).toBeGreaterThan(0.95);
  // The emergency, without a label, has a halo.
  expect(near(pixels(isRed), 480, 192, 1)).not.toEqual([]);
}

/** The user's line takes the short way, to both sides. */
function expectOwnMap({ pixels }) {
  const projection = new Viewport({ lon: 180, lat: 0, zoom: 8, bearing: 0, ...viewport });
  const line = pixels(like(DARK.colors.ownMap));
  for (const lon of [179.7, -179.7])
    expect(near(line, ...projection.toScreen(...toWorld(lon, -0.45)), 2)).not.toEqual([]);
}

/** A target has the colour of its altitude, a vector of two minutes, and five dots ten seconds apart. */
function expectMotion({ pixels }) {
  const ink = pixels(isInk);
  expect(near(pixels(like(altitudeColor(DARK, 10_000 * FOOT), 40)), 380, 250, 3)).not.toEqual([]);
  expect(near(pixels(like(altitudeColor(DARK, 40_000 * FOOT), 40)), 230, 330, 3)).not.toEqual([]);
  expect([75, 82].map((ahead) => near(ink, 230 + ahead, 330, 1).length > 0)).toEqual([true, false]);
  const dots = [2, 2.5, 3, 7].filter((dots) => near(ink, 230 - dots * 6.55, 330, 0.7).length > 0);
  expect(dots).toEqual([2, 3]);
}

function expectSymbols({ frame, pixels }) {
  // A symbol is brighter than a vector or a dot.
  const ink = pixels((red, green, blue) => Math.max(red, green, blue) > 135);
  const [dart, heavy, ship, moored, bus, parked] = [4, 5, 7, 8, 9, 10].map((i) => {
    const { x, y } = targetIn(frame, `t${i}`);
    const own = near(ink, x, y, 8);
    const extent = (side) => Math.max(...own.map((p) => p[side])) - Math.min(...own.map((p) => p[side]));
    return { w: extent('left'), h: extent('top'), filled: own.length / 2.5 ** 2 / extent('left') / extent('top') };
  });
  expect(heavy.w).toBeGreaterThan(dart.w + 1);
  // A rotorcraft has a tail where a dart has a notch.
  expect([100, 180].map((x) => near(ink, x, 124.5, 0.6).length > 0)).toEqual([false, true]);
  expect(ship.h / ship.w).toBeGreaterThan(1.8);
  expect(bus.h / bus.w).toBeLessThan(1.6);
  expect(bus.h).toBeGreaterThan(parked.h + 2);
  expect(moored.filled).toBeLessThan(parked.filled * 0.75);
  expect(near(pixels(like(DARK.colors.vessel, 40)), 220, 120, 1)).not.toEqual([]);
  expect(near(pixels(like(DARK.colors.vehicle, 40)), 300, 120, 1)).not.toEqual([]);
  // A coasting target is hollow, and has no vector.
  const { x, y } = targetIn(frame, 't2');
  expect([0.6, 6].map((reach) => near(ink, x + 0.3, y, reach).length > 0)).toEqual([false, true]);
  expect(near(pixels(isInk), x + 30, y, 2)).toEqual([]);
}

async function showsHiddenLabelsOnHover(page, bare) {
  const isWhite = like(DARK.colors.label, 40);
  expect(near(bare.pixels(isText), 270, 305, 30)).toEqual([]);
  await page.mouse.move(230, 330);
  await shotWhere(page, ({ pixels }) => expect(near(pixels(isWhite), 270, 305, 30).length).toBeGreaterThan(100));
  // The label of a coasting target is dim.
  await page.mouse.move(480, 330);
  await shotWhere(page, ({ pixels }) => {
    expect(near(pixels(like([137, 145, 150], 16)), 520, 305, 30).length).toBeGreaterThan(100);
    expect(near(pixels(isWhite), 520, 305, 30)).toEqual([]);
  });
}

async function survivesALostContext(page) {
  const canvases = await page.locator('#scope .map canvas').elementHandles();
  expect(canvases).toHaveLength(2);
  for (const canvas of canvases)
    await canvas.evaluate((element) => element.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext());
  for (const canvas of canvases) await canvas.waitForElementState('hidden');
  await expect.poll(() => page.locator('#scope .map canvas').count(), PATIENCE).toBe(2);
  await shotWhere(page, (shot) => [expectSelected, expectOwnMap].forEach((check) => check(shot)));
}

/** The ruler snaps to a target, and measures to a point 100 pixels west. */
async function measures(page) {
  await page.keyboard.press('r');
  await page.mouse.click(384, 254);
  await page.mouse.click(280, 250);
  await expect.poll(() => page.locator('.reading').innerText(), PATIENCE).toMatch(/^16(\.[3-7])? NM 27[01]°$/);
  await page.keyboard.press('r');
  await page.locator('.reading').waitFor({ state: 'hidden' });
}

const NAMES = ['سفينة 12', 'אילת', '日本丸', 'Ålesund', 'ЖЩЮЖЩЮЖЩЮЖ', '<b>x</b>'];
// prettier-ignore
const AROUND_THE_WORLD = [
  flightAt(-150, 'EAST', 380, 200),
  flightAt(-150, 'WEST', 520, 200, { course: 270 }),
  flightAt(-150, 'TUG', 500, 330, { kind: 'vessel', speed: 5, course: 0 }),
  flightAt(-150, 'FERRY', 500, 326, { kind: 'vessel', speed: 5, course: 180 }),
  flightAt(-140, 'A VERY LONG NAME', 480, 180, { kind: 'vehicle', speed: 0, more: { type: 'bus' } }),
  flightAt(-140, 'UNDER', 480, 300, { kind: 'vehicle', speed: 0 }),
  ...NAMES.map((name, i) =>
    flightAt(180, name, 180 + (i % 2) * 260, 150 + (i >> 1) * 110, { speed: 50, altitude: 5000 * (i + 1), more: { type: 'A320' } }),
  ),
  ...flightsAround([7, 51], callsigns(30)).map((flight, i) => ({ ...flight, altitude: 2000 + 1000 * i })),
];

function refuseWebGl() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
    return type.startsWith('webgl') && !window.hasWebGl ? null : getContext.call(this, type, ...rest);
  };
}

async function waitsForWebGl(page) {
  const notice = page.getByText('this browser offers no WebGL 2');
  await notice.waitFor();
  await page.evaluate(() => (window.hasWebGl = true));
  await notice.waitFor({ state: 'hidden' });
}

/** The detail goes from standard to full, and then to name. */
async function fitsAnyScript(page) {
  for (const lines of [2, 3, 1]) {
    await frameWhere(page, (frame) => Math.floor(labelsOf(frame)[0]?.h / 19) === lines);
    await shotWhere(page, (shot) => {
      expectWritten(shot, NAMES.length);
      const ink = shot.pixels(isText);
      for (const label of labelsOf(shot.frame)) {
        const lastLine = { ...label, top: label.top + label.h - 14, h: 14 };
        expect(inside(ink, lastLine).length, label.id).toBeGreaterThan(20);
      }
    });
    if (lines > 1) await page.keyboard.press('d');
  }
}

/** Far out, the labels pile up. The one on top has a backing, which is all that shows between its letters. */
async function backsLabelsThatOverlap(page) {
  await openFragment(page, 'map=0/51/7&wall=1&mode=all&hide=vessel,vehicle');
  await shotWhere(page, ({ frame, pixels }) => {
    const labels = labelsOf(frame);
    const top = labels.findLast((label) => labels.some((other) => other !== label && overlap(label, other)));
    expect(inside(pixels(like(DARK.colors.panel, 3)), top).length).toBeGreaterThan(top.w * top.h * 0.4);
    expect(inside(pixels(isText), { ...top, h: 3 })).toEqual([]);
  });
}

async function joinsPairsInConflict(page) {
  await openFragment(page, 'map=8/0/-150&wall=1');
  await panelText(page, 'Alerts').toMatch(/EAST and WEST\s+Separation, in 8\d s, least 0 km/);
  await panelText(page, 'Alerts').toMatch(/TUG and FERRY\s+Close approach, in 2 min, least 0 km/);
  // Between the tips of their vectors, the line is dashed.
  await shotWhere(page, ({ pixels }) => {
    const between = inside(
      pixels((red, green) => red > green + 25),
      { left: 422, top: 198, w: 56, h: 4 },
    );
    const columns = new Set(between.map(({ left }) => left)).size;
    expect(columns).toBeGreaterThan(56 * 0.25);
    expect(columns).toBeLessThan(56 * 0.7);
  });
}

/** One label is dragged onto another target, and leaves no room for that one's. */
async function saysWhoHidesALabel(page) {
  await openFragment(page, 'map=8/0/-140&select=t4&wall=1');
  await page.keyboard.press('d');
  await page.keyboard.press('d');
  await frameWhere(page, (frame) => labelOf(frame, 't4')?.h > 54);
  await page.keyboard.press('8');
  const isAbove = ({ left, top, w, h }) => Math.abs(left + w / 2 - 480) < 2 && Math.abs(top + h + 16 - 180) < 2;
  await frameWhere(page, (frame) => labelOf(frame, 't4') && isAbove(labelOf(frame, 't4')));
  await page.mouse.move(480, 133);
  await page.mouse.down();
  await page.mouse.move(480, 300, { steps: 2 });
  await page.mouse.up();
  await openFragment(page, 'map=8/0/-140&select=t5');
  await panelText(page, 'Selection').toMatch(/UNDER.*Hidden by A VERY LONG NAME/s);
  expect(await panel(page, 'Selection').locator('.conflict i').first().getAttribute('title')).toBe('A VERY LONG NAME');
}

async function shotWithPlaces(page, shown) {
  await page.getByLabel('Airports and places').setChecked(shown);
  return shoot(page);
}

/** Rings and places are checked in the light theme, and after a change of size. */
async function drawsRingsAndPlaces(page) {
  await page.keyboard.press('d');
  await page.keyboard.press('s');
  await page.getByLabel('Range rings').check();
  await openFragment(page, 'map=7/51/7');
  await page.emulateMedia({ colorScheme: 'light' });
  await page.setViewportSize({ width: 800, height: 500 });
  const turns = Array.from({ length: 36 }, (_, i) => (i * Math.PI) / 18);
  await shotWhere(page, ({ pixels }) => {
    expect(pixels(like(LIGHT.colors.land, 2)).length).toBeGreaterThan(800 * 500 * 0.7);
    expect(pixels(like(LIGHT.colors.label, 60)).length).toBeGreaterThan(500);
    // 50 km is 130 pixels here.
    const ring = pixels((red, _, blue) => red < 225 && blue - red > 5);
    const onRing = (radius) =>
      turns.filter((a) => near(ring, 400 + radius * Math.sin(a), 250 + radius * Math.cos(a), 2).length).length;
    expect(onRing(130)).toBeGreaterThan(33);
    expect(onRing(195)).toBeLessThan(18);
  });

  // This screen has room for place names beyond the traffic, wherever the labels go.
  await page.setViewportSize({ width: 1100, height: 760 });
  // The names are all that the switch changes, whenever the labels last moved.
  await vi.waitFor(async () => {
    const [bare, named] = [await shotWithPlaces(page, false), await shotWithPlaces(page, true)];
    const names = named.changedFrom(bare);
    expect(names.length).toBeGreaterThan(200);
    expect(labelsOf(named.frame).flatMap((label) => inside(names, label))).toEqual([]);
  }, PATIENCE);
}

describeInBrowser('the scope', () => {
  test('draws targets, their history and the tools across the antimeridian, at a pixel ratio of 2.5', async () => {
    const { url } = await pausedAt(ACROSS_THE_ANTIMERIDIAN);
    // prettier-ignore
    const ownMap = JSON.stringify({ type: 'LineString', coordinates: [[179.5, -0.45], [-179.5, -0.45]] });
    // The replay is paused, so any trail is one that the page has asked for on loading.
    const page = await openPage(`${url}#map=8/0/180&wall=1&k=1&select=t0`, {
      viewport,
      deviceScaleFactor: 2.5,
      stored: { vectorMinutes: 2, lookAhead: 0 },
      prepare: (page) => page.addInitScript((text) => localStorage.setItem('datablock.map', text), ownMap),
    });
    await frameWhere(page, (frame) => labelOf(frame, 't0'));
    await shotWhere(page, expectSelected);

    await page.mouse.click(600, 420);
    await frameWhere(page, (frame) => labelOf(frame, 't3'));
    const bare = await shotWhere(page, (shot) => {
      for (const check of [expectOwnMap, expectMotion, expectSymbols]) check(shot);
      // The emergency now has the label, in the alert colour.
      expect(inside(shot.pixels(like(DARK.colors.alert)), labelOf(shot.frame, 't3')).length).toBeGreaterThan(200);
    });
    await showsHiddenLabelsOnHover(page, bare);

    await fragmentOf(page).not.toContain('select');
    await page.mouse.click(382, 251);
    await page.mouse.move(600, 420);
    await fragmentOf(page).toContain('select=t0');
    await survivesALostContext(page);
    await measures(page);
  });

  test('says that it needs WebGL, and then draws labels, conflicts, rings and places', async () => {
    const { url } = await pausedAt(AROUND_THE_WORLD);
    const page = await openPage(`${url}#map=8/0/180&wall=1`, {
      viewport,
      stored: { textSize: 16, distanceUnit: 'km', historyDots: 0 },
      prepare: (page) => page.addInitScript(refuseWebGl),
    });
    await waitsForWebGl(page);
    await fitsAnyScript(page);
    await backsLabelsThatOverlap(page);
    await joinsPairsInConflict(page);
    await saysWhoHidesALabel(page);
    await drawsRingsAndPlaces(page);
  });
});
