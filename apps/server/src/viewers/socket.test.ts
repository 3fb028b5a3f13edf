import { LiveTraffic } from '@datablock/core';
import { openLocalPlanner } from '@datablock/session';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { listen } from '../http/server.ts';
import { log } from '../log.ts';
import { PATIENTLY } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';
import { connectViewer } from '../testing/viewer.ts';

const now = () => Date.now() / 1000;

async function connect(changes) {
  const traffic = new LiveTraffic();
  traffic.add([{ id: 'a', time: now(), lat: 50, lon: 8 }], now());
  const warn = vi.spyOn(log, 'error').mockImplementation(() => undefined);
  const context = { now, live: { traffic, sources: [] }, openPlanner: openLocalPlanner, ...changes };
  const server = await listen(context, { host: '127.0.0.1', port: 0 });
  onTestFinished(server.close);
  return { viewer: await connectViewer(server.url), warn };
}

test('a viewer that stops reading is sent nothing more, and gets a snapshot when it reads again', async () => {
  const planner = openLocalPlanner();
  const [step, resend] = [vi.spyOn(planner, 'step'), vi.spyOn(planner, 'resend')];
  // Statuses this large fill the system's buffers within a few steps.
  const isFilling = () => step.mock.calls.length > 0 && resend.mock.calls.length === 0;
  const notices = () => (isFilling() ? [String(step.mock.calls.length).padEnd(8_000_000)] : []);
  const { viewer } = await connect({ openPlanner: () => planner, notices });
  viewer.socket.pause();
  viewer.configure();
  await expect.poll(() => resend.mock.calls.length, PATIENTLY).toBeGreaterThan(0);
  const steps = step.mock.calls.length;
  await expect.poll(() => resend.mock.calls.length, PATIENTLY).toBeGreaterThan(30);
  expect(step).toHaveBeenCalledTimes(steps);

  viewer.socket.resume();
  await expect
    .poll(() => viewer.all('update')[steps], PATIENTLY)
    .toMatchObject({ reset: true, targets: [{ identity: { id: 'a' } }] });
});

test('a planner that fails closes its socket, and is released', async () => {
  const planner = { ...openLocalPlanner(), step: () => Promise.reject(new Error('out of slots')), close: vi.fn() };
  const { viewer, warn } = await connect({ openPlanner: () => planner });
  viewer.configure();
  expect((await viewer.closed).code).toBe(1011);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.anything(), 'a viewer could not be served: out of slots');
  expect(planner.close).toHaveBeenCalledOnce();
});

test('exceeding the rate limit with messages, or with pings, closes that socket', async () => {
  const { url } = await startInProcessServer();
  for (const send of [(viewer) => viewer.send({ ping: { sent: 1 } }), (viewer) => viewer.socket.ping()]) {
    const viewer = await connectViewer(url);
    for (let i = 0; i < 10_000; i++) send(viewer);
    expect(await viewer.closed).toEqual({ code: 1008, reason: 'more than 100 messages a second' });
  }
});

test('one viewer too many is rejected, and told why', async () => {
  withLimits({ viewers: 1 });
  const { url } = await startInProcessServer();
  await connectViewer(url);
  const [code, reason] = await once(new WebSocket(`${url}ws`), 'close');
  expect([code, String(reason)]).toEqual([1013, 'The server has its limit of 1 viewers']);
});

test('a saturated server sheds load by rejecting new viewers, and keeps those that it has', async () => {
  let isSaturated = false;
  const { url } = await startInProcessServer({ isSaturated: () => isSaturated });
  const viewer = await connectViewer(url);
  isSaturated = true;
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
