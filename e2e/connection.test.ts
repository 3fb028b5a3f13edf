import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { localServer } from '../apps/server/src/testing/http.ts';
import { localProxy } from '../apps/server/src/testing/proxy.ts';
import { startServerWithClock } from '../apps/server/src/testing/stepped-clock.ts';
import { describeInBrowser, exposeSocket, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';
import { fragmentOf, panelText } from './testing/panels.ts';
import { callsigns, recordingAround } from './testing/recording.ts';
import { shotWhere } from './testing/screenshot.ts';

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

describeInBrowser('the connection', () => {
  test('goes on when the server’s clock steps either way, and names a sender whose clock is wrong', async () => {
    const server = await startServerWithClock(['push:']);
    const push = (report) => fetch(`${server.url}api/reports`, { method: 'POST', body: JSON.stringify(report) });
    const start = Date.now();
    const flight = { id: 'a', kind: 'aircraft', lat: 0.1, speed: 11, course: 90 };
    const fly = () => push({ ...flight, lon: (Date.now() - start) / 1e7 }).catch(() => {});
    const sender = setInterval(fly, 500);
    onTestFinished(() => clearInterval(sender));
    await fly();
    const page = await openPage(server.url, { deviceScaleFactor: 0.25 });
    await frameWhere(page, ({ targets }) => targets[0]?.label);

    for (const [step, shift] of [
      [-3600, -3600],
      [7200, 3600],
    ]) {
      server.stepClock(step);
      const stepped = await frameWhere(page, ({ t }) => Math.abs(t - shift - Date.now() / 1000) < 60);
      await frameWhere(page, ({ targets: [target] }) => target?.label && target.x > stepped.targets[0].x + 3);
      await noticesOf(page).toBe('');
    }
    await push({ ...flight, id: 'late', lon: 1, time: Date.now() / 1000 - 7200 });
    await noticesOf(page).toContain('"late" dates its fixes 3 h in the past');
  });

  test('tells the state and age of a receiver, by the server’s clock, catches up after a frozen tab, and passes on the server’s words', async () => {
    let [isUp, polls] = [false, 0];
    const aircraft = [{ hex: 'abc123', flight: 'TST1', lat: 52, lon: 4, alt_baro: 9000, seen: 0, seen_pos: 0 }];
    const receiver = await localServer((_, response) =>
      isUp
        ? response.end(JSON.stringify({ now: Date.now() / 1000, messages: ++polls, aircraft }))
        : response.writeHead(503).end(),
    );
    const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const { url } = await serve('serve', `${receiver.url}data/aircraft.json`, '--record', folder);
    const page = await openPage(url, {
      deviceScaleFactor: 0.25,
      prepare: (page) => Promise.all([page.addInitScript(setClockAhead, 300), exposeSocket(page)]),
    });
    await noticesOf(page).toMatch(new RegExp(`No data from .*${receiver.port}.*503.*Trying again`));
    await page.getByText('No source has been heard yet.').waitFor();

    isUp = true;
    // The view is fitted to traffic that turns up late, too.
    const { t, targets } = await frameWhere(page, (frame) => frame.targets[0]?.label);
    expect(targets).toMatchObject([{ id: 'abc123', x: expect.closeTo(480, -1), y: expect.closeTo(320, -1) }]);
    expect((await page.evaluate(() => Date.now() / 1000)) - t).toBeGreaterThan(299);
    expect(Math.abs(Date.now() / 1000 - t)).toBeLessThan(60);
    await noticesOf(page).toBe('');
    await panelText(page, 'Status').toMatch(/^datablock\s+\d.*connected.*\s\d s ago/s);

    const thaw = await freezeTab(page);
    aircraft.push({ ...aircraft[0], hex: 'def456', lon: 4.005, alt_baro: 20_000 });
    // The tab stays frozen for longer than a plan lasts.
    const enough = polls + 4;
    await expect.poll(() => polls, PATIENCE).toBeGreaterThan(enough);
    const thawed = Date.now() / 1000;
    await thaw();
    await frameWhere(page, (frame) => frame.t > thawed && frame.targets.length === 2);
    await noticesOf(page).toBe('');

    // A file takes the place of the recording's folder. The recorder may be writing there, or make it again.
    await vi.waitFor(() => {
      rmSync(folder, { recursive: true });
      writeFileSync(folder, '');
    }, PATIENCE);
    await noticesOf(page).toMatch(/^Recording has stopped: /);
    await page.evaluate(() => window.socket.send(new Uint8Array([255])));
    await noticesOf(page).toMatch(/^The server refused this page: /);
    await panelText(page, 'Status').toMatch(/disconnected/);
  });

  test('recovers behind a proxy from a restart, also one that a frozen tab missed, with no ghosts', async () => {
    const proxy = await localProxy('/radar/');
    const flags = ['--origin', proxy.url, '--public'];
    const first = await serve('serve', ...flags);
    proxy.servers.push(first.url);
    const page = await openPage(`${proxy.url}#map=5/52/4&select=t1&wall=1`, { viewport: { width: 480, height: 360 } });
    await frameWhere(page, (frame) => frame.targets.length > 10);
    await panelText(page, 'Status').toMatch(/SIMULATED.*Labels: .* hidden/s);
    await page.evaluate(() => (window.notReloaded = true));
    const isBright = (red, green, blue) => Math.min(red, green, blue) > 170;
    await shotWhere(page, ({ pixels }) => expect(pixels(isBright).length).toBeGreaterThan(50));

    await first.stop();
    await noticesOf(page).toMatch(/Trying again.*The traffic shown is old/s);
    await panelText(page, 'Status').toMatch(/reconnecting.*unknown/s);
    await shotWhere(page, ({ pixels }) => expect(pixels(isBright)).toEqual([]));
    const restart = async (count) => {
      const server = await serve('replay', recordingAround([4, 52], callsigns(count)), ...flags);
      proxy.servers[0] = server.url;
      return server;
    };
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
    await panelText(page, 'Selection').toMatch(/TST101.*Shown/s);
    await fragmentOf(page).toMatch(/^#map=5\/52\/4&select=t1&time=2024-05-06T12:0[^&]+$/);
    expect(await page.evaluate(() => window.notReloaded)).toBe(true);
  });
});
