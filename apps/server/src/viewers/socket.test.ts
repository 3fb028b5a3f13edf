import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { metrics } from '../metrics.ts';
import { localServer, PATIENTLY } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';
import { connectViewer } from '../testing/viewer.ts';
import { serveViewer } from './socket.ts';

const now = () => Date.now() / 1000;
const view = { lon: 8, lat: 50, zoom: 6, bearing: 0, width: 1280, height: 800 };

test('a viewer that stops reading is sent nothing more, and gets a snapshot when it reads again', async () => {
  let notices = [];
  const { url, traffic } = await startInProcessServer({ parts: { notices: () => notices } });
  traffic.add([{ id: 'a', time: now(), lat: 50, lon: 8 }], now());
  const viewer = await connectViewer(url);
  viewer.configure({ view });
  await expect.poll(() => viewer.all('update').length, PATIENTLY).toBeGreaterThan(0);
  const sent = async () => (await metrics.sentBytes.get()).values[0].value;
  viewer.socket.pause();
  // A status this large fills the system's buffers.
  notices = ['full'.padEnd(16_000_000)];
  await expect.poll(sent, PATIENTLY).toBeGreaterThan(16_000_000);
  notices = [];
  const [before, updates] = [await sent(), viewer.all('update').length];
  await sleep(2500);
  expect(await sent()).toBe(before);

  viewer.socket.resume();
  await expect
    .poll(() => viewer.all('update').find(({ reset }, i) => reset && i >= updates), PATIENTLY)
    .toMatchObject({ targets: [{ identity: { id: 'a' } }] });
});

test('exceeding the rate limit with messages, or with pings, closes that socket', async () => {
  const { url } = await startInProcessServer();
  for (const send of [(viewer) => viewer.send({ ping: { sent: 1 } }), (viewer) => viewer.socket.ping()]) {
    const viewer = await connectViewer(url);
    for (let i = 0; i < 10_000; i++) send(viewer);
    expect(await viewer.closed).toEqual({ code: 1008, reason: 'more than 100 messages a second' });
  }
});

test('large messages are read no faster than their byte rate, and none is lost', async () => {
  withLimits({ messageBytesPerSecond: 2_000_000 });
  const { url, server } = await localServer();
  const receive = vi.fn();
  let readBeforePause;
  new WebSocketServer({ server }).on('connection', (socket) => {
    serveViewer(socket, () => ({ receive, close: vi.fn() }));
    socket.on('message', () => (readBeforePause ??= socket.isPaused ? receive.mock.calls.length : undefined));
  });
  // The clock stands still at first, so that the count does not depend on the machine's speed.
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  const sender = new WebSocket(url);
  onTestFinished(() => (clock.mockRestore(), sender.terminate()));
  await once(sender, 'open');
  for (let i = 0; i < 10; i++) sender.send(Buffer.alloc(60_000));
  await expect.poll(() => readBeforePause, PATIENTLY).toBe(3);
  expect(receive.mock.calls.length).toBeLessThan(6);
  clock.mockRestore();
  await expect.poll(() => receive.mock.calls.length, PATIENTLY).toBe(10);
});

test('one viewer too many is rejected, and told why', async () => {
  withLimits({ viewers: 1 });
  const { url } = await startInProcessServer();
  await connectViewer(url);
  const [code, reason] = await once(new WebSocket(`${url}ws`), 'close');
  expect([code, String(reason)]).toEqual([1013, 'The server has its limit of 1 viewers']);
});

test('a saturated server sheds load by rejecting new viewers, and keeps those that it has', async () => {
  const { url, pool } = await startInProcessServer();
  const viewer = await connectViewer(url);
  vi.spyOn(pool.loadShedder, 'tick').mockImplementation(() => undefined);
  pool.loadShedder.isSaturated = true;
  const [code, reason] = await once(new WebSocket(`${url}ws`), 'close');
  expect([code, String(reason)]).toEqual([1013, expect.stringContaining('overloaded')]);
  expect(viewer.socket.readyState).toBe(WebSocket.OPEN);
});

test('heartbeats come well within a minute, and clear a socket that does not answer them', async () => {
  const { url } = await startInProcessServer();
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const [alive, dead] = [await connectViewer(url), await connectViewer(url, { autoPong: false })];
  for (let beat = 1; beat <= 6; beat++) {
    vi.advanceTimersByTime(15_000);
    await once(alive.socket, 'ping');
    // Once this ping is answered, the server has also received the pong that came before it.
    alive.send({ ping: { sent: beat } });
    await expect.poll(() => alive.all('pong').length, { ...PATIENTLY, interval: 5 }).toBe(beat);
  }
  expect((await dead.closed).code).toBe(1006);
  expect(alive.socket.readyState).toBe(WebSocket.OPEN);
});
