import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LocalBus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { log } from '../log.ts';
import { runSteps, TimeBudget } from '../steps.ts';
import { ask, getJson, PATIENTLY } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';

const reports = (count, more = {}) =>
  Array.from({ length: count }, (_, i) => ({ id: `t${i}`, lat: 50, lon: 8, ...more }));

test('a large push reaches the tracker in small batches, with other work in between', async () => {
  const [bus, batches] = [new LocalBus(), []];
  let turns = 0;
  const { url, traffic } = await startInProcessServer({}, ['push:'], bus);
  bus.subscribe({ since: 0 }, ({ reports }) => {
    batches.push({ size: reports.length, turns });
    setImmediate(() => turns++);
  });
  expect((await ask(`${url}api/reports`, {}, JSON.stringify(reports(4500)))).status).toBe(200);
  expect(batches).toEqual([1000, 1000, 1000, 1000, 500].map((size, turns) => ({ size, turns })));
  expect(traffic.size).toBe(4500);
});

test('a consumer that throws is logged and counted, and costs the others nothing', async () => {
  const [bus, errors] = [new LocalBus(), vi.spyOn(log, 'error').mockImplementation(() => undefined)];
  onTestFinished(() => errors.mockRestore());
  const { url } = await startInProcessServer({}, ['push:'], bus);
  const faulty = vi.fn(() => Promise.reject(new Error('no room')));
  bus.subscribe({ since: 0 }, faulty);
  for (const count of [1, 2])
    expect((await ask(`${url}api/reports`, {}, JSON.stringify(reports(count)))).status).toBe(200);
  expect([faulty.mock.calls.length, (await getJson(`${url}api/targets`)).features.length]).toEqual([2, 2]);
  expect(errors).toHaveBeenCalledExactlyOnceWith(expect.anything(), expect.stringContaining('no room'));
  expect((await ask(`${url}metrics`)).text).toContain('datablock_reports_dropped_total{cause="fault"} 3');
});

test('a reader of /api/targets who stalls is given only what its socket holds, and only so many may', async () => {
  withLimits({ targetReaders: 1 });
  const { url, traffic } = await startInProcessServer();
  traffic.add(reports(30_000, { time: now(), name: 'n'.repeat(1500) }), now());
  const pages = vi.spyOn(traffic, 'page');
  const [response] = await once(get(`${url}api/targets`), 'response');
  const isStill = async (before = pages.mock.calls.length) => (
    await sleep(300),
    before > 0 && pages.mock.calls.length === before
  );
  await expect.poll(isStill, PATIENTLY).toBe(true);
  expect(pages.mock.calls.length).toBeLessThan(8);
  expect((await ask(`${url}api/targets`)).status).toBe(503);
  response.on('error', () => undefined).destroy();
  await expect.poll(async () => (await ask(`${url}api/targets`, {}, undefined, 'HEAD')).status, PATIENTLY).toBe(200);
});

test('work under a budget waits in proportion to the time that it has taken, once its burst is spent', async () => {
  const [budget, starts] = [new TimeBudget({ share: 0.25, burst: 0 }), []];
  function* work() {
    for (let turn = 0; turn < 3; turn++) {
      starts.push(performance.now());
      while (performance.now() < starts[turn] + 10);
      yield;
    }
  }
  await runSteps(work(), budget);
  expect(starts[2] - starts[0]).toBeGreaterThan(70);
});
