import { expect, test } from 'vitest';
import { describeInBrowser, frameOf, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';
import { download } from './testing/download.ts';
import { pushFleet, spiral } from './testing/fleet.ts';
import { flightsAround } from './testing/flights.ts';
import { labelsOf, targetIn } from './testing/frames.ts';
import { expectAccessible, expectTidy, fragmentOf, panel, textOf } from './testing/panels.ts';
import { callsigns, recordingOfFlights } from './testing/recording.ts';

const button = (page, name) => page.getByRole('button', { name, exact: true });
const slider = (page, name = 'Time') => page.getByRole('slider', { name, exact: true });
const spoken = (page, name?) => expect.poll(() => slider(page, name).getAttribute('aria-valuetext'), PATIENCE);
const shownTime = async (page) => /\d\d:\d\d:\d\d/.exec(await panel(page, 'Status').innerText())?.[0] ?? '';
const clockOf = (page) => expect.poll(() => shownTime(page), PATIENCE);
const targetCount = (page, count) => frameWhere(page, ({ targets }) => targets.length === count);

async function typeTime(page, text) {
  await page.getByLabel('Go to a time').fill(text);
  await page.keyboard.press('Enter');
}

async function dragAlong(page, from, to, whileHeld = async () => {}) {
  const { x, y, width, height } = await page.locator('.track').boundingBox();
  await page.mouse.move(x + width * from, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width * to, y + height / 2, { steps: 3 });
  await whileHeld();
  await page.mouse.up();
}

/** From 12:00 to 13:00, with nothing heard from 12:10 to 12:50. Twelve flights are near 4°E, and five near 14°E. */
function recordingWithGap() {
  const heard = [
    [0, 600],
    [3000, 3600],
  ];
  const flights = [...flightsAround([4, 52], callsigns(12), 40_000), ...flightsAround([14, 52], callsigns(5), 30_000)];
  return recordingOfFlights(flights.map((flight) => ({ ...flight, speed: 10, heard })));
}

async function stepsAndTakesTypedTimes(page) {
  await clockOf(page).toBe('12:05:00');
  await targetCount(page, 12);
  for (const key of '...,') await page.keyboard.press(key);
  await clockOf(page).toBe('12:05:02');
  await fragmentOf(page).toMatch(/time=2024-05-06T12:05:02Z(&|$)/);

  await typeTime(page, 'noon');
  await textOf(page, 'Timeline').toMatch(/“noon” is not a time/);
  await typeTime(page, '14:00');
  await textOf(page, 'Timeline').toMatch(/14:00:00 is after the traffic, which runs from 2024-05-06 12:00:00 to/);
  expect(await shownTime(page)).toBe('12:05:02');
  await expectAccessible(page);
  await typeTime(page, '12:55');
  await clockOf(page).toBe('12:55:00');
  await textOf(page, 'Selection').toMatch(/TST103/);
  await page.getByRole('img', { name: /^Altitude plot: \d/ }).waitFor();
  await fragmentOf(page).toMatch(/select=t3&hide=vessel/);
  await expectTidy(page);
}

async function fillsANewViewWhilePaused(page) {
  await page.evaluate(() => (location.hash = 'map=7/52/14&time=2024-05-06T12:55:00Z'));
  await frameWhere(page, (frame) => targetIn(frame, 't16') && labelsOf(frame).length === 5);
  expect(await shownTime(page)).toBe('12:55:00');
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

async function loops(page) {
  await page.keyboard.press(']');
  await typeTime(page, '12:05');
  await page.keyboard.press('[');
  await spoken(page, 'Loop from').toMatch(/12:05:00/);
  await spoken(page, 'Loop to').toMatch(/12:06:00/);
  await page.getByLabel('Speed').selectOption('20');
  await button(page, 'Play').click();
  let last = '';
  const hasGoneBack = async () => last > (last = await shownTime(page));
  await expect.poll(hasGoneBack, PATIENCE).toBe(true);
  expect(last).toMatch(/^12:05/);
  await fragmentOf(page).toMatch(/time=2024-05-06T12:0[56]:\d\dZ\/20/);
}

describeInBrowser('the timeline', () => {
  test('opens at a link, steps, seeks, scrubs and loops, and keeps its place through a restart', async () => {
    const recording = recordingWithGap();
    const server = await serve('replay', recording);
    const page = await openPage(`${server.url}#map=7/52/4&select=t3&hide=vessel&time=2024-05-06T12:05:00Z`);
    await stepsAndTakesTypedTimes(page);
    await fillsANewViewWhilePaused(page);
    await scrubs(page);
    await loops(page);

    await server.stop();
    await textOf(page, 'Status').toMatch(/reconnecting/);
    await serve('replay', recording, '--port', new URL(server.url).port);
    await textOf(page, 'Status').toMatch(/server\s+connected/);
    const before = await shownTime(page);
    await clockOf(page).not.toBe(before);
    await clockOf(page).toMatch(/^12:05/);
    expect(await page.getByLabel('Speed').inputValue()).toBe('20');
    await spoken(page, 'Loop to').toMatch(/12:06:00/);
  });

  test('on a phone, rewinds live traffic for one viewer alone, exports it, and goes back to live', async () => {
    const { url } = await serve('serve', 'push:');
    await pushFleet(url, spiral([4, 52], 8));
    const phone = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };
    const page = await openPage(`${url}#map=7/52/4&time=2001-01-01T00:00:00Z`, phone);
    const other = await openPage(`${url}#map=7/52/4`, { viewport: { width: 320, height: 400 } });
    await textOf(page, 'Timeline').toMatch(/2001-01-01 00:00:00 is before the traffic.*LIVE/s);
    await button(page, 'Dismiss').tap();
    await expectTidy(page);

    await button(page, 'Pause').tap();
    await textOf(page, 'Status').toMatch(/REPLAY/);
    await textOf(page, 'Timeline').not.toMatch(/LIVE/);
    await fragmentOf(page).toMatch(/time=20[\d-]+T[\d:]+Z$/);
    await expectTidy(page);
    await expectAccessible(page);
    const paused = targetIn(await frameOf(page), 't0');
    const moving = await shownTime(other);
    await clockOf(other).not.toBe(moving);
    await textOf(other, 'Timeline').toMatch(/LIVE/);
    expect(targetIn(await frameOf(page), 't0')?.x).toBe(paused?.x);

    await button(page, 'Go live').tap();
    await textOf(page, 'Timeline').toMatch(/LIVE/);
    await fragmentOf(page).not.toMatch(/time=/);
    await button(page, 'Open and export').tap();
    const { text } = await download(page);
    expect(new Set(text.match(/,t\d,/g)).size).toBe(8);
  });
});
