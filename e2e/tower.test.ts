import { rangeAndBearing } from '@datablock/core';
import { expect, test } from 'vitest';
import { panoramaFaults } from '../packages/core/src/algorithms/panorama/testing/validate.ts';
import {
  describeInBrowser,
  frameOf,
  frameWhere,
  openPage,
  PATIENCE,
  rest,
  serve,
  watchFrames,
} from './testing/browser.ts';
import { callsigns, recordingAround } from './testing/recording.ts';

const viewport = { width: 900, height: 600 };
const labeled = ({ targets }) => targets.filter(({ label }) => label);
const keyOf = (page, name) => new URLSearchParams(new URL(page.url()).hash.slice(1)).get(name);
const towerOf = (page) => keyOf(page, 'tower')?.split('/').map(Number) ?? [];
const until = (read) => expect.poll(read, PATIENCE);

/** Frames are rounded to a hundredth of a pixel, so labels that touch are given that much room. */
function faultsIn(frame) {
  const tops = [...new Set(labeled(frame).map(({ label }) => label[1]))].sort((a, b) => b - a);
  const placed = labeled(frame).map(({ x, w, label: [left, top] }) => ({
    x: Math.min(Math.max(x, left + 0.03), left + w - 0.03),
    w: w - 0.12,
    left: left + 0.06,
    row: tops.indexOf(top),
  }));
  const detached = labeled(frame).filter(({ x, w, label: [left] }) => x < left - 0.02 || x > left + w + 0.02);
  return [...panoramaFaults(placed).filter((fault) => !fault.includes('off its leader')), ...detached];
}

describeInBrowser('the tower view', () => {
  test('pans across north by mouse, key and touch without a seam, zooms, and selects', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(60)), '--speed', '0');
    const page = await openPage(`${url}#tower=52/4/340/90`, { viewport, hasTouch: true });
    const before = await frameWhere(page, (frame) => labeled(frame).length > 5 && frame.targets.length < 30);
    expect(before.targets[0].lines).not.toHaveLength(0);

    const stopWatching = await watchFrames(page);
    await page.mouse.move(700, 400);
    await page.mouse.down();
    await page.mouse.move(300, 400, { steps: 12 });
    await rest(page);
    await page.mouse.up();
    await until(() => towerOf(page)[2]).toBe(20);
    // North has gone from x = 650 to 250, and what is on either side of it has gone along.
    const [west, east] = [(x) => x > 410 && x < 650, (x) => x > 650].map((is) => before.targets.find(({ x }) => is(x)));
    for (const { id, x } of [west, east])
      await until(async () => (await frameOf(page)).targets.find((now) => now.id === id)?.x).toBeCloseTo(x - 400, 0);
    const frames = await stopWatching();
    expect(frames.length).toBeGreaterThan(1);
    expect(frames.flatMap(faultsIn)).toEqual([]);

    for (let i = 0; i < 3; i++) await page.keyboard.press('ArrowLeft');
    await until(() => towerOf(page)[2]).toBe(350);
    const touch = await page.context().newCDPSession(page);
    for (const [type, x] of [
      ['touchStart', 600],
      ['touchMove', 500],
      ['touchMove', 400],
    ])
      await touch.send('Input.dispatchTouchEvent', { type, touchPoints: [{ x, y: 400 }] });
    await rest(page);
    await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await until(() => towerOf(page)[2]).toBe(10);

    await page.keyboard.press('-');
    await page.keyboard.press('-');
    await until(() => towerOf(page)[3]).toBe(360);
    const ring = await frameWhere(page, (frame) => frame.targets.length > 45 && labeled(frame).length > 10);
    expect(faultsIn(ring)).toEqual([]);
    await until(async () => {
      const { id, label } = labeled(await frameOf(page)).find(({ x }) => x > 330 && x < 600);
      await page.mouse.click(label[0] + 30, label[1] + 20);
      return (await page.locator('.selection').allTextContents()).join().includes(`TST${100 + Number(id.slice(1))}`);
    }).toBe(true);

    await page.goto(`${url}#tower=52/4/0/360&floor=40000`);
    await frameWhere(page, (frame) => frame.targets.length === 0);
  });

  test('opens the tower at an airport, at a picked point or where the browser says, and gives the map back', async () => {
    const { url } = await serve('replay', recordingAround([4.7, 52.3], callsigns(20)));
    const page = await openPage(`${url}#map=7/52/4`, { viewport, geolocation: { longitude: 5, latitude: 52.5 } });
    const press = (name) => page.getByRole('button', { name }).click();
    const metresFrom = (lon, lat) => rangeAndBearing([lon, lat], [towerOf(page)[1], towerOf(page)[0]]).range;

    await press('Tower view');
    await press('My location');
    await page.getByText('refused to give your location').waitFor();
    await page.context().grantPermissions(['geolocation']);
    await press('My location');
    await until(() => metresFrom(5, 52.5)).toBeLessThan(1);

    await press('Tower view');
    await page.getByRole('combobox', { name: 'Airport', exact: true }).fill('schiphol');
    await press('EHAM');
    await until(() => metresFrom(4.764, 52.309)).toBeLessThan(500);
    await frameWhere(page, (frame) => labeled(frame).length > 2);

    await press('Tower view');
    await press('Pick on the map');
    await until(() => [keyOf(page, 'tower'), keyOf(page, 'map')]).toEqual([null, '7/52/4']);
    await page.mouse.click(450, 300);
    await until(() => metresFrom(4, 52)).toBeLessThan(500);
    await press('Back to the map');
    await until(() => [keyOf(page, 'tower'), keyOf(page, 'map')]).toEqual([null, '7/52/4']);
  });
});
