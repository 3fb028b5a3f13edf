import { LiveTraffic } from '@datablock/core';
import { openLocalPlanner } from '@datablock/viewer';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen } from '../http/server.ts';
import { PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';

const now = () => Date.now() / 1000;

async function connect(changes) {
  const traffic = new LiveTraffic();
  traffic.add([{ id: 'a', time: now(), lat: 50, lon: 8 }], now());
  const warn = vi.fn();
  const stage = { now, live: { traffic, sources: [] }, openPlanner: openLocalPlanner, ...changes };
  const server = await listen(stage, { host: '127.0.0.1', port: 0, warn });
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
  expect(warn).toHaveBeenCalledExactlyOnceWith('a viewer could not be served: out of slots');
  expect(planner.close).toHaveBeenCalledOnce();
});
