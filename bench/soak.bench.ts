// For an hour, a recording server gets ever-new ids and edits, while viewers come, rewind and go. MINUTES sets the time.
import { DEFAULT_SETTINGS, ROOMY_LABELS, seededRandom } from '@datablock/core';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../apps/server/src/clock.ts';
import { connectViewer } from '../apps/server/src/testing/viewer.ts';
import { bar, mean, note } from './kit/measure.ts';
import { LoadedServer } from './load/server.ts';
import { viewAt } from './load/traffic.ts';

const MINUTES = Number(process.env.MINUTES ?? 60);
const A_SECOND = { ids: 2000, edits: 10 };
/** An aircraft is dropped after 70 s of silence, so one whose only report is this old lasts ten seconds. */
const AGE_S = 60;
/** So many viewers are there at a time, each for about so many seconds. */
const VIEWERS = { count: 4, seconds: 8 };
const SAMPLE_S = 5;

const folder = mkdtempSync(join(tmpdir(), 'datablock-soak-'));
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
writeFileSync(join(folder, 'profile.json'), JSON.stringify({ version: 1, fields: { note: { editable: true } } }));
const server = await LoadedServer.start([
  '--record',
  join(folder, 'recording'),
  '--profile',
  join(folder, 'profile.json'),
]);
const [random, end] = [seededRandom(4), now() + 60 * MINUTES];
const counts = { ids: 0, edits: 0, viewers: 0 };
// A server that hung would hold the benchmark for ever.
setTimeout(() => process.exit(1), 60_000 * (MINUTES + 3)).unref();

server.startFeed((from, to) =>
  Array.from({ length: Math.round((to - from) * A_SECOND.ids) }, () => {
    const [id, lon, lat] = [`c${counts.ids++}`, 360 * random() - 180, 120 * random() - 60];
    return JSON.stringify({ id, name: id.toUpperCase(), kind: 'aircraft', time: to - AGE_S, lon, lat });
  }),
);

async function edit(): Promise<void> {
  const body = JSON.stringify({ note: `note ${counts.edits}` });
  const response = await fetch(`${server.url}api/targets/c${server.accepted - 1}`, { method: 'PATCH', body });
  await response.text();
  if (response.ok) counts.edits++;
  await sleep(1000 / A_SECOND.edits);
}

async function visit(): Promise<void> {
  const viewer = await connectViewer(server.url);
  const view = viewAt(300 * random() - 150, 80 * random() - 40, 5 + random());
  viewer.configure({ ...DEFAULT_SETTINGS, ...ROOMY_LABELS, view, selected: `c${server.accepted - 1}` });
  viewer.send({ search: { text: `c${counts.viewers}` } });
  if (++counts.viewers % 10 === 0)
    viewer.send({ playback: { live: false, time: now() - AGE_S - 600 * random(), speed: 1 } });
  await sleep(2000 * VIEWERS.seconds * random());
  viewer.close();
}

const megabytes: number[] = [];
async function sample(): Promise<void> {
  await sleep(1000 * SAMPLE_S);
  megabytes.push(server.memory.mb);
}

async function repeat(work: () => Promise<void>): Promise<void> {
  while (now() < end) await work();
}
await Promise.all([edit, sample, ...new Array<typeof visit>(VIEWERS.count).fill(visit)].map(repeat));
await server.stop();

const sixths = Array.from({ length: 6 }, (_, i) =>
  mean(megabytes.slice((i * megabytes.length) / 6, ((i + 1) * megabytes.length) / 6)),
);
console.log(`${MINUTES} minutes: ${server.accepted} ids, ${counts.edits} edits and ${counts.viewers} viewers`);
sixths.forEach((mb, i) => note(`MB resident in sixth ${i + 1}`, mb));
bar('memory in the last sixth, over the one before', sixths[5] / sixths[4], { atMost: 1.03 });
