// Saves the README's animation: planned labels beside frame-by-frame ones, on the same simulated traffic.
// The real page draws both sides. This script takes the server's end of its socket, and sends each frame as a plan.
import { decodeClientMessage, encodeServerMessage, WIRE_VERSION } from '@datablock/proto';
import { writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { startServer } from '../apps/server/src/testing/cli.ts';
import { launchChromium } from '../e2e/testing/chromium.ts';
import { film, scores } from './animation/film.js';
import { encodeGif } from './animation/gif.js';
import { inRoot } from './root.js';

const OUTPUT = inRoot('docs/images/planned-labels.gif');
const SCENE = {
  view: { lon: 6.5, lat: 50.3, zoom: 4.6, bearing: 0, width: 440, height: 380 },
  start: Date.UTC(2026, 0, 1, 12) / 1000,
  seconds: 240,
  secondsAFrame: 4,
};
/** The animation plays 25 times as fast as life. */
const PACE = { frameMs: 160, lastFrameMs: 2000 };
const PIXEL_RATIO = 1.5;
const TITLES = { frameByFrame: 'Frame by frame', planned: 'Planned ahead' };

const now = () => Date.now() / 1000;
/** No frame takes this many seconds to draw. */
const HOLD_S = 600;

/** Opens the page, and gives a function that has it draw a frame and returns the pixels. */
async function openScreen(browser, url) {
  const { lon, lat, zoom, width, height } = SCENE.view;
  const page = await browser.newPage({
    viewport: { width, height },
    deviceScaleFactor: PIXEL_RATIO,
    colorScheme: 'dark',
  });
  page.setDefaultTimeout(120_000);
  const plain = { version: 1, historyDots: 0, places: false };
  await page.addInitScript((stored) => localStorage.setItem('datablock.settings', stored), JSON.stringify(plain));

  let send;
  let settingsCount = 0;
  let configured;
  const isConfigured = new Promise((resolve) => (configured = resolve));
  await page.routeWebSocket(/\/ws$/, (socket) => {
    send = (message) => socket.send(Buffer.from(encodeServerMessage(message)));
    socket.onMessage((bytes) => {
      const { ping, settings } = decodeClientMessage(bytes);
      if (ping) send({ pong: { sent: ping.sent, serverTime: now() } });
      if (settings) configured(++settingsCount);
    });
    send({ hello: { version: WIRE_VERSION, serverTime: now(), live: true } });
  });
  await page.goto(`${url}#map=${zoom}/${lat}/${lon}`);
  await isConfigured;
  const caption = await page.evaluateHandle(replacePanelsWithCaption);

  async function draw({ time, targets }, words) {
    const [from, to] = [now() - HOLD_S, now() + HOLD_S];
    const standing = targets.map(({ identity, state, point, box, short }, i) => {
      return { key: i + 1, identity, state, path: [from, ...point, to, ...point], label: { box, short } };
    });
    const clock = { at: from, time, speed: 0 };
    send({ update: { commit: from, validUntil: to, reset: true, clock, targets: standing, settingsCount } });
    await caption.evaluate(
      (caption, words) => words.forEach((text, i) => (caption.children[i].textContent = text)),
      words,
    );
    await page.waitForFunction((time) => window.datablock.frame().t === time, time);
    return PNG.sync.read(await page.screenshot());
  }
  return { page, draw };
}

/** Runs in the page. Behind a wholly opaque caption, Chromium without a GPU leaves out a strip at the foot of the map. */
function replacePanelsWithCaption() {
  document.getElementById('panels').style.display = 'none';
  const caption = document.body.appendChild(document.createElement('div'));
  caption.append(document.createElement('b'), document.createElement('span'));
  caption.style.cssText = `position: fixed; inset: 0; z-index: 9; display: flex; justify-content: space-between;
    height: 32px; padding: 0 12px; background: #1d2a36fe; color: #fff; font: 15px/32px sans-serif`;
  return caption;
}

function sideBySide(pictures) {
  const GAP_PX = 6;
  const [{ width, height }] = pictures;
  const whole = new PNG({ width: 2 * width + GAP_PX, height });
  whole.data.fill(Uint8Array.of(125, 139, 153, 255));
  pictures.forEach((picture, i) => PNG.bitblt(picture, whole, 0, 0, width, height, i * (width + GAP_PX), 0));
  return whole;
}

const ways = await film(SCENE);
const browser = await launchChromium();
const server = await startServer(['serve', 'push:']);
try {
  const { page, draw } = await openScreen(browser, server.url);
  // The finer map loads once there is traffic. It is there when the page has gone quiet and the picture holds still.
  const [first] = ways.planned;
  for (let before, shot; !before?.equals(shot); await page.waitForTimeout(2000))
    [before, shot] = [shot, (await draw({ ...first, time: 0.5 }, [])).data];

  const sides = [];
  for (const [way, title] of Object.entries(TITLES)) {
    const pictures = [];
    for (const [i, { shown, changes }] of scores(ways[way]).entries())
      pictures.push(await draw(ways[way][i], [title, `${Math.round(shown * 100)}% shown, ${changes} changes`]));
    sides.push(pictures);
  }
  const frames = sides[0].map((_, i) => sideBySide(sides.map((pictures) => pictures[i])));
  const [{ width, height }] = frames;
  writeFileSync(
    OUTPUT,
    encodeGif(
      frames.map(({ data }) => data),
      { width, height, ...PACE },
    ),
  );
  console.log(OUTPUT);
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
