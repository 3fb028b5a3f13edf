import { expect, onTestFinished, test, vi } from 'vitest';
import { clockShift, now } from '../clock.ts';
import { log } from '../log.ts';
import { logOf } from '../testing/cli.ts';
import { temporaryFile } from '../testing/files.ts';
import { ask, getJson, localServer, PATIENTLY } from '../testing/http.ts';
import { startInProcessServer } from '../testing/in-process-server.ts';
import { startServerWithClock } from '../testing/stepped-clock.ts';
import { connectViewer } from '../testing/viewer.ts';
import { LateSenders } from './sources/misdated.ts';
import { skipAhead, watch } from './sources/testing/watch.ts';

const machine = vi.hoisted(() => ({ slept: 0 }));
vi.mock('node:os', async (original) => {
  const os = await original();
  return { ...os, uptime: () => os.uptime() + machine.slept };
});

log.level = 'silent';
const [HOUR, ROLLOVER] = [3600, 1024 * 7 * 86_400];
const push = (url, ...reports) =>
  ask(`${url}api/reports`, {}, JSON.stringify(reports.map((report) => ({ lat: 50, lon: 8, ...report }))));
const problemAt = async (url) => (await getJson(`${url}healthz`)).sources[0].problem;

test.each([-ROLLOVER, -2 * ROLLOVER, ROLLOVER, 3 * HOUR])('a sender that is %d s off is shown', async (error) => {
  const { url, traffic } = await startInProcessServer();
  const began = now();
  await push(url, { id: 'van', time: new Date((began + error) * 1000).toISOString() });
  expect(traffic.track('van').time).toBeGreaterThan(began - 0.01);
});

test('a sender that is hours behind is named in the log and to viewers, until it is punctual', async () => {
  const warn = vi.spyOn(log, 'warn');
  const { url } = await startInProcessServer();
  const viewer = await connectViewer(url);
  await push(url, { id: 'van', time: now() - 3 * HOUR, speed: 20, course: 0 });
  const problem = '"van" dates its fixes 3 h in the past. Is its clock wrong?';
  await expect.poll(() => viewer.status().sources[0].problem, PATIENTLY).toBe(problem);
  expect(warn.mock.calls.map(([, text]) => text)).toEqual([`push: ${problem}`]);
  await push(url, { id: 'van' });
  await expect.poll(() => problemAt(url), PATIENTLY).toBeUndefined();
});

test.each([
  ['a steady lag is named', [0, 10, 20], true],
  ['a backlog is not named', [0, 300, 600], false],
  ['a last fix that is sent again and again is not named', [0, 0, 0], false],
])('among targets that are shown, %s', (_, times, isNamed) => {
  const senders = new LateSenders();
  times.forEach((time, i) => senders.observe([{ id: 'a', time, lat: 1, lon: 1 }], HOUR + 10 * i));
  expect([senders.problem(HOUR + 30) !== undefined, senders.problem(2 * HOUR)]).toEqual([isNamed, undefined]);
});

test("in a polled fleet, one vehicle's rollover is undone, and another's wrong hour is named", async () => {
  const { url } = await localServer((_, response) => {
    const rows = [0, 0, -ROLLOVER, -2 * HOUR].map((error, i) => `v${i},${now() + error},50,8`);
    response.end(['id,time,lat,lon', ...rows].join('\n'));
  });
  const began = now();
  const source = watch(`${url}#every=1.1`);
  expect((await source.problem()).problem).toContain('"v3" dates its fixes');
  expect(source.reports.find(({ id }) => id === 'v2').time).toBeGreaterThan(began - 1);
});

test.for([-HOUR, HOUR])("traffic goes on when the server's clock steps by %d s", async (step) => {
  const start = now();
  const lon = () => 8 + (now() - start) / 1000;
  const receiver = await localServer((_, response) =>
    response.end(JSON.stringify({ now: now(), aircraft: [{ hex: 'abc123', lat: 50, lon: lon() }] })),
  );
  const server = await startServerWithClock(['push:', `${receiver.url}#every=0.2`]);
  const { url } = server;
  const sender = setInterval(() => {
    const reports = [{ id: 'timed', time: now() }, { id: 'untimed' }];
    push(url, ...reports.map((report) => ({ ...report, kind: 'aircraft', lon: lon() }))).catch(() => {});
  }, 200);
  onTestFinished(() => clearInterval(sender));
  await push(url, { id: 'parked', name: 'Bakery', speed: 0, time: now() - 100 });
  const targets = async () => (await getJson(`${url}api/targets`)).features;
  await expect.poll(targets, PATIENTLY).toHaveLength(4);

  server.stepClock(step);
  await expect.poll(() => logOf(server).some(({ msg }) => msg.includes('clock was set')), PATIENTLY).toBe(true);
  const passed = lon();
  const moved = async () => (await targets()).filter(({ geometry }) => geometry.coordinates[0] > passed);
  await expect.poll(moved, PATIENTLY).toHaveLength(3);
  const parked = (await targets()).find(({ id }) => id === 'parked').properties;
  expect(parked.name).toBe('Bakery');
  expect(Math.abs(Date.parse(parked.time) / 1000 - (start + step - 100))).toBeLessThan(60);
});

test("a replay keeps its place and its pace when the server's clock steps", async () => {
  const rows = Array.from({ length: 900 }, (_, i) => `a,${1.7e9 + 10 * i},50,${8 + i / 1000}`);
  const server = await startServerWithClock([
    'replay',
    temporaryFile('a.csv', ['id,time,lat,lon', ...rows].join('\n')),
  ]);
  const viewer = await connectViewer(server.url);
  viewer.configure();
  const played = ({ clock, commit }) => clock.time + commit - clock.at;
  await expect.poll(() => viewer.all('update'), PATIENTLY).not.toEqual([]);
  for (const step of [-HOUR, HOUR]) {
    const before = viewer.all('update').at(-1);
    server.stepClock(step);
    const stepped = () => viewer.all('update').at(-1).commit - before.commit;
    await expect.poll(() => Math.abs(stepped()), PATIENTLY).toBeGreaterThan(HOUR / 2);
    expect(played(viewer.all('update').at(-1)) - played(before)).toBeCloseTo(stepped() - step, 0);
  }
});

test('sleep is no step of the clock', () => {
  machine.slept = HOUR;
  skipAhead(HOUR);
  expect(clockShift()).toBe(0);
});
