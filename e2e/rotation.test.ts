import { destination, RADIANS, wrap } from '@datablock/core';
import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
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
import { labelsOf, overlapsIn, piercingsIn, targetIn } from './testing/frames.ts';
import { callsigns, RECORDING_START, recordingAround } from './testing/recording.ts';

const viewport = { width: 720, height: 560 };

/** The direction on the screen from one target to another, in degrees clockwise from the top. */
function direction(frame, from, to) {
  const [a, b] = [targetIn(frame, from), targetIn(frame, to)];
  return Math.atan2(b?.x - a?.x, a?.y - b?.y) / RADIANS;
}

describeInBrowser('the turning map', () => {
  test('keys, mouse and fingers rotate the map, and in a full rotation each label goes and returns at most once', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(45)), '--speed=0');
    const received = { count: 0 };
    let sendPlaces;
    const placesSent = new Promise((resolve) => (sendPlaces = resolve));
    async function prepare(page) {
      page.on('websocket', (socket) => socket.on('framereceived', () => received.count++));
      await page.route('**/places-*.json', (route) => placesSent.then(() => route.continue()));
    }
    const page = await openPage(`${url}#map=6.6/52/4`, { viewport, hasTouch: true, prepare });
    const start = await frameWhere(page, (frame) => labelsOf(frame).length > 20);
    const bearingOf = (frame) => direction(start, 't0', 't1') - direction(frame, 't0', 't1');
    const turnedTo = (bearing) => frameWhere(page, (frame) => Math.abs(wrap(bearingOf(frame) - bearing, 360)) < 0.5);

    const frames = [];
    for (let bearing = 15; bearing <= 360; bearing += 15) {
      await page.keyboard.press('e');
      frames.push(await turnedTo(bearing));
      if (bearing % 90 !== 45) continue;
      // On a slow line the place names come in the middle of a turn.
      if (bearing === 135) sendPlaces();
      // During this pause the server plans for this bearing.
      const { count } = received;
      await expect.poll(() => received.count, PATIENCE).toBeGreaterThan(count + 1);
      frames.push(await frameOf(page));
    }
    const changes = start.targets.map(({ id }) => {
      const shown = [frames.at(-1), ...frames]
        .flatMap((frame) => targetIn(frame, id) ?? [])
        .map(({ label }) => !!label);
      return shown.filter((now, i) => i > 0 && now !== shown[i - 1]).length;
    });
    expect(Math.max(...changes)).toBeLessThanOrEqual(2);
    expect(frames.flatMap(overlapsIn)).toEqual([]);
    expect(frames.flatMap(piercingsIn)).toEqual([]);
    expect(Math.min(...frames.map((frame) => labelsOf(frame).length))).toBeGreaterThan(0.6 * labelsOf(start).length);

    const stopWatching = await watchFrames(page);
    await page.mouse.move(300, 300);
    await page.mouse.down({ button: 'right' });
    await page.mouse.move(500, 300, { steps: 4 });
    await rest(page);
    await page.mouse.up({ button: 'right' });
    await turnedTo(50);
    await page.keyboard.press('Shift+ArrowLeft');
    await expect.poll(() => page.url(), PATIENCE).toMatch(/#map=6\.6\/52\/4\/35&time=[^&]+$/);
    await page.getByRole('button', { name: 'North up' }).click();
    await turnedTo(0);

    // The fingers go clockwise, and the first few degrees are slack.
    const session = await page.context().newCDPSession(page);
    for (let degrees = 0; degrees <= 60; degrees += 10) {
      const [right, down] = [Math.cos(degrees * RADIANS) * 80, Math.sin(degrees * RADIANS) * 80];
      const touchPoints = [1, -1].map((side, id) => ({ x: 360 + side * right, y: 280 + side * down, id }));
      await session.send('Input.dispatchTouchEvent', { type: degrees ? 'touchMove' : 'touchStart', touchPoints });
    }
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await turnedTo(-45);
    expect((await stopWatching()).flatMap(overlapsIn)).toEqual([]);
  });

  test('heading up keeps the course of a turning target at the top', async () => {
    // The aircraft circles a vessel clockwise, at 2 degrees a second, so that the vessel is always to its right.
    const file = recordingAround([4, 52], callsigns(40));
    for (let elapsed = 0; elapsed <= 600; elapsed += 2) {
      const time = new Date((RECORDING_START + elapsed) * 1000).toISOString();
      const [lon, lat] = destination([4, 52], 2 * elapsed, 4000);
      appendFileSync(file, `\n${time},hold,${lat},${lon},aircraft,HOLD1,45000,\n${time},hub,52,4,vessel,HUB,,`);
    }
    const { url } = await serve('replay', file, '--speed=8', '--loop');
    const page = await openPage(`${url}#map=8/52/4&select=hold`, { viewport: { width: 960, height: 560 } });
    const headingUp = page.getByRole('button', { name: 'Heading up' });
    await headingUp.click();
    await expect.poll(() => page.url(), PATIENCE).toMatch(/follow=hold.*&up=heading/);
    await page.reload();

    const isUp = (frame) =>
      Math.abs(direction(frame, 'hold', 'hub') - 90) < 20 && Math.abs(targetIn(frame, 'hold').x - 480) < 1;
    const first = await frameWhere(page, (frame) => isUp(frame) && frame.t > RECORDING_START + 20);
    const stopWatching = await watchFrames(page);
    await frameWhere(page, (frame) => frame.t > first.t + 45);
    const frames = await stopWatching();
    expect(frames.filter((frame) => !isUp(frame))).toEqual([]);
    expect(frames.flatMap(overlapsIn)).toEqual([]);
    expect(await headingUp.getAttribute('aria-pressed')).toBe('true');

    await page.getByRole('button', { name: 'North up' }).click();
    const link = () => Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));
    await expect
      .poll(link, PATIENCE)
      .toEqual({ map: '8/52/4', select: 'hold', follow: 'hold', time: expect.any(String), loop: expect.any(String) });
  });
});
