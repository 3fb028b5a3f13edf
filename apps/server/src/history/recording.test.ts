import { seededRandom } from '@datablock/core';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { loadReports } from '../files/read.ts';
import { runCli, startServer } from '../testing/cli.ts';
import { getJson, PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';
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
  async function killRepeatedly(folder: string) {
    const due = [];
    for (let life = 0; life < 5; life++) {
      const before = contentsOf(folder);
      const server = await serve('--record', folder);
      const pushed = [];
      do {
        const id = `${life}-${pushed.length}`;
        await server.push(id);
        pushed.push({ id, at: Date.now() });
        await sleep(random() * 40);
      } while (Date.now() < pushed[0].at + 2100 || random() > 0.06);
      const killedAt = Date.now();
      await server.stop('SIGKILL');
      due.push(...pushed.filter(({ at }) => at < killedAt - 2000).map(({ id }) => id));
      const ids = await idsIn(folder);
      expect(ids).toEqual(expect.arrayContaining(due));
      expect(new Set(ids).size).toBe(ids.length);
      expect(contentsOf(folder)).toEqual(expect.arrayContaining(before));
    }
  }
  await Promise.all([1, 2, 3, 4].map(() => killRepeatedly(temporaryFolder())));
}, 240_000);

test('SIGTERM and Ctrl-C lose nothing, and a restart rewinds into what was recorded before', async () => {
  const folder = temporaryFolder();
  const time = Math.round(Date.now() / 1000) - 7200;
  const first = await serve('--record', folder);
  await first.push('old', { time });
  await recorded(folder).toEqual(['old']);
  await first.push('last');
  expect(await first.stop('SIGTERM')).toBe(0);

  const second = await serve('--record', folder);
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

test("a lock left with a reused process id is taken, a living recorder's is not, and --history follows it", async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, '.datablock-lock-1'), `${process.pid}\nanother container\n`);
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
});

test('a folder that is swapped for a file stops the recording loudly, until it is back', async () => {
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
});

test.skipIf(spawnSync('prlimit').error)(
  'writes that fail halfway are told, and made again once they can be',
  async () => {
    const folder = temporaryFolder();
    const server = await serve('--record', folder);
    await server.push('before');
    await recorded(folder).toEqual(['before']);
    const pid = readFileSync(join(folder, '.datablock-lock-1'), 'utf8').split('\n')[0];
    const limit = (bytes) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`]);
    limit(300);
    await server.push('during');
    await expect.poll(server.notices, PATIENTLY).toEqual([expect.stringContaining('Recording has stopped')]);
    await server.push('still');
    limit('unlimited');
    await expect.poll(server.notices, PATIENTLY).toEqual([]);
    await server.stop();
    expect(await idsIn(folder)).toEqual(['before', 'during', 'still']);
  },
);

test('--keep deletes only expired segments of our own', async () => {
  const folder = temporaryFolder();
  const [own, converted, impostor] = ['2020-01-01T00-00-00.000Z.mcap', 'kept.mcap', '2020-01-02T00-00-00.000Z.mcap'];
  for (const name of [own, converted]) await writeSegment(join(folder, name), [{ id: 'a', time: 1, lat: 1, lon: 1 }]);
  writeFileSync(join(folder, impostor), 'notes');
  for (const name of segmentsIn(folder)) utimesSync(join(folder, name), 1, 1);
  const server = await serve('--record', folder, '--keep', '3s');
  await server.push('brief');
  await recorded(folder).toEqual(['a', 'brief']);
  await expect.poll(() => segmentsIn(folder), PATIENTLY).toEqual([impostor, converted]);
});
