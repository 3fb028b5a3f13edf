import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { describeInBrowser, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';
import { callsigns, recordingAround } from './testing/recording.ts';

const noticesOf = (page) => expect.poll(() => page.getByRole('alert').innerText(), PATIENCE);

describeInBrowser('the connection', () => {
  test('says that a receiver is unreachable, and shows its traffic once it answers', async () => {
    const receiver = createServer((_, response) => {
      const aircraft = [{ hex: 'abc123', flight: 'TST1', lat: 52, lon: 4, alt_baro: 9000, seen: 0, seen_pos: 0 }];
      response.end(JSON.stringify({ now: Date.now() / 1000, messages: 1, aircraft }));
    });
    await once(receiver.listen(0, '127.0.0.1'), 'listening');
    const { port } = receiver.address();
    await once(receiver.close(), 'close');

    const { url } = await serve('serve', `http://127.0.0.1:${port}/data/aircraft.json`);
    const page = await openPage(url);
    await noticesOf(page).toMatch(new RegExp(`No data from .*${port}.*refused.*Trying again`, 'i'));

    receiver.listen(port, '127.0.0.1');
    onTestFinished(() => void receiver.close().closeAllConnections());
    // The view is fitted to traffic that turns up late, too.
    const { targets } = await frameWhere(page, (frame) => frame.targets[0]?.label);
    expect(targets).toMatchObject([{ id: 'abc123', x: expect.closeTo(480, -1), y: expect.closeTo(320, -1) }]);
    await noticesOf(page).toBe('');
    expect(await page.getByText('SIMULATED').count()).toBe(0);
  });

  test('marks simulated traffic, says when it is old, and keeps no ghosts after a restart', async () => {
    const first = await serve('serve');
    const page = await openPage(first.url);
    await page.getByText('SIMULATED', { exact: true }).waitFor();
    await frameWhere(page, (frame) => frame.targets.length > 50);

    await first.stop();
    await noticesOf(page).toMatch(/Trying again.*The traffic shown is old/s);

    await page.evaluate(() => (location.hash = 'map=5/52/4'));
    await serve('replay', recordingAround([4, 52], callsigns(3)), '--port', new URL(first.url).port);
    const { targets } = await frameWhere(page, (frame) => frame.targets.some(({ id }) => id === 't0'));
    expect(targets.map(({ id }) => id).sort()).toEqual(['t0', 't1', 't2']);
    await noticesOf(page).toBe('');
  });
});
