import { DEFAULT_SETTINGS, ROOMY_LABELS } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { now } from '../clock.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { temporaryFile } from '../testing/files.ts';
import { PATIENTLY } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';
import { connectViewer } from '../testing/viewer.ts';
import { Account, FairScheduler } from './fair-scheduler.ts';
import { burdenOf, CostlyCallers, laneFor, targetWeight } from './lanes.ts';

const BUILT = new URL('../../../../dist/server/session-worker.js', import.meta.url);
const view = { lon: 5, lat: 48.5, zoom: 5, bearing: 0, width: 1280, height: 800 };
const fix = (id, lon = view.lon, time = now()) => ({ id, kind: 'vessel', time, lat: view.lat, lon });
const eventually = (value) => expect.poll(value, { ...PATIENTLY, interval: 20 });
const lastUpdate = (viewer) => viewer.all('update').at(-1);
const busyLanes = ({ threads }) => [...threads].flatMap(({ lane, views }) => (views.size > 0 ? lane : [])).sort();

async function serve(options = {}) {
  const server = await startInProcessServer(options);
  server.traffic.add([fix('a')], now());
  const errors = vi.spyOn(log, 'error').mockImplementation(() => undefined);
  onTestFinished(() => errors.mockRestore());
  async function watch(changes = {}) {
    const viewer = await connectViewer(server.url);
    viewer.configure({ view, ...changes });
    await eventually(() => viewer.all('update').length).toBeGreaterThan(0);
    return viewer;
  }
  return { ...server, errors, watch };
}

/** The built worker runs after some code that plants a fault in it. */
const faultyWorker = (code) =>
  pathToFileURL(temporaryFile('worker.mjs', `${code}\nawait import(${JSON.stringify(BUILT.href)});`));

/** The fault strikes where a session turns its settings into the key of a shared plan. */
const onSelecting = (id, fault) => `
  const { stringify } = JSON;
  JSON.stringify = (value, ...rest) => {
    if (value?.selected === '${id}') ${fault};
    return stringify(value, ...rest);
  };`;

const hangingWorker = () =>
  faultyWorker(
    onSelecting('hang', '{ process.getBuiltinModule("worker_threads").parentPort.postMessage(""); for (;;); }'),
  );

/** Resolves once the viewer has hung the one thread that has viewers. */
async function hang(viewer, { threads }) {
  viewer.configure({ view, selected: 'hang' });
  await once([...threads].find(({ views }) => views.size > 0).worker, 'message');
}

test('screens with the same view share one plan, across threads, until one of them pans', async () => {
  const { watch, traffic } = await serve();
  const steps = async () =>
    (await metrics.step.get()).values.find(({ metricName }) => metricName.endsWith('count')).value;
  const before = await steps();
  const walls = await Promise.all(Array.from({ length: 20 }, () => watch()));
  traffic.add([fix('b', 7)], now());
  for (const wall of walls) await eventually(() => wall.frame()?.targets).toMatchObject([{ id: 'a' }, { id: 'b' }]);
  const commits = new Set(walls.flatMap((wall) => wall.all('update').map(({ commit }) => commit)));
  expect((await steps()) - before).toBeLessThanOrEqual(commits.size + 1);
  expect(commits.size).toBeLessThan(walls.length);

  const [panning, resting] = walls;
  const resets = () => walls.flatMap((wall) => wall.all('update').filter(({ reset }) => reset)).length;
  const resetsBefore = resets();
  panning.configure({ view: { ...view, lon: 100 } });
  await eventually(() => panning.all('update').find(({ settingsCount }) => settingsCount === 2)?.gone).toHaveLength(2);
  expect(lastUpdate(resting).settingsCount).toBe(1);
  expect([resting.frame().targets.length, resets()]).toEqual([2, resetsBefore]);
});

test('a viewer who rewinds, or whose view is huge, goes on in another lane and loses no request', async () => {
  const history = new MemoryHistory([-600, -590, -580].map((seconds) => fix('past', view.lon, now() + seconds)));
  const { watch, traffic, pool } = await serve({ parts: { history } });
  const [staying, moving] = [await watch(), await watch({ leader: 20 })];
  moving.send({ playback: { live: false, time: history.start + 10, speed: 0 } });
  moving.send({ search: { text: 'past' } });
  await eventually(() => moving.all('found')).toMatchObject([{ matches: [{ identity: { id: 'past' } }] }]);
  await eventually(() => moving.frame().targets).toMatchObject([{ id: 'past' }]);
  expect([busyLanes(pool), moving.status().timeline.playbackCount]).toEqual([['live', 'replay'], 1]);

  traffic.add(
    Array.from({ length: 16_000 }, (_, i) => fix(`far${i}`, 100 + i / 1e4)),
    now(),
  );
  await eventually(() => staying.status().targets).toBe(16_001);
  moving.send({ playback: { live: true, speed: 1 } });
  moving.configure({ view: { ...view, lon: 100 }, filter: { hiddenKinds: ['vessel'], hideGround: false } });
  await eventually(() => lastUpdate(moving)).toMatchObject({ filtered: 16_000, settingsCount: 2 });
  expect([busyLanes(pool), moving.all('hello').length]).toEqual([['costly', 'live'], 1]);
  expect(staying.all('update').filter(({ reset }) => reset)).toHaveLength(1);
});

test("a thread's viewers keep their sockets, their picture and their count of settings when it crashes", async () => {
  const { watch, pool, errors } = await serve();
  const viewer = await watch();
  for (const leader of [10, 11]) viewer.configure({ view, leader });
  await eventually(() => lastUpdate(viewer).settingsCount).toBe(3);

  const [before, [{ worker }]] = [viewer.all('update').length, pool.threads];
  viewer.configure({ view, leader: 12 });
  await worker.terminate();
  await eventually(() => viewer.all('update').find(({ reset }, i) => reset && i >= before)).toMatchObject({
    settingsCount: 4,
    targets: [{ identity: { id: 'a' }, label: { box: expect.anything() } }],
  });
  expect([viewer.all('hello').length, errors.mock.calls.length]).toEqual([1, 1]);
});

test('the viewer who hangs a thread is closed and not tried again, and the others go on', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const { watch, pool, errors } = await serve({ file: hangingWorker() });
  const [bystander, culprit] = [await watch(), await watch()];
  await hang(culprit, pool);
  const before = bystander.all('update').length;
  for (let second = 0; second < 31; second++) await vi.advanceTimersByTimeAsync(1000);
  expect((await culprit.closed).code).toBe(1011);
  await eventually(() => bystander.all('update').some(({ reset }, i) => reset && i >= before)).toBe(true);
  expect(errors.mock.calls.filter(([, text]) => text.startsWith('a viewer could not'))).toHaveLength(1);
});

test('a session that fails closes its socket alone', async () => {
  const { watch, errors } = await serve({ file: faultyWorker(onSelecting('fail', 'throw new Error("out of slots")')) });
  const [bystander, culprit] = [await watch(), await watch()];
  culprit.configure({ view, selected: 'fail' });
  expect((await culprit.closed).code).toBe(1011);
  expect(errors).toHaveBeenCalledExactlyOnceWith(expect.anything(), 'a viewer could not be served: out of slots');
  const before = bystander.all('update').length;
  await eventually(() => bystander.all('update').length).toBeGreaterThan(before);
});

test('a thread that never starts closes its viewer, and is not started for ever', async () => {
  const { url, errors } = await serve({ file: faultyWorker('throw new Error("no memory");') });
  const [code] = await once(new WebSocket(`${url}ws`), 'close');
  expect([code, errors.mock.calls.length]).toEqual([1011, 4]);
});

test('a viewer is costly by targets or by time, and comes back only well below both', () => {
  const usual = { targets: 5000, share: 0.05, utilization: 0.3, views: 50, seconds: 60, readsHistory: false };
  const lanes = (changes) => ['live', 'costly'].map((present) => laneFor({ ...usual, ...changes }, present));
  expect(lanes({})).toEqual(['live', 'live']);
  expect(lanes({ readsHistory: true })).toEqual(['replay', 'replay']);
  for (const changes of [{ targets: 20_000 }, { share: 0.5, readsHistory: true }, { share: 0.2, utilization: 0.9 }])
    expect(lanes(changes)).toEqual(['costly', 'costly']);
  for (const changes of [
    { targets: 12_000 },
    { share: 0.2 },
    { share: 0.2, utilization: 1, views: 10 },
    { seconds: 5 },
  ])
    expect(lanes(changes)).toEqual(['live', 'costly']);
});

test("neither a seek's short turns nor a wait for a core make a viewer costly", () => {
  const burdens = (seconds, cpuShare) => ['live', 'replay', 'costly'].map((lane) => burdenOf(seconds, lane, cpuShare));
  expect(burdens(0.004, 1)).toEqual([0.004, 0, 0.004]);
  expect(burdens(1, 0.25)).toEqual([0.25, 0.25, 1]);
});

test("a target weighs one with the page's labels, and many with the largest", () => {
  const page = { ...DEFAULT_SETTINGS, ...ROOMY_LABELS };
  expect([DEFAULT_SETTINGS, page].map(targetWeight)).toEqual([1, 1]);
  expect(targetWeight({ ...page, declutterLeader: 200, style: { textSize: 64 } })).toBeGreaterThan(20);
});

test('an address is costly after short visits that used much, and not after cheap or long ones', () => {
  const callers = new CostlyCallers();
  for (let i = 0; i < 1000; i++) callers.note({ address: 'glances', lasted: 1, used: 0.02 });
  callers.note({ address: 'stays', lasted: 600, used: 30 });
  for (let i = 0; i < 3; i++) callers.note({ address: 'strikes', lasted: 0.5, used: 0.3 });
  expect(['glances', 'stays', 'strikes'].map((address) => callers.has(address))).toEqual([false, false, true]);
});

test('a socket is not read while its thread is stuck', async () => {
  withLimits({ messageBytesPerSecond: Infinity });
  const { watch, pool } = await serve({ file: hangingWorker() });
  const viewer = await watch();
  await hang(viewer, pool);
  const posted = vi.spyOn([...pool.threads][0], 'post');
  const passedOn = () => posted.mock.calls.filter(([{ bytes }]) => bytes).length;
  for (let i = 0; i < 50; i++) viewer.send({ trails: { ids: Array(240).fill('x'.repeat(250)) } });
  await eventually(passedOn).toBeGreaterThan(1);
  await sleep(300);
  expect(passedOn()).toBeLessThan(6);
  viewer.close();
});

test('light users of a thread get their turns before heavy ones who asked first', async () => {
  const [scheduler, order] = [new FairScheduler(), []];
  const shares = [0.9, 0.5, 0];
  await Promise.all(
    shares.map((share) => scheduler.takeTurn(new Account(share), () => undefined).then(() => order.push(share))),
  );
  expect(order).toEqual([0, 0.5, 0.9]);
});
