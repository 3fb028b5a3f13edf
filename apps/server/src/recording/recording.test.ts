import { seededRandom } from '@datablock/core';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync, utimesSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { loadReports } from '../files/read.ts';
import { runCli, startServer } from '../testing/cli.ts';
import { getJson, PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';
import { openFiles } from './open-files.ts';
import { segmentStartMs } from './segment-file.ts';
import { startBareRecorder } from './testing/bare-recorder.ts';
import { segmentsIn, temporaryFolder, writeSegment } from './testing/folders.ts';

const view = { lon: 8, lat: 50, zoom: 6, bearing: 0, width: 800, height: 600 };

async function serve(...flags: string[]) {
  const server = await startServer(['serve', 'push:', ...flags]);
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  async function push(id: string, more = {}) {
    const [headers, body] = [{ 'content-type': 'application/json' }, JSON.stringify({ id, lat: 50, lon: 8, ...more })];
    expect((await fetch(`${server.url}api/reports`, { method: 'POST', headers, body })).ok).toBe(true);
  }
  return { ...server, push, notices: async () => (await getJson(`${server.url}healthz`)).notices };
}

const idsIn = async (folder: string) => (await loadReports([folder])).map(({ id }) => id);
const recorded = (folder: string) => expect.poll(() => idsIn(folder), PATIENTLY);
const contentsOf = (folder: string) => segmentsIn(folder).map((name) => [name, readFileSync(join(folder, name))]);

test('20 kills at random moments lose no report older than two seconds, and overwrite nothing', async () => {
  const random = seededRandom(1);
  /** Each run returns the ids of the reports that were older than two seconds at the kill. */
  async function feedAndKill(server, life: number) {
    const pushed = [];
    const lifeMs = 2000 + 1000 * random();
    do {
      const id = `${life}-${pushed.length}`;
      await server.push(id);
      pushed.push({ id, at: Date.now() });
      await sleep(random() * 200);
    } while (Date.now() <= pushed[0].at + lifeMs);
    const killedAt = Date.now();
    await server.stop('SIGKILL');
    return pushed.filter(({ at }) => at < killedAt - 2000).map(({ id }) => id);
  }

  const recordings = Array.from({ length: 10 }, (_, i) => ({
    folder: temporaryFolder(),
    start: i < 2 ? (folder) => serve('--record', folder) : startBareRecorder,
    due: [],
  }));
  // A recorder in another container leaves a lock file whose process id is in use here.
  writeFileSync(join(recordings[9].folder, '.datablock-lock-1'), `${process.pid}\nanother container\n`);
  for (const life of [1, 2]) {
    const before = recordings.map(({ folder }) => contentsOf(folder));
    // All recorders start before any is timed, since starting one would starve the others.
    const servers = await Promise.all(recordings.map(({ folder, start }) => start(folder)));
    const older = await Promise.all(servers.map((server) => feedAndKill(server, life)));
    for (const [i, { folder, due }] of recordings.entries()) {
      due.push(...older[i]);
      const ids = await idsIn(folder);
      expect(ids).toEqual(expect.arrayContaining(due));
      expect(new Set(ids).size).toBe(ids.length);
      expect(contentsOf(folder)).toEqual(expect.arrayContaining(before[i]));
    }
  }
});

test('SIGTERM and Ctrl-C lose nothing, and a restart rewinds into what was recorded before', async () => {
  const folder = temporaryFolder();
  const time = Math.round(Date.now() / 1000) - 7200;
  const first = await serve('--record', folder);
  await first.push('old', { time });
  await recorded(folder).toEqual(['old']);
  await first.push('last');
  expect(await first.stop('SIGTERM')).toBe(0);

  const second = await serve('--record', folder, '--keep', '1h');
  const viewer = await connectViewer(second.url);
  viewer.configure({ view });
  viewer.send({ playback: { live: false, time, speed: 0 } });
  await expect.poll(() => viewer.frame(), PATIENTLY).toMatchObject({ t: time, targets: [{ id: 'old' }] });
  await second.push('later');
  expect(await second.stop('SIGINT')).toBe(0);
  const notices = [];
  const reports = await loadReports([folder], { notice: (text) => notices.push(text) });
  expect([reports.map(({ id }) => id), notices]).toEqual([['old', 'last', 'later'], []]);
  expect(readdirSync(folder)).toEqual(segmentsIn(folder));
});

test('a second recorder is refused, while --history and a replay follow the folder as it is written', async () => {
  const folder = temporaryFolder();
  const [recorder, reader] = await Promise.all([serve('--record', folder), serve('--history', folder)]);
  const refused = await runCli(['serve', 'push:', '--port=0', '--record', folder]);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('another datablock is recording') });

  const viewer = await connectViewer(reader.url);
  const time = Math.round(Date.now() / 1000) - 5;
  await Promise.all([recorder.push('both', { time }), reader.push('both', { time })]);
  await recorder.push('recorded', { time });
  const exported = () => {
    viewer.send({ reports: { tag: 1, from: time, to: time, skip: 0, ids: [], bounds: [] } });
    return viewer.all('reports').at(-1)?.reports;
  };
  await expect.poll(exported, { ...PATIENTLY, interval: 250 }).toMatchObject([{ id: 'both' }, { id: 'recorded' }]);

  await recorded(folder).toHaveLength(2);
  const replayed = await openFiles([folder], { follow: true, notice() {} });
  await recorder.push('later', { time: time + 1 });
  await expect.poll(() => replayed.end, PATIENTLY).toBe(time + 1);
});

test('a folder that is gone, and writes that fail halfway, stop the recording loudly until it can resume', async () => {
  const folder = join(temporaryFolder(), 'recording');
  const server = await serve('--record', folder);
  const viewer = await connectViewer(server.url);
  await server.push('before');
  await recorded(folder).toEqual(['before']);
  renameSync(folder, `${folder}-away`);
  writeFileSync(folder, '');
  await server.push('during');
  const notices = ['Recording has stopped: it is not a folder.'];
  await expect.poll(server.notices, PATIENTLY).toEqual(notices);
  await expect.poll(viewer.status, PATIENTLY).toMatchObject({ notices, targets: 2 });
  expect(server.output.stderr).toContain('recording has stopped');
  rmSync(folder);
  renameSync(`${folder}-away`, folder);
  await recorded(folder).toEqual(['before', 'during']);
  await expect.poll(server.notices, PATIENTLY).toEqual([]);

  // Only Linux can limit the files of a process that is running.
  if (spawnSync('prlimit').error) return;
  const limit = (bytes) => execFileSync('prlimit', [`--pid=${server.child.pid}`, `--fsize=${bytes}:`]);
  limit(300);
  await server.push('full');
  await expect.poll(server.notices, PATIENTLY).toEqual([expect.stringContaining('Recording has stopped')]);
  await server.push('still');
  limit('unlimited');
  await expect.poll(server.notices, PATIENTLY).toEqual([]);
  await server.stop();
  expect(await idsIn(folder)).toEqual(['before', 'during', 'full', 'still']);
});

test('retention by --keep deletes only expired segments of our own', async () => {
  const folder = temporaryFolder();
  const [own, converted, impostor] = ['2020-01-01T00-00-00.000Z.mcap', 'kept.mcap', '2020-01-02T00-00-00.000Z.mcap'];
  for (const name of [own, converted]) await writeSegment(join(folder, name), [{ id: 'a', time: 1, lat: 1, lon: 1 }]);
  writeFileSync(join(folder, impostor), 'notes');
  for (const name of segmentsIn(folder)) utimesSync(join(folder, name), 1, 1);
  // The new segment may come and go between two looks at the folder.
  const [touched, began] = [new Set<string>(), Date.now()];
  const watcher = watch(folder, (_, name) => touched.add(name));
  onTestFinished(() => watcher.close());
  const server = await serve('--record', folder, '--keep', '1s');
  await server.push('brief');
  await expect.poll(() => [...touched].some((name) => segmentStartMs(name) > began), PATIENTLY).toBe(true);
  await expect.poll(() => segmentsIn(folder), PATIENTLY).toEqual([impostor, converted]);
});
