import { clamp, overlap, RING_PX, SYMBOL_PX } from '@datablock/core';
import { expect, test, vi } from 'vitest';
import { localServer } from '../apps/server/src/testing/http.ts';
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
import { pushFleet, spiral } from './testing/fleet.ts';
import { labelsOf, overlapsIn, piercingsIn, screenSpread, targetIn } from './testing/frames.ts';
import { button, expectAccessible, expectTidy, fragmentOf, openFragment, panel, panelText } from './testing/panels.ts';
import { callsigns, recordingAround } from './testing/recording.ts';
import { shoot, shotWhere } from './testing/screenshot.ts';

async function drag(page, [x, y], right, down) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 3 });
  await rest(page);
  await page.mouse.up();
}

const nearestTo = (targets, x, y) =>
  targets.toSorted((a, b) => Math.hypot(a.x - x, a.y - y) - Math.hypot(b.x - x, b.y - y))[0];
const offsetOf = ({ label, x, y }) => label && [label[0] - x, label[1] - y];
const isAt = (point, x, y, reach = 2) => point && Math.hypot(point[0] - x, point[1] - y) <= reach;
const placeOf = (frame, id) => [targetIn(frame, id)?.x, targetIn(frame, id)?.y];

/** No pixel is looked at, and WebGL in software pays for each. */
const deviceScaleFactor = 0.25;
/** This point is clear of the traffic, its labels and the panels. */
const OPEN_SEA = [785, 300];

/** Zooms by one level, which is the most for one turn of the wheel. */
const zoomOut = (page) => page.mouse.wheel(0, 1000);

async function pansAndZooms(page) {
  const fitted = await frameWhere(page, (frame) => labelsOf(frame).length > 15);
  expect(fitted.targets.length).toBeGreaterThan(55);
  expect(screenSpread(fitted)).toBeGreaterThan(200);
  const { id, x } = nearestTo(fitted.targets, 400, 280);
  await drag(page, OPEN_SEA, -60, 20);
  const panned = await frameWhere(page, (frame) => targetIn(frame, id)?.x < x - 45);
  // Zooming out is what drives labels together.
  await zoomOut(page);
  await frameWhere(page, (frame) => screenSpread(frame) < screenSpread(panned) * 0.75);
  await fragmentOf(page).toMatch(/#map=[\d.]+\/5\d[\d.]*\/-?[\d.]+&time=[^&]+$/);
  return id;
}

async function zoomsAboutTheFollowed(page, id) {
  await openFragment(page, `map=7/52/4&select=${id}&follow=${id}`);
  await frameWhere(page, (frame) => isAt(placeOf(frame, id), 400, 280, 0.5));
  await page.mouse.move(...OPEN_SEA);
  await zoomOut(page);
  await fragmentOf(page).toMatch(/map=6\//);
  expect(placeOf(await frameOf(page), id)).toEqual([expect.closeTo(400, 0), expect.closeTo(280, 0)]);
}

async function dragsALabel(page, id) {
  const isCentredOn = (x, y) => (frame) => {
    const target = targetIn(frame, id);
    return isAt(offsetOf(target), x - target.w / 2, y - target.h / 2, 3);
  };
  // Pinning the label by a key holds it still, so that it can be grabbed.
  const { w } = targetIn(await frameOf(page), id);
  await page.keyboard.press('6');
  await frameWhere(page, isCentredOn(16 + w / 2, 0));
  await drag(page, [416 + w / 2, 280], 60 - 16 - w / 2, -80);
  const isPinned = isCentredOn(60, -80);
  const pinned = await frameWhere(page, isPinned);
  // The wait is longer than a step of the planner.
  expect(isPinned(await frameWhere(page, (frame) => frame.t > pinned.t + 1.5))).toBe(true);
  await page.mouse.dblclick(460, 200);
  await frameWhere(page, (frame) => !isPinned(frame));
}

async function endsAFollow(page, id) {
  await page.keyboard.press('Space');
  await fragmentOf(page).toMatch(/time=[^/&]+$/);
  await drag(page, OPEN_SEA, -50, 0);
  await frameWhere(page, (frame) => isAt(placeOf(frame, id), 350, 280));
  await fragmentOf(page).not.toContain('follow');
  await page.keyboard.press('ArrowLeft');
  await frameWhere(page, (frame) => isAt(placeOf(frame, id), 450, 280));
}

/** A stalled page takes a throw for a rest, so the throw is tried until it carries. */
async function coastsAfterAThrow(page) {
  const session = await page.context().newCDPSession(page);
  const lonOf = () => Number(/map=[^/]+\/[^/]+\/([-\d.]+)/.exec(page.url())[1]);
  await vi.waitFor(async () => {
    await openFragment(page, 'map=7/0/0');
    await frameWhere(page, (frame) => frame.targets.length === 0);
    await page.mouse.move(...OPEN_SEA);
    await page.mouse.down();
    await page.mouse.move(OPEN_SEA[0] - 60, OPEN_SEA[1]);
    await rest(page);
    // Playwright's mouse would wait for a frame between the last move and the release.
    const end = { x: OPEN_SEA[0] - 182, y: OPEN_SEA[1], button: 'left' };
    await Promise.all(
      ['mouseMoved', 'mouseReleased'].map((type) => session.send('Input.dispatchMouseEvent', { type, ...end })),
    );
    await page.mouse.up();
    // The drag itself is one degree long.
    await expect.poll(lonOf, { timeout: 3000 }).toBeGreaterThan(1.1);
  }, PATIENCE);
}

/** One notch is half a level, and each comes before the last has been played out. */
async function addsUpTheWheel(page) {
  await openFragment(page, 'map=7/52/4');
  await frameWhere(page, (frame) => frame.targets.length > 0);
  await page.locator('.traffic canvas').evaluate((canvas) => {
    for (let i = 0; i < 3; i++)
      canvas.dispatchEvent(new WheelEvent('wheel', { deltaY: 100, clientX: 400, clientY: 280 }));
  });
  await fragmentOf(page).toMatch(/map=6\.[0-3]\d*\/52\/4/);
}

const PHONE = { width: 360, height: 700 };

async function pansAndPinches(page) {
  const session = await page.context().newCDPSession(page);
  const touch = async (...steps) => {
    for (const [i, fingers] of steps.entries()) {
      const touchPoints = fingers.map(([x, y], id) => ({ x, y, id }));
      await session.send('Input.dispatchTouchEvent', { type: i ? 'touchMove' : 'touchStart', touchPoints });
    }
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  };
  // The pan starts on a label, which a finger drags only once it is selected.
  const start = await frameWhere(page, (frame) => targetIn(frame, 't0')?.label);
  const { x, y, label } = targetIn(start, 't0');
  const [left, top] = [label[0] + 10, label[1] + 10];
  await touch([[left, top]], [[left, top + 20]], [[left - 10, top + 40]]);
  await frameWhere(page, (frame) => isAt(placeOf(frame, 't0'), x - 10, y + 40));

  // A pinch doubles the scale about the point between the fingers.
  const pair = (apart) => [-apart, apart].map((right) => [180 + right, 370]);
  await touch(pair(40), pair(60), pair(80));
  await frameWhere(page, (frame) => isAt(placeOf(frame, 't0'), 180 + (x - 190) * 2, 370 + (y - 330) * 2, 3));
}

async function zoomsInOneStep(page) {
  const gap = (frame) => Math.round(Math.abs(targetIn(frame, 't2').x - targetIn(frame, 't0').x));
  const before = await frameOf(page);
  const stopWatching = await watchFrames(page);
  await page.mouse.move(180, 370);
  await zoomOut(page);
  const zoomed = await frameWhere(page, (frame) => gap(frame) < gap(before) * 0.75);
  expect(new Set((await stopWatching()).map(gap))).toEqual(new Set([gap(before), gap(zoomed)]));
}

/** Twenty pixels off is too far for a mouse, and near enough for a finger. The label is on one side at most. */
async function tapsNearATarget(page) {
  for (const right of [-20, 20]) {
    await openFragment(page, 'map=12/52/4');
    await panel(page, 'Selection').waitFor({ state: 'detached' });
    await frameWhere(page, (frame) => frame.targets.length === 1 && isAt(placeOf(frame, 't0'), 180, 350));
    await page.touchscreen.tap(180 + right, 350);
    await panelText(page, 'Selection').toMatch(/TST100/);
  }
}

/** The page is opened with a notice, three alerts and a selection. */
async function leavesRoomForTheMap(page) {
  await openFragment(page, 'map=7/52/4&select=t0');
  await panelText(page, 'Alerts').toMatch(/Alerts \(3\)/);
  await page.getByText(/No data from/).waitFor();
  await expectTidy(page);
  const [alerts, selection] = await Promise.all(['Alerts', 'Selection'].map((name) => panel(page, name).boundingBox()));
  expect(alerts.y + alerts.height).toBeLessThan(PHONE.height * 0.38);
  expect(selection.y).toBeGreaterThan(PHONE.height * 0.68);
  await expectAccessible(page);
}

async function worksThePanels(page) {
  await button(page, 'Help').tap();
  await page.getByRole('combobox').tap();
  await page.keyboard.type('tst104');
  await page.getByRole('option', { name: /TST104/ }).tap();
  await panelText(page, 'Selection').toMatch(/TST104/);
  await button(page, 'Settings').tap();
  await page.getByRole('radiogroup', { name: 'Label mode' }).getByRole('radio', { name: 'All' }).tap();
  await fragmentOf(page).toMatch(/mode=all/);
  await page.getByRole('radio', { name: 'Declutter' }).tap();
  await button(page, 'Close settings').tap();
  await page.setViewportSize({ width: PHONE.height, height: PHONE.width });
  await expectTidy(page);
}

const labeledIn = ({ targets }) => targets.filter(({ label }) => label);
const shortIn = (frame) => labeledIn(frame).filter(({ lines }) => lines.length === 1);
const leaderLength = ({ x, y, w, h, label: [left, top] }) =>
  Math.hypot(clamp(x, left, left + w) - x, clamp(y, top, top + h) - y);
const longIn = (frame) => labeledIn(frame).filter((target) => leaderLength(target) > RING_PX + 1);
const hasBoth = (frame) => shortIn(frame).length > 0 && longIn(frame).length > 0;

async function countsEachSize(page) {
  await frameWhere(page, hasBoth);
  const counts = async () => {
    const [frame, text] = [await frameOf(page), await panel(page, 'Status').innerText()];
    const [shown, short] = [labeledIn(frame).length, shortIn(frame).length];
    return text.includes(`${shown - short} whole, ${short} short, ${frame.targets.length - shown} hidden`);
  };
  await expect.poll(counts, PATIENCE).toBe(true);
}

/** The card of the whole label is a line taller than the short one. */
async function showsAShortLabelWhole(page) {
  const bare = await shoot(page);
  const { label, w, h } = nearestTo(shortIn(bare.frame), 400, 280);
  await page.mouse.move(label[0] + w / 2, label[1] + h / 2);
  await shotWhere(page, (shot) => {
    const rows = shot
      .changedFrom(bare)
      .filter(({ left }) => Math.abs(left - label[0] - w / 2) < 4)
      .map(({ top }) => top);
    expect(Math.max(...rows) - Math.min(...rows)).toBeGreaterThan(1.4 * h);
  });
}

async function keepsLabelsThroughGestures(page) {
  const stopWatching = await watchFrames(page);
  const before = await frameOf(page);
  await page.keyboard.press('+');
  const isZoomed = (frame) => screenSpread(frame) > 1.5 * screenSpread(before);
  await frameWhere(page, isZoomed);
  for (const key of 'eeee') await page.keyboard.press(key);
  await fragmentOf(page).toMatch(/map=7\/52\/4\/60/);
  const frames = await stopWatching();
  await page.reload();
  const settled = await frameWhere(page, (frame) => labelsOf(frame).length > 0);
  expect(frames.flatMap((frame) => [...overlapsIn(frame), ...piercingsIn(frame)])).toEqual([]);
  const counts = frames.slice(frames.findIndex(isZoomed)).map((frame) => labelsOf(frame).length);
  expect(Math.min(...counts)).toBeGreaterThanOrEqual(0.6 * labelsOf(settled).length);
}

async function staysRoomyHeadingUp(page) {
  await openFragment(page, 'map=6/52/4&follow=t1&up=heading');
  await frameWhere(page, (frame) => isAt(placeOf(frame, 't1'), 400, 280) && hasBoth(frame));
}

async function remembersTheSwitches(page) {
  await page.keyboard.press('s');
  await page.getByLabel('Short labels in a crowd').uncheck();
  await frameWhere(page, (frame) => shortIn(frame).length === 0 && longIn(frame).length > 0);
  await page.getByLabel('Long leaders in a crowd').uncheck();
  await frameWhere(page, (frame) => longIn(frame).length === 0);
  await page.reload();
  const frame = await frameWhere(page, (frame) => labelsOf(frame).length > 10);
  expect([...shortIn(frame), ...longIn(frame)]).toEqual([]);
}

async function coversNothingInAllMode(page) {
  // No target of this view is under a panel, where its label might have no way out.
  await openFragment(page, 'map=9.5/51.9/4.2&mode=all');
  const symbolOf = ({ x, y }) => ({ left: x - SYMBOL_PX / 2, top: y - SYMBOL_PX / 2, w: SYMBOL_PX, h: SYMBOL_PX });
  const isClear = (frame) =>
    labelsOf(frame).every((label) => frame.targets.every((target) => !overlap(label, symbolOf(target))));
  const isRoomy = (frame) => frame.targets.length < 20 && labelsOf(frame).length === frame.targets.length;
  await frameWhere(page, (frame) => isRoomy(frame) && isClear(frame) && overlapsIn(frame).length === 0);
  await expectTidy(page);
}

describeInBrowser('gestures', () => {
  test('a mouse pans, zooms, pins a label and ends a follow, and no labels overlap meanwhile', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(60)));
    const page = await openPage(url, {
      viewport: { width: 800, height: 560 },
      deviceScaleFactor,
      stored: { lookAhead: 0 },
    });
    await frameWhere(page, (frame) => frame.targets.length > 0);
    const stopWatching = await watchFrames(page);
    const id = await pansAndZooms(page);
    await zoomsAboutTheFollowed(page, id);
    await dragsALabel(page, id);
    await endsAFollow(page, id);
    await coastsAfterAThrow(page);
    await addsUpTheWheel(page);
    const frames = await stopWatching();
    expect(frames.length).toBeGreaterThan(8);
    expect(frames.flatMap(overlapsIn)).toEqual([]);
  });

  test('a crowd gets short labels and long leaders, keeps them through gestures, and can do without', async () => {
    const { url } = await serve('replay', recordingAround([4, 52], callsigns(90)), '--speed=0');
    const page = await openPage(`${url}#map=6/52/4`, { viewport: { width: 800, height: 560 }, deviceScaleFactor: 0.5 });
    await countsEachSize(page);
    await showsAShortLabelWhole(page);
    await keepsLabelsThroughGestures(page);
    await staysRoomyHeadingUp(page);
    await remembersTheSwitches(page);
    await coversNothingInAllMode(page);
  });

  test('fingers work a phone, on which reduced motion makes a zoom one step', async () => {
    const deadReceiver = await localServer((_, response) => response.writeHead(503).end());
    const { url } = await serve('serve', 'push:', deadReceiver.url);
    const fleet = spiral([4, 52], 12).map((member, i) => ({ ...member, speed: 0, squawk: i > 8 ? '7700' : '1000' }));
    await pushFleet(url, fleet);
    const page = await openPage(`${url}#map=7/52/4`, {
      viewport: PHONE,
      deviceScaleFactor,
      hasTouch: true,
      isMobile: true,
      reducedMotion: 'reduce',
    });
    await pansAndPinches(page);
    await zoomsInOneStep(page);
    await tapsNearATarget(page);
    await leavesRoomForTheMap(page);
    await worksThePanels(page);
  });
});
