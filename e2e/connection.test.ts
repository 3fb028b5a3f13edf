import { LIVE_CLOCK, toWorld } from '@datablock/core';
import { decodeClientMessage, encodeServerMessage, WIRE_VERSION } from '@datablock/proto';
import { expect, test } from 'vitest';
import { localServer } from '../apps/server/src/testing/http.ts';
import { localProxy } from '../apps/server/src/testing/proxy.ts';
import { describeInBrowser, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';
import { fragmentOf, textOf } from './testing/panels.ts';
import { callsigns, recordingAround } from './testing/recording.ts';

const noticesOf = (page) => expect.poll(() => page.getByRole('alert').innerText(), PATIENCE);
const idsOf = ({ targets }) => targets.map(({ id }) => id).sort();

/** Stops all the page's scripts, as a browser does to a background tab, until the returned function is called. */
async function freezeTab(page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Debugger.enable');
  await Promise.all([new Promise((paused) => session.once('Debugger.paused', paused)), session.send('Debugger.pause')]);
  return () => session.send('Debugger.disable');
}

function setClockAhead(seconds) {
  const TrueDate = Date;
  window.Date = class extends TrueDate {
    static now = () => TrueDate.now() + seconds * 1000;
    constructor(...given) {
      super(...(given.length > 0 ? given : [Date.now()]));
    }
  };
  Object.defineProperty(performance, 'timeOrigin', { value: performance.timeOrigin + seconds * 1000 });
}

/** Stands in for the server's socket, to say what is hard to bring about. The plan holds for an hour. */
function scriptedSocket(socket) {
  const now = Date.now() / 1000;
  const say = (message) => socket.send(Buffer.from(encodeServerMessage(message)));
  const span = (from, to) => ({ from: now + from, to: now + to });
  const target = (key, id) => ({
    key,
    identity: { id, name: id.toUpperCase(), kind: 'aircraft' },
    state: {},
    path: [now, now + 3600].flatMap((time) => [time, ...toWorld(4, 52)]),
  });
  const sources = [{ name: 'feed', state: 'live', lastHeard: now - 300, credit: '<b>Open Data</b>' }];
  const status = { sources, targets: 2, bounds: [3, 51, 5, 53], simulated: false, notices: ['Recording has stopped.'] };
  const conflicts = [{ id: 'b', ...span(0, 30) }];
  const update = {
    commit: now,
    validUntil: now + 3600,
    reset: true,
    clock: { ...LIVE_CLOCK, speed: 0 },
    targets: [target(1, 'a'), target(2, 'b')],
    gone: [],
    alerts: { list: [{ type: 'separation', ids: ['a', 'b'], time: 45, range: 3704 }] },
    outlook: { id: 'a', horizon: span(0, 180), presence: [span(0, 180)], conflicts, activity: [span(30, 180)] },
    filtered: 0,
    omitted: 1500,
    settingsCount: 1,
  };
  say({ hello: { version: WIRE_VERSION, serverTime: now, live: true, status } });
  socket.onMessage((bytes) => {
    const { settings, ping } = decodeClientMessage(bytes);
    if (settings) say({ update });
    if (ping) say({ pong: { sent: ping.sent, serverTime: Date.now() / 1000 } });
  });
}

describeInBrowser('the connection', () => {
  test('tells the state and age of a receiver, by the server’s clock, and catches up after a frozen tab', async () => {
    const { port, close } = await localServer();
    await close();
    const { url } = await serve('serve', `http://127.0.0.1:${port}/data/aircraft.json`);
    const page = await openPage(url, { prepare: (page) => page.addInitScript(setClockAhead, 300) });
    await noticesOf(page).toMatch(new RegExp(`No data from .*${port}.*refused.*Trying again`, 'i'));
    await page.getByText('No source has been heard yet.').waitFor();

    let polls = 0;
    const aircraft = [{ hex: 'abc123', flight: 'TST1', lat: 52, lon: 4, alt_baro: 9000, seen: 0, seen_pos: 0 }];
    await localServer(
      (_, response) => response.end(JSON.stringify({ now: Date.now() / 1000, messages: ++polls, aircraft })),
      port,
    );
    // The view is fitted to traffic that turns up late, too.
    const { t, targets } = await frameWhere(page, (frame) => frame.targets[0]?.label);
    expect(targets).toMatchObject([{ id: 'abc123', x: expect.closeTo(480, -1), y: expect.closeTo(320, -1) }]);
    expect((await page.evaluate(() => Date.now() / 1000)) - t).toBeGreaterThan(299);
    expect(Math.abs(Date.now() / 1000 - t)).toBeLessThan(60);
    await noticesOf(page).toBe('');
    await textOf(page, 'Status').toMatch(/^datablock\s+\d.*connected.*\s\d s ago/s);

    const thaw = await freezeTab(page);
    aircraft.push({ ...aircraft[0], hex: 'def456', lon: 4.005, alt_baro: 20_000 });
    // For longer than a plan lasts.
    const enough = polls + 4;
    await expect.poll(() => polls, PATIENCE).toBeGreaterThan(enough);
    const thawed = Date.now() / 1000;
    await thaw();
    await frameWhere(page, (frame) => frame.t > thawed && frame.targets.length === 2);
    await noticesOf(page).toBe('');
  });

  test('recovers behind a proxy from a restart, also one that a frozen tab missed, with no ghosts', async () => {
    const proxy = await localProxy('/radar/');
    const flags = ['--origin', proxy.url, '--public'];
    const first = await serve('serve', ...flags);
    proxy.servers.push(first.url);
    const page = await openPage(`${proxy.url}#map=5/52/4&select=t1&wall=1`);
    await frameWhere(page, (frame) => frame.targets.length > 20);
    await textOf(page, 'Status').toMatch(/SIMULATED.*labels? hidden/s);
    await page.evaluate(() => (window.notReloaded = true));

    await first.stop();
    await noticesOf(page).toMatch(/Trying again.*The traffic shown is old/s);
    await textOf(page, 'Status').toMatch(/reconnecting.*unknown/s);
    const restart = (count) =>
      serve('replay', recordingAround([4, 52], callsigns(count)), '--port', new URL(first.url).port, ...flags);
    const second = await restart(3);
    expect(idsOf(await frameWhere(page, (frame) => idsOf(frame).includes('t0')))).toEqual(['t0', 't1', 't2']);
    await noticesOf(page).toBe('');

    const thaw = await freezeTab(page);
    await second.stop();
    await restart(2);
    await thaw();
    await frameWhere(page, (frame) => idsOf(frame).join() === 't0,t1');
    await noticesOf(page).toBe('');
    await page.keyboard.press('w');
    await textOf(page, 'Selection').toMatch(/TST101.*Shown/s);
    await fragmentOf(page).toMatch(/^#map=5\/52\/4&select=t1&time=2024-05-06T12:0[^&]+$/);
    expect(await page.evaluate(() => window.notReloaded)).toBe(true);
  });

  test('passes on all that the server says, and at last its refusal', async () => {
    const { url } = await serve('serve', 'push:');
    let socket;
    const prepare = (page) => page.routeWebSocket('**/ws', (opened) => scriptedSocket((socket = opened)));
    const page = await openPage(`${url}#select=a`, { prepare });
    await textOf(page, 'Status').toMatch(/1,500 omitted.*feed\s+5 min ago/s);
    await textOf(page, 'Alerts').toMatch(/A and B\s+Separation, in 45 s, least 2 NM/);
    await textOf(page, 'Selection').toMatch(/Hidden by B for another 30 s/);
    await noticesOf(page).toBe('Recording has stopped.');
    await page.getByText('<b>Open Data</b>').waitFor();
    await socket.close({ code: 1008, reason: 'too many messages' });
    await noticesOf(page).toBe('The server refused this page: too many messages.');
  });
});
