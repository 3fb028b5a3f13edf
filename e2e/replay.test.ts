import { overlap } from '@datablock/core';
import { expect, test } from 'vitest';
import { describeInBrowser, frameOf, frameWhere, openPage, PATIENCE, serve, watchFrames } from './testing/browser.ts';
import { labelsOf, overlapsIn } from './testing/frames.ts';
import { callsigns, RECORDING_START, recordingAround } from './testing/recording.ts';
import { freeze } from './testing/screenshot.ts';

// Of all that the dark theme draws, only text has this much red, and only aircraft this much more blue than red.
const isText = (red) => red > 120;
const isAircraft = (red, _green, blue) => blue - red > 90;
const isSelected = (red, _green, blue) => red - blue > 60;

const placeOf = (frame, id) => frame.targets.find((target) => target.id === id);
const spread = ({ targets }) => Math.max(...targets.map(({ x }) => x)) - Math.min(...targets.map(({ x }) => x));

async function expectDrawnAsReported(page) {
  const { frame, pixels } = await freeze(page);
  const { width, height } = page.viewportSize();
  const labels = labelsOf(frame);
  const ink = pixels(isText);
  expect(ink.filter((pixel) => !labels.some((label) => overlap(label, pixel))).slice(0, 3)).toEqual([]);

  const whole = labels.filter(({ left, top, w, h }) => left > 0 && top > 0 && left + w < width && top + h < height);
  const written = whole.filter((label) => {
    const inside = ink.filter((pixel) => overlap(label, pixel));
    const extent = (side) => Math.max(...inside.map((p) => p[side])) - Math.min(...inside.map((p) => p[side]));
    return inside.length > 30 && extent('left') > label.w / 2 && extent('top') > label.h / 2;
  });
  // The rest may be caught fading.
  expect(written.length).toBeGreaterThan(Math.max(10, whole.length * 0.75));

  const symbols = pixels(isAircraft);
  const unmarked = frame.targets.filter(({ x, y }) => !symbols.some((p) => Math.hypot(p.left - x, p.top - y) < 2));
  expect(unmarked).toEqual([]);
}

/** Waits until most labels are done fading in. */
async function settled(page) {
  const { t } = await frameWhere(page, (frame) => labelsOf(frame).length > 15);
  return frameWhere(page, (frame) => frame.t > t + 1.5);
}

describeInBrowser('a replay', () => {
  test('is fitted, keeps its labels apart through a pan and a zoom, and draws text inside them', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(120)));
    const page = await openPage(url);
    const fitted = await settled(page);
    expect(fitted.targets.length).toBeGreaterThan(110);
    expect(spread(fitted)).toBeGreaterThan(300);
    expect(fitted.t - RECORDING_START).toBeGreaterThan(0);
    expect(fitted.t - RECORDING_START).toBeLessThan(600);
    await page.getByText(/2024-05-06 12:0\d:\d\d UTC/).waitFor();

    const stopWatching = await watchFrames(page);
    const { id, x } = fitted.targets.find((target) => Math.abs(target.x - 480) < 100);
    await page.mouse.move(400, 300);
    await page.mouse.down();
    await page.mouse.move(550, 330, { steps: 6 });
    await page.mouse.up();
    const panned = await frameWhere(page, (frame) => placeOf(frame, id)?.x > x + 100);

    // Zooming out is what drives labels together.
    for (let notch = 0; notch < 4; notch++) await page.mouse.wheel(0, 40);
    await frameWhere(page, (frame) => spread(frame) < spread(panned) * 0.75);
    await settled(page);
    const frames = await stopWatching();
    expect(frames.length).toBeGreaterThan(4);
    expect(frames.flatMap(overlapsIn)).toEqual([]);
    expect(Math.min(...frames.map((frame) => labelsOf(frame).length))).toBeGreaterThan(5);
    await expect.poll(() => page.url(), PATIENCE).toMatch(/#map=[\d.]+\/5\d[\d.]*\/[\d.]+$/);
    await expectDrawnAsReported(page);
  });

  test('draws any script inside its box, across the antimeridian, at a fractional pixel ratio', async () => {
    const names = ['سفينة 12', 'אילת', '日本丸', 'Ålesund', 'ЖЩЮЖЩЮЖЩЮЖ', '<b>x</b>', ...callsigns(24)];
    const { url } = await serve('replay', recordingAround([180, -17], names));
    const page = await openPage(`${url}#map=7/-17/180`, { deviceScaleFactor: 1.5 });
    const frame = await settled(page);
    expect(frame.targets.filter(({ x }) => x < 480).length).toBeGreaterThan(5);
    expect(frame.targets.filter(({ x }) => x > 480).length).toBeGreaterThan(5);
    await expectDrawnAsReported(page);
  });

  test('selects the target whose label is clicked, and keeps labels from under the panels', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(120)));
    const page = await openPage(`${url}#map=8/52/4`, { deviceScaleFactor: 1.25 });
    const labels = labelsOf(await settled(page));
    const { x, y, width, height } = await page.getByRole('region', { name: 'Status' }).boundingBox();
    expect(labels.filter((label) => overlap(label, { left: x, top: y, w: width, h: height }))).toEqual([]);

    const { id, left, top, w, h } = labels.find(({ left, top }) => Math.hypot(left - 480, top - 320) < 200);
    await page.mouse.click(left + w / 2, top + h / 2);
    await settled(page);
    const { frame, pixels } = await freeze(page);
    const label = labelsOf(frame).find((shown) => shown.id === id);
    expect(pixels(isSelected).filter((pixel) => overlap(label, pixel)).length).toBeGreaterThan(30);
  });

  test('takes its mode and most labels from the panel and from the URL', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(120)));
    const page = await openPage(`${url}#map=6/52/4&k=7`);
    await frameWhere(page, (frame) => labelsOf(frame).length === 7);
    await page.getByText('120 targets, 113 labels hidden').waitFor();

    await page.getByLabel('Most labels').fill('12');
    await frameWhere(page, (frame) => labelsOf(frame).length === 12);
    await page.getByRole('radio', { name: 'All' }).check();
    await frameWhere(page, (frame) => labelsOf(frame).length === 120);
    await expect.poll(() => new URL(page.url()).hash, PATIENCE).toBe('#map=6/52/4&k=12&mode=all');

    const wide = spread(await frameOf(page));
    await page.evaluate(() => (location.hash = 'map=5/52/4&k=3'));
    await frameWhere(page, (frame) => labelsOf(frame).length === 3 && spread(frame) < wide * 0.7);
    await page.getByRole('button', { name: 'Zoom in' }).click();
    await frameWhere(page, (frame) => spread(frame) > wide * 0.9);
  });
});
