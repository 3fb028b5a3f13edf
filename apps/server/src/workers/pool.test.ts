import { DEFAULT_SETTINGS, LIVE_CLOCK, LiveTraffic } from '@datablock/core';
import { decodeServerMessage, encodeServerMessage } from '@datablock/proto';
import { Planner, tracksInView } from '@datablock/session';
import { createSimulator } from '@datablock/simulator';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { now } from '../clock.ts';
import { listen } from '../http/server.ts';
import { log } from '../log.ts';
import { PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';
import { LoadShedder } from './load-shedder.ts';
import { WorkerPool } from './pool.ts';
import { TrackDeltaDecoder, TrackDeltaEncoder } from './track-delta.ts';

const BUILT = new URL('../../../../dist/server/worker.js', import.meta.url);
const view = { lon: 5, lat: 48.5, zoom: 5, bearing: 0, width: 1280, height: 800 };
const settings = { ...DEFAULT_SETTINGS, view };
const EMPTY_STEP = {
  now: 0,
  commit: 0,
  interval: 1,
  clock: LIVE_CLOCK,
  selection: { tracks: [], filtered: 0, omitted: 0 },
};

function poolOf(size, spawn = () => new Worker(BUILT)) {
  const workers = [];
  const pool = new WorkerPool(size, () => workers[workers.push(spawn()) - 1]);
  onTestFinished(() => pool.close());
  const errors = vi.spyOn(log, 'error').mockImplementation(() => undefined);
  onTestFinished(() => errors.mockRestore());
  return { pool, workers, errors };
}

test('planners in threads give the very bytes that one in this thread does', async () => {
  const { pool, workers } = poolOf(2);
  const simulator = createSimulator({ seed: 3, aircraft: 60 });
  const traffic = new LiveTraffic();
  const viewers = [0, 1, 2].map((i) => ({ here: new Planner(), there: pool.openPlanner(), lon: 3 + i, settings }));
  for (let second = 0, now = 1.8e9; second < 12; second++, now++) {
    traffic.add(simulator.reports(now - 1, now), now);
    for (const viewer of viewers) {
      const { here, there } = viewer;
      if (second % 7 === 0) viewer.settings = { ...settings, view: { ...view, lon: viewer.lon + second / 7 } };
      for (const planner of [here, there]) {
        if (second % 7 === 0) planner.configure(viewer.settings);
        if (second === 10) planner.resend();
      }
      const selection = tracksInView(traffic, viewer.settings, LIVE_CLOCK, now);
      const step = { now, commit: now + 0.5, interval: 1, clock: LIVE_CLOCK, selection };
      expect(Buffer.compare(await there.step(step), encodeServerMessage({ update: here.step(step) }))).toBe(0);
    }
  }
  expect([workers.length, traffic.size > 40]).toEqual([2, true]);
});

test('only new tracks are posted, references are kept, and unused tracks are evicted', () => {
  const [encoder, decoder] = [new TrackDeltaEncoder(), new TrackDeltaDecoder()];
  let delta;
  const post = (...tracks) => decoder.decode(structuredClone((delta = encoder.encode(tracks))));
  const a = { identity: { id: 'a' }, time: 1, future: { path: [1, 2, 3], ends: false } };
  const b = { identity: { id: 'b' }, time: 1 };
  const [a1, b1] = post(a, b);
  expect([a1, b1]).toEqual([a, b]);
  encoder.evictUnused();
  expect(post(a)[0]).toBe(a1);
  expect(delta.newTracks).toEqual([]);
  encoder.evictUnused();
  const [a2] = post({ ...a, time: 2 });
  expect([a2.time, a2.identity === a1.identity, a2.future === a1.future, delta.newParts]).toEqual([2, true, true, []]);
  expect(post(b, a)).toEqual([b, a]);
  expect(delta.newTracks).toHaveLength(1);
  for (let time = 0; time < 100; time++) {
    expect(post({ identity: { id: `${time}` }, time })).toEqual([{ identity: { id: `${time}` }, time }]);
    encoder.evictUnused();
  }
  expect(delta.tracks[0]).toBeLessThan(10);
});

test("a worker's viewers keep their sockets, their picture and their count of settings when it crashes", async () => {
  const { pool, workers, errors } = poolOf(1);
  const traffic = new LiveTraffic();
  traffic.add([{ id: 'a', kind: 'vessel', time: now(), lat: view.lat, lon: view.lon }], now());
  const context = { now, live: { traffic, sources: [] }, openPlanner: () => pool.openPlanner() };
  const server = await listen(context, { host: '127.0.0.1', port: 0 });
  onTestFinished(server.close);
  const viewer = await connectViewer(server.url);
  for (const leader of [10, 11, 12]) viewer.configure({ view, leader });
  await expect.poll(() => viewer.all('update').at(-1)?.settingsCount, PATIENTLY).toBe(3);

  const before = viewer.all('update').length;
  await workers[0].terminate();
  await expect
    .poll(() => viewer.all('update').find(({ reset }, i) => reset && i >= before), PATIENTLY)
    .toMatchObject({ settingsCount: 3, targets: [{ identity: { id: 'a' }, label: { box: expect.anything() } }] });
  await expect.poll(() => viewer.frame().targets, PATIENTLY).toMatchObject([{ id: 'a' }]);
  expect([workers.length, errors.mock.calls.length]).toEqual([2, 1]);
});

test('a step under way in a crash is done again, unless it crashes the next worker too', async () => {
  let failures = 3;
  const { pool } = poolOf(1, () =>
    failures-- > 0 ? new Worker('throw new Error("no memory")', { eval: true }) : new Worker(BUILT),
  );
  const [culprit, bystander] = [0, 1].map(() => {
    const planner = pool.openPlanner();
    planner.configure(settings);
    return planner.step(EMPTY_STEP);
  });
  await expect(culprit).rejects.toThrow('no memory');
  expect(decodeServerMessage(await bystander).update).toMatchObject({ reset: true, settingsCount: 1 });
  await expect(pool.openPlanner().step(EMPTY_STEP)).rejects.toThrow('needs settings');
});

test('under overload load shedding lengthens the step interval, then rejects new viewers, and recovers', () => {
  const shedder = new LoadShedder();
  function run(seconds, latency, workers, main = 0.3) {
    for (let i = 0; i < seconds; i++) {
      shedder.recordLatency(latency);
      shedder.tick({ workers, main });
    }
    return [shedder.interval, shedder.isSaturated];
  }
  expect(run(60, 0.1, 1), 'busy, but in time').toEqual([1, false]);
  expect(run(60, 0.7, 0.4), 'one costly view').toEqual([1, false]);
  expect(run(3, 0.1, 0.4, 1), 'a main thread with no time').toEqual([2, false]);
  expect(shedder.notice).toBe('The server is overloaded: it updates only every 2 s.');
  expect(run(3, 0.1, 0.4), 'a burst is soon over').toEqual([1, false]);
  expect([run(3, 0.7, 1), run(3, 0.1, 0.4)].at(-1), 'a relapse is not').toEqual([2, false]);
  expect(run(60, 0.7, 1)).toEqual([4, true]);
  expect(shedder.notice).toMatch(/every 4 s, and takes no new viewers/);
  expect(run(12, 0.1, 0.5)).toEqual([4, false]);
  expect([run(30, 0.1, 0.5), shedder.notice]).toEqual([[1, false], undefined]);
});
