import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../recording/testing/folders.ts';
import { runCli, startServer } from '../testing/cli.ts';
import { getJson, localServer, PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';

const HOUR = 3600;
const VIEW = { lon: 4, lat: 52, zoom: 11, bearing: 0, width: 800, height: 600 };
const now = () => Date.now() / 1000;

async function serve(...args) {
  const server = await startServer(['serve', ...args]);
  onTestFinished(async () => void (await server.stop()));
  const push = (reports) => fetch(`${server.url}api/reports`, { method: 'POST', body: JSON.stringify(reports) });
  const targets = async () => (await getJson(`${server.url}api/targets`)).features;
  const ids = async () => (await targets()).map(({ id }) => id).sort();
  async function watch(settings = {}, headers = {}) {
    const viewer = await connectViewer(server.url, { headers });
    onTestFinished(viewer.close);
    viewer.configure({ view: VIEW, ...settings });
    const states = () =>
      Object.fromEntries([...viewer.plan.targets.values()].map(({ identity, state }) => [identity.id, state.age]));
    return { ...viewer, ages: () => viewer.frame() && states() };
  }
  return { ...server, push, targets, ids, watch };
}

const van = (id, age, more = {}) => ({ id, time: now() - age, lon: 4, lat: 52.01, speed: 0, ...more });

test('a parked van stays with its age, through a filter, a seek and a restart', async () => {
  const folder = temporaryFolder();
  const first = await serve('push:', '--record', folder);
  await first.push([
    van('parked', 5.5 * HOUR),
    van('lost', HOUR, { speed: 9 }),
    van('gone', 25 * HOUR),
    van('fresh', 30),
  ]);
  const viewer = await first.watch();
  await expect.poll(viewer.ages, PATIENTLY).toStrictEqual({ parked: 5 * HOUR, fresh: undefined });
  viewer.configure({ view: VIEW, filter: { hiddenKinds: [], hideGround: false, hideOld: true } });
  await expect.poll(viewer.ages, PATIENTLY).toStrictEqual({ fresh: undefined });
  await first.stop();

  const second = await serve('push:', '--record', folder);
  expect(await second.ids()).toEqual(['fresh', 'parked']);
  const rewinding = await second.watch();
  rewinding.send({ playback: { live: false, time: now() - 2 * HOUR, speed: 0 } });
  await expect.poll(rewinding.ages, PATIENTLY).toMatchObject({ parked: 3 * HOUR });
});

test('without a recording, a rewind shows a van where it had been parked, and a heartbeat renews a phone', async () => {
  const server = await serve('push:', '--ingest-token', 'secret', '--expire', 'vehicle=20s/12h');
  const phone = (query) => fetch(`${server.url}api/osmand?token=secret&lon=4&${query}`);
  await phone(`id=van&lat=52.01&speed=0&timestamp=${Math.round(now() - 8.5 * HOUR)}`);
  await phone(`id=other&lat=52&speed=0&timestamp=${Math.round(now() - 100)}`);
  await phone(`id=van&lat=52.02&speed=20`);
  await phone(`id=quiet&lat=52.03&speed=20&timestamp=${Math.round(now() - 60)}`);
  expect(await server.ids()).toEqual(['other', 'van']);
  await fetch(`${server.url}api/osmand?token=secret&id=quiet&batt=80`);
  expect(await server.ids()).toEqual(['other', 'quiet', 'van']);

  const viewer = await server.watch();
  viewer.send({ playback: { live: false, time: now() - 50, speed: 0 } });
  await expect.poll(viewer.ages, PATIENTLY).toMatchObject({ van: 8 * HOUR });
});

test('label shows a van that was parked long before its first frame, for as long as --expire says', async () => {
  const file = join(temporaryFolder(), 'vans.csv');
  const rows = [0, 1, 2, 3].flatMap((i) => [
    `2026-03-01T01:0${i}:00Z,van,52,4,vehicle,0`,
    `2026-03-01T20:0${i}:00Z,bus,52.0${i},4,vehicle,9`,
  ]);
  writeFileSync(file, ['time,id,lat,lon,kind,speed_mps', ...rows].join('\n'));
  const label = (...args) => runCli(['label', file, '--from=2026-03-01T19:30Z', '--duration=1', '--lines', ...args]);
  const runs = await Promise.all([
    label(),
    label('--causal'),
    label('--expire=vehicle=5m/6h'),
    label('--expire=van=1h'),
  ]);
  const lines = runs.slice(0, 3).map(({ stdout }) => JSON.parse(stdout).targets.map(({ lines }) => lines));
  expect(lines).toEqual([[['van', '18 h ago']], [['van', '18 h ago']], []]);
  expect(runs[3].stderr).toMatch(/aircraft, vessel, vehicle/);
});

/** An SBS feed sends an aircraft's position as it was so many seconds ago, and is timed by its arrival. */
async function sbsFeed(latAt, late) {
  const server = createServer((socket) => {
    const line = () => `MSG,3,1,1,ABC123,1,,,,,,30000,447,0,${latAt(now() - late).toFixed(6)},4,,,0,0,0,0\r\n`;
    const timer = setInterval(() => socket.write(line()), 250);
    socket.on('error', () => socket.destroy()).on('close', () => clearInterval(timer));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `tcp://127.0.0.1:${server.address().port}`;
}

test('two feeds make one target that never steps back, and a public server names them without addresses', async () => {
  const start = now();
  const latAt = (time) => 52 + (230 * (time - start)) / 111_195;
  const feeds = await Promise.all([sbsFeed(latAt, 4), sbsFeed(latAt, 0)]);
  const server = await serve(...feeds, '--public');
  for (const [headers, names] of [
    [{}, feeds],
    [{ Via: 'a proxy' }, ['source 1', 'source 2']],
  ]) {
    const viewer = await server.watch({ selected: 'abc123' }, headers);
    const heard = () =>
      viewer
        .status()
        .heardFrom?.sources.map(({ name }) => name)
        .sort();
    await expect.poll(heard, PATIENTLY).toEqual(names.toSorted());
  }
  const lats = new Set();
  const sample = async () => lats.add((await server.targets())[0].geometry.coordinates[1]).size;
  await expect.poll(sample, PATIENTLY).toBeGreaterThan(12);
  expect([...lats]).toEqual([...lats].sort((a, b) => a - b));
  expect([...lats].at(-1)).toBeGreaterThan(latAt(now() - 3));
});

test('an emergency ends when the snapshots stop stating it, and a multilaterated position gives way', async () => {
  const entry = { hex: 'abc123', lat: 52, lon: 4, emergency: 'general', squawk: '7700' };
  const fixedAt = now();
  // The coarse feed starts second, since a fix that is older than the track is never taken, however exact.
  let [hasCoarse, coarseAnswers] = [false, 0];
  const { url } = await localServer((request, response) => {
    if (request.url === '/mlat' && !hasCoarse) return response.end(JSON.stringify({ now: now(), aircraft: [] }));
    if (request.url === '/mlat') coarseAnswers++;
    const coarse = { hex: 'abc123', type: 'mlat', lat: 52.004, lon: 4, seen_pos: 0 };
    const aircraft = [request.url === '/mlat' ? coarse : { ...entry, seen_pos: now() - fixedAt }];
    response.end(JSON.stringify({ now: now(), aircraft }));
  });
  const server = await serve(`${url}adsb`, `${url}mlat`);
  const target = async () => (await server.targets()).at(0);
  await expect.poll(target, PATIENTLY).toMatchObject({ properties: { emergency: 'general', squawk: '7700' } });
  hasCoarse = true;
  entry.emergency = entry.squawk = undefined;
  await expect.poll(() => coarseAnswers, PATIENTLY).toBeGreaterThan(1);
  await expect.poll(target, PATIENTLY).toMatchObject({ properties: { emergency: 'none' } });
  const { properties, geometry } = await target();
  expect([properties.squawk, geometry.coordinates]).toEqual([undefined, [4, 52]]);
});

test('a bus keeps its identity when entity ids change, and leaves when full snapshots drop it', async () => {
  let snapshots = 0;
  const { url } = await localServer((_, response) => {
    const bus = (vehicle, age = 0) => ({
      id: `${snapshots}-${vehicle.label}-${vehicle.license_plate}`,
      vehicle: { vehicle, position: { latitude: 52, longitude: 4, speed: 0 }, timestamp: Math.floor(now() - age) },
    });
    const entity = [
      bus({ label: 'Bus 7' }),
      bus({ label: 'X', license_plate: 'AA' }),
      bus({ label: 'X', license_plate: 'BB' }),
      bus({ label: 'Depot' }, 2 * HOUR),
      ...(snapshots++ < 8 ? [bus({ label: 'Withdrawn' })] : []),
    ];
    response.end(JSON.stringify({ header: { gtfs_realtime_version: '2.0', timestamp: Math.floor(now()) }, entity }));
  });
  const server = await serve(`${url}#every=0.5`);
  const ids = async () => (await server.ids()).map((id) => id.split(':')[1]);
  await expect.poll(ids, PATIENTLY).toEqual(['AA', 'BB', 'Bus 7', 'Depot', 'Withdrawn']);
  await expect.poll(ids, PATIENTLY).toEqual(['AA', 'BB', 'Bus 7', 'Depot']);
});
