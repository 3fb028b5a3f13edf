import { overlap } from '@datablock/core';
import { expect, test } from 'vitest';
import { describeInBrowser, frameOf, frameWhere, openPage, PATIENCE, serve, watchFrames } from './testing/browser.ts';
import { emptySpot, labelsOf, overlapsIn, spreadOf, targetIn } from './testing/frames.ts';
import { callsigns, recordingAround } from './testing/recording.ts';

async function drag(page, [x, y], right, down) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 3 });
  await page.mouse.up();
}

const nearestTo = (targets, x, y) =>
  targets.toSorted((a, b) => Math.hypot(a.x - x, a.y - y) - Math.hypot(b.x - x, b.y - y))[0];
const offsetOf = ({ label, x, y }) => label && [label[0] - x, label[1] - y];
const isAt = (point, x, y, reach = 2) => point && Math.hypot(point[0] - x, point[1] - y) <= reach;
const placeOf = (frame, id) => [targetIn(frame, id)?.x, targetIn(frame, id)?.y];

describeInBrowser('gestures', () => {
  test('a mouse pans, zooms, pins a label and ends a follow, and no labels overlap meanwhile', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(60)));
    const page = await openPage(url, { viewport: { width: 800, height: 560 } });
    const fitted = await frameWhere(page, (frame) => labelsOf(frame).length > 15);
    expect(fitted.targets.length).toBeGreaterThan(55);
    expect(spreadOf(fitted)).toBeGreaterThan(250);

    const stopWatching = await watchFrames(page);
    const { id, x } = nearestTo(fitted.targets, 340, 280);
    await drag(page, emptySpot(await frameOf(page), 400, 280), 60, 20);
    const panned = await frameWhere(page, (frame) => targetIn(frame, id)?.x > x + 45);
    // Zooming out is what drives labels together.
    for (let notch = 0; notch < 3; notch++) await page.mouse.wheel(0, 40);
    await frameWhere(page, (frame) => spreadOf(frame) < spreadOf(panned) * 0.75);
    await expect.poll(() => page.url(), PATIENCE).toMatch(/#map=[\d.]+\/5\d[\d.]*\/[\d.]+&time=[^&]+$/);

    await page.evaluate((id) => (location.hash = `map=7/52/4&select=${id}&follow=${id}`), id);
    const followed = await frameWhere(
      page,
      (frame) => isAt(placeOf(frame, id), 400, 280, 0.5) && targetIn(frame, id).label,
    );
    // Off the middle, and clear of the panels, which would take the wheel.
    await page.mouse.move(345, 200);
    await page.mouse.wheel(0, 100);
    const zoomed = await frameWhere(page, (frame) => frame.t > followed.t + 2);
    expect(placeOf(zoomed, id)).toEqual([expect.closeTo(400, 0), expect.closeTo(280, 0)]);
    await expect.poll(() => page.url(), PATIENCE).toMatch(/map=6\.5\//);

    const { label, w, h } = targetIn(await frameOf(page), id);
    const [right, down] = [340 - label[0] - w / 2, 200 - label[1] - h / 2];
    await drag(page, [label[0] + w / 2, label[1] + h / 2], right, down);
    const isPinned = (frame) => isAt(offsetOf(targetIn(frame, id)), -60 - w / 2, -80 - h / 2, 3);
    const pinned = await frameWhere(page, isPinned);
    expect(isPinned(await frameWhere(page, (frame) => frame.t > pinned.t + 1.5))).toBe(true);
    await page.mouse.dblclick(340, 200);
    await frameWhere(page, (frame) => !isPinned(frame));

    await drag(page, emptySpot(await frameOf(page), 400, 350), 50, 0);
    await frameWhere(page, (frame) => isAt(placeOf(frame, id), 450, 280, 8));
    await expect.poll(() => page.url(), PATIENCE).not.toContain('follow');
    await page.keyboard.press('ArrowRight');
    await frameWhere(page, (frame) => isAt(placeOf(frame, id), 350, 280, 12));

    const frames = await stopWatching();
    expect(frames.length).toBeGreaterThan(8);
    expect(frames.flatMap(overlapsIn)).toEqual([]);
  });

  test('fingers pan from a label, pinch and tap, and with reduced motion a zoom is one step', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(8)), '--speed=0');
    const page = await openPage(`${url}#map=6/52/4&wall=1`, {
      viewport: { width: 390, height: 640 },
      hasTouch: true,
      isMobile: true,
      reducedMotion: 'reduce',
    });
    const session = await page.context().newCDPSession(page);
    const touch = async (...steps) => {
      for (const [i, fingers] of steps.entries()) {
        const touchPoints = fingers.map(([x, y], id) => ({ x, y, id }));
        await session.send('Input.dispatchTouchEvent', { type: i ? 'touchMove' : 'touchStart', touchPoints });
      }
      await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    };

    const start = await frameWhere(page, (frame) => labelsOf(frame).length > 5);
    const { id, x, y, label } = nearestTo(
      start.targets.filter((target) => target.label),
      195,
      320,
    );
    const [left, top] = [label[0] + 10, label[1] + 10];
    await touch([[left, top]], [[left, top + 20]], [[left - 10, top + 40]]);
    await frameWhere(page, (frame) => isAt(placeOf(frame, id), x - 10, y + 40));

    // About a point between the fingers, to twice the size.
    const pair = (apart) => [
      [195 - apart, 340],
      [195 + apart, 340],
    ];
    await touch(pair(40), pair(60), pair(80));
    const pinched = await frameWhere(page, (frame) =>
      isAt(placeOf(frame, id), 195 + (x - 205) * 2, 340 + (y - 300) * 2, 3),
    );

    const stopWatching = await watchFrames(page);
    await page.mouse.move(...placeOf(pinched, id));
    await page.mouse.wheel(0, 100);
    const other = pinched.targets.find((target) => Math.abs(target.x - targetIn(pinched, id).x) > 40).id;
    const gap = (frame) => Math.round(Math.abs(targetIn(frame, other).x - targetIn(frame, id).x));
    const zoomed = await frameWhere(page, (frame) => gap(frame) < gap(pinched) * 0.75);
    expect(new Set((await stopWatching()).map(gap))).toEqual(new Set([gap(pinched), gap(zoomed)]));

    // Twenty pixels off is too far for a mouse, and near enough for a finger.
    const frame = await frameOf(page);
    const [targetX, targetY] = placeOf(frame, id);
    const spot = [
      [20, 0],
      [-20, 0],
      [0, 20],
      [0, -20],
    ]
      .map(([right, down]) => [targetX + right, targetY + down])
      .find(
        ([left, top]) =>
          !labelsOf(frame).some((box) => overlap(box, { left, top, w: 0, h: 0 })) &&
          nearestTo(frame.targets, left, top).id === id,
      );
    await page.touchscreen.tap(...spot);
    await expect.poll(() => page.url(), PATIENCE).toContain(`select=${id}`);
  });
});
