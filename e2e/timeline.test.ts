import { destination, toWorld, Viewport } from '@datablock/core';
import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { connectViewer } from '../apps/server/src/testing/viewer.ts';
import {
  describeInBrowser,
  exposeSocket,
  frameWhere,
  openPage,
  PATIENCE,
  serve,
  targetCount,
} from './testing/browser.ts';
import { saveExport } from './testing/download.ts';
import { pushFleet, spiral } from './testing/fleet.ts';
import { flightsAround } from './testing/flights.ts';
import { labelsOf, targetIn } from './testing/frames.ts';
import { button, expectAccessible, expectTidy, fragmentOf, panel, panelText } from './testing/panels.ts';
import { callsigns, RECORDING_START, recordingOfFlights } from './testing/recording.ts';

const slider = (page, name = 'Time') => page.getByRole('slider', { name, exact: true });
const spoken = (page, name?) => expect.poll(() => slider(page, name).getAttribute('aria-valuetext'), PATIENCE);
const shownTime = async (page) => /\d\d:\d\d:\d\d/.exec(await panel(page, 'Status').innerText())?.[0] ?? '';
const clockOf = (page) => expect.poll(() => shownTime(page), PATIENCE);

async function typeTime(page, text) {
  await page.getByLabel('Go to a time').fill(text);
  await page.keyboard.press('Enter');
}

async function isBlankAt(page, x, y) {
  const { data } = PNG.sync.read(await page.screenshot({ clip: { x: x - 2, y: y - 2, width: 4, height: 4 } }));
  return data.every((value, i) => Math.abs(value - data[i % 4]) < 8);
}

async function dragAlong(page, from, to, whileHeld = async () => {}) {
  const { x, y, width, height } = await page.locator('.track').boundingBox();
  await page.mouse.move(x + width * from, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width * to, y + height / 2, { steps: 3 });
  await whileHeld();
  await page.mouse.up();
}

/** The recording runs from 12:00 to 13:00, with nothing heard from 12:10 to 12:50. Twelve flights are near 4°E, and five near 14°E. */
const FLIGHTS = [
  ...flightsAround([4, 52], callsigns(12), 40_000),
  ...flightsAround([14, 52], callsigns(5), 30_000),
].map((flight) => ({
  ...flight,
  speed: 10,
  heard: [
    [0, 600],
    [3000, 3600],
  ],
}));

async function stepsAndTakesTypedTimes(page) {
  await clockOf(page).toBe('12:05:00');
  await targetCount(page, 12);
  for (const key of '...,') await page.keyboard.press(key);
  await clockOf(page).toBe('12:05:02');
  await fragmentOf(page).toMatch(/time=2024-05-06T12:05:02Z(&|$)/);

  await typeTime(page, 'noon');
  await panelText(page, 'Timeline').toMatch(/“noon” is not a time/);
  await typeTime(page, '14:00');
  await panelText(page, 'Timeline').toMatch(/14:00:00 is after the traffic, which runs from 2024-05-06 12:00:00 to/);
  expect(await shownTime(page)).toBe('12:05:02');
  await expectAccessible(page);
  await typeTime(page, '12:55');
  await clockOf(page).toBe('12:55:00');
  await panelText(page, 'Selection').toMatch(/TST103/);
  await page.getByRole('img', { name: /^Altitude plot: \d/ }).waitFor();
  await fragmentOf(page).toMatch(/select=t3&hide=vessel/);
  await expectTidy(page);
}

/** The middle of the view is where t3 is at 12:04. Its trail crosses that after a seek to 12:08, and not after one back. */
async function drawsTheTrailOfTheTime(page) {
  const { start, course, speed } = FLIGHTS[3];
  const [lon, lat] = destination(start, course, speed * 240);
  const { width, height } = page.viewportSize();
  const isBlank = () => isBlankAt(page, width / 2, height / 2);
  await page.evaluate((hash) => (location.hash = hash), `map=12/${lat}/${lon}&select=t3&time=2024-05-06T12:08:00Z`);
  await frameWhere(page, ({ t }) => t === RECORDING_START + 480);
  await expect.poll(isBlank, PATIENCE).toBe(false);
  await typeTime(page, '12:00:10');
  await frameWhere(page, ({ t }) => t === RECORDING_START + 10);
  await expect.poll(isBlank, PATIENCE).toBe(true);
  await typeTime(page, '12:09');
  await expect.poll(isBlank, PATIENCE).toBe(false);
}

async function fillsANewViewWhilePaused(page) {
  await page.evaluate(() => (location.hash = 'map=7/52/14&time=2024-05-06T12:09:00Z'));
  const { t } = await frameWhere(page, (frame) => targetIn(frame, 't16') && labelsOf(frame).length === 5);
  expect(t).toBe(RECORDING_START + 540);
}

async function scrubs(page) {
  await dragAlong(page, 0.9, 0.5, async () => {
    await targetCount(page, 0);
    await spoken(page).toMatch(/12:(29|30):\d\d UTC, in a gap/);
  });
  expect(await page.locator('.track .gap').count()).toBe(1);
  await page.keyboard.press('Home');
  await page.keyboard.press('PageUp');
  await clockOf(page).toBe('12:06:00');
  await targetCount(page, 5);
}

/** Waits for the picture to jump back, from one time within the loop to another. */
function goesRound(page) {
  let last = 0;
  return frameWhere(page, ({ t }) => last > (last = t) && t >= RECORDING_START + 300 && t < RECORDING_START + 360);
}

async function loops(page) {
  await page.keyboard.press(']');
  await typeTime(page, '12:05');
  await page.keyboard.press('[');
  await spoken(page, 'Loop from').toMatch(/12:05:00/);
  await spoken(page, 'Loop to').toMatch(/12:06:00/);
  await page.getByLabel('Speed').selectOption('60');
  await button(page, 'Play').click();
  await goesRound(page);
  await fragmentOf(page).toMatch(/time=2024-05-06T12:0[56]:\d\dZ\/60/);
  await fragmentOf(page).toContain('loop=2024-05-06T12:05:00Z/2024-05-06T12:06:00Z');
}

describeInBrowser('the timeline', () => {
  test('opens at a link, steps, seeks, scrubs and loops, and keeps its playback through a reconnect', async () => {
    const { url } = await serve('replay', recordingOfFlights(FLIGHTS));
    const page = await openPage(`${url}#map=7/52/4&select=t3&hide=vessel&time=2024-05-06T12:05:00Z`, {
      prepare: exposeSocket,
    });
    await stepsAndTakesTypedTimes(page);
    await drawsTheTrailOfTheTime(page);
    await fillsANewViewWhilePaused(page);
    await scrubs(page);
    await loops(page);

    await Promise.all([page.waitForEvent('websocket'), page.evaluate(() => window.socket.close())]);
    // The first frame may still be of the previous plan.
    await goesRound(page);
    await goesRound(page);
    expect(await page.getByLabel('Speed').inputValue()).toBe('60');
    await spoken(page, 'Loop to').toMatch(/12:06:00/);
  });

  test('draws the whole track of one target, seeks by it and by its plot, skips its gap and keeps its outlier', async () => {
    const file = recordingOfFlights([{ ...FLIGHTS[0], start: [4, 52], course: 90, speed: 100 }]);
    writeFileSync(file, `${readFileSync(file, 'utf8')}\n1999-01-01T00:00:00Z,t9,10,20,aircraft,OLD,3000,`);
    const { url } = await serve('replay', file, '--speed=0');
    const page = await openPage(url);
    const secondsWhere = (test) => frameWhere(page, ({ t }) => test(t - RECORDING_START));

    // The view fits the whole track, so the target starts at its left edge.
    const { x } = (await targetCount(page, 1)).targets[0];
    expect(x).toBeLessThan(80);
    await page.evaluate(() => (location.hash = 'map=8/52/4.4&time=2024-05-06T12:00:00Z'));
    const viewport = new Viewport({ zoom: 8, lat: 52, lon: 4.4, bearing: 0, ...page.viewportSize() });
    const ahead = viewport.toScreen(...toWorld(...destination([4, 52], 90, 100 * 400)));
    await expect.poll(() => isBlankAt(page, ...ahead), PATIENCE).toBe(false);
    await page.mouse.click(...ahead);
    await secondsWhere((seconds) => Math.abs(seconds - 400) < 5);
    await panelText(page, 'Selection').toMatch(/TST100.*Whole track, 60 min/is);

    const { width } = await slider(page, 'Moment of the track').boundingBox();
    await slider(page, 'Moment of the track').click({ position: { x: width / 2, y: 10 } });
    await secondsWhere((seconds) => Math.abs(seconds - 1800) < 30);
    await button(page, 'Whole tracks').click();
    await page.mouse.move(0, 0);
    await expect.poll(() => isBlankAt(page, ...ahead), PATIENCE).toBe(true);
    await expectAccessible(page);
    await button(page, 'Skip the gap').click();
    await clockOf(page).toBe('12:50:00');
    await typeTime(page, '12:20');
    await clockOf(page).toBe('12:20:00');
    await button(page, 'Skip gaps').click();
    await button(page, 'Play').click();
    await secondsWhere((seconds) => seconds >= 3000);

    await button(page, 'Pause').click();
    expect(await slider(page).getAttribute('aria-valuemin')).toBe(String(RECORDING_START));
    await button(page, '1 outlier').click();
    await slider(page).press('Home');
    await frameWhere(page, ({ t }) => t === Date.UTC(1999, 0) / 1000);
    await button(page, '1 outlier').click();
    await secondsWhere((seconds) => seconds === 0);
  });

  test('on a phone, rewinds live traffic for one viewer alone, exports it, and goes back to live', async () => {
    const { url } = await serve('serve', 'push:');
    await pushFleet(url, spiral([4, 52], 8));
    const phone = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };
    const page = await openPage(`${url}#map=7/52/4&time=2001-01-01T00:00:00Z`, phone);
    const other = await connectViewer(url);
    other.configure();
    await panelText(page, 'Timeline').toMatch(/2001-01-01 00:00:00 is before the traffic.*LIVE/s);
    await button(page, 'Dismiss').tap();
    await expectTidy(page);

    await button(page, 'Pause').tap();
    await panelText(page, 'Status').toMatch(/REPLAY/);
    await panelText(page, 'Timeline').not.toMatch(/LIVE/);
    await fragmentOf(page).toMatch(/time=20[\d-]+T[\d:]+Z$/);
    await expectTidy(page);
    await frameWhere(page, ({ t }) => other.frame()?.t - t > 1);
    expect(other.status().timeline.live).toBe(true);

    await button(page, 'Go live').tap();
    await panelText(page, 'Timeline').toMatch(/LIVE/);
    await fragmentOf(page).not.toMatch(/time=/);
    await button(page, 'Open and export').tap();
    const { text } = await saveExport(page);
    expect(new Set(text.match(/,t\d,/g)).size).toBe(8);
  });
});
