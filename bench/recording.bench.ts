import { COMMIT_DELAY_S, DEFAULT_SETTINGS, seededRandom, STEP_S } from '@datablock/core';
import type { History } from '@datablock/history';
import { Session } from '@datablock/session';
import { createSimulator } from '@datablock/simulator';
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadReports } from '../apps/server/src/files/read.ts';
import { encodeRecording } from '../apps/server/src/recording/encode.ts';
import { LastHour } from '../apps/server/src/recording/last-hour.ts';
import { openFiles } from '../apps/server/src/recording/open-files.ts';
import { loadZstd } from '../apps/server/src/recording/zstd.ts';
import { startServer } from '../apps/server/src/testing/cli.ts';
import { connectViewer } from '../apps/server/src/testing/viewer.ts';
import { SHARED } from '../scripts/shared-folder.js';
import { bar, heapMb, note, peakMb, spreadOf } from './kit/measure.ts';
import { hasRealData } from './kit/scenes.ts';
import { writeCircling } from './recording/circling.ts';

const DAY_S = 86_400;
/** The day is the one just past, as a live server's would be. */
const START = Math.floor(Date.now() / 3_600_000) * 3600 - DAY_S;
const WATCHED_S = 20;
const REAL_ADS_B = [
  'readsb/nevada-2023-08-29.jsonl.gz',
  'sbs/florida-2026-07-14.sbs',
  'trace/trace_full_ac671b.json',
  'tables/heathrow-2017-08-02.csv.gz',
  'tables/europe-2019-01-01.parquet',
];
const view = { lon: 5, lat: 48.5, zoom: 5, bearing: 0, width: 1920, height: 1080 };
const now = () => Date.now() / 1000;
const open = (path: string) => openFiles([path], { notice: console.error });

/** A cost is measured in wall-clock and in processor milliseconds. The second says more on a busy machine. */
async function cost(work: () => unknown) {
  const [began, used] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(used);
  return { ms: performance.now() - began, cpuMs: (user + system) / 1000 };
}

/** The viewer has already had its first update. `seek` resolves when the picture of that time is planned. */
async function watch(history: History) {
  let drawn: () => void;
  let wanted = history.start;
  const session = new Session(
    { now, history, initialPlayback: { live: false, time: wanted, speed: 0 } },
    {
      congested: () => false,
      send: (message) => 'update' in message && message.update?.clock.time === wanted && drawn(),
    },
  );
  const picture = () => new Promise<void>((resolve) => (drawn = resolve));
  void session.run();
  session.receive({ settings: { ...DEFAULT_SETTINGS, view } });
  await picture();
  return {
    seek: (time: number) => (
      session.receive({ playback: { live: false, time: (wanted = time), speed: 0 } }),
      picture()
    ),
    close: () => session.close(),
  };
}

async function size(folder: string) {
  const simulated = () => createSimulator({ seed: 1 }).reports(START, START + 600);
  for (const name of hasRealData ? REAL_ADS_B : ['simulated traffic']) {
    const reports = hasRealData ? await loadReports([join(SHARED, 'data', name)]) : simulated();
    await writeFile(join(folder, 'size.mcap'), encodeRecording([reports]));
    bar(`bytes a report, ${name}`, statSync(join(folder, 'size.mcap')).size / reports.length, { atMost: 25 });
  }
}

async function seeks(folder: string) {
  const hour = join(folder, 'hour');
  await writeCircling(hour, START, 3600);
  const heaps = [];
  for (const path of [hour, join(folder, 'day')]) {
    const history = await open(path);
    const viewer = await watch(history);
    const random = seededRandom(1);
    const costs = [];
    while (costs.length < 12) {
      // A session sleeps after each step, for at most this long.
      await sleep(500);
      costs.push(await cost(() => viewer.seek(Math.round(START + random() * (history.end - START)))));
    }
    // Buffers are given back a moment after they are collected.
    heapMb();
    await sleep(500);
    heaps.push(heapMb());
    viewer.close();
    if (path === hour) continue;
    const name = 'ms to a picture after a seek, in a simulated day of 500 targets that report every second';
    bar(name, spreadOf(costs.map(({ ms }) => ms)), { atMost: 500 });
    note('of the processor', spreadOf(costs.map(({ cpuMs }) => cpuMs)));
  }
  note('MB in use after 12 seeks in an hour', heaps[0]);
  bar('times as much in a day', heaps[1] / heaps[0], { atMost: 1.25 });
}

/** A step's latency runs from its start to its update's arrival, and is late beyond the commit delay. */
async function delaysOf(viewer: Awaited<ReturnType<typeof connectViewer>>, seconds: number): Promise<number[]> {
  const delays: number[] = [];
  let last = viewer.all('update').at(-1);
  const take = () => {
    const update = viewer.all('update').at(-1);
    if (update && update !== last) delays.push(1000 * (now() - update.commit + COMMIT_DELAY_S));
    last = update;
  };
  viewer.socket.on('message', take);
  await sleep(1000 * seconds);
  viewer.socket.off('message', take);
  return delays;
}

/** The built server shows simulated traffic to one viewer, while another plays the day. */
async function bystander(folder: string) {
  const server = await startServer(['serve', '--history', join(folder, 'day')]);
  try {
    const [live, fast] = [await connectViewer(server.url), await connectViewer(server.url)];
    live.configure();
    await sleep(3000);
    note("ms until a live viewer's update arrives", spreadOf(await delaysOf(live, WATCHED_S / 2)));
    fast.configure({ view });
    fast.send({ playback: { live: false, time: START + 3600, speed: 120 } });
    const [beside, own] = await Promise.all([
      delaysOf(live, WATCHED_S),
      sleep(3000).then(() => delaysOf(fast, WATCHED_S - 3)),
    ]);
    note('beside a viewer who seeks and plays the day at 120x', spreadOf(beside));
    const inTime = beside.filter((ms) => ms <= 1000 * COMMIT_DELAY_S).length;
    // One step may fall on the edge of the time watched.
    bar('its updates that are late or missing', Math.max(beside.length, WATCHED_S / STEP_S - 1) - inTime, {
      atMost: 0,
    });
    note("ms until the fast viewer's own update arrives", spreadOf(own));
    note('targets that it shows', fast.frame()?.targets.length ?? 0);
  } finally {
    await server.stop();
  }
}

async function flood() {
  let time = START;
  const hour = new LastHour({ now: () => time, zstd: await loadZstd() });
  const [before, random, costs] = [heapMb(), seededRandom(1), [] as number[]];
  for (let n = 0; n < 1e6; time += 0.1) {
    const reports = Array.from({ length: 2000 }, () => ({
      id: `brief${n++}`,
      time,
      lat: random() * 80,
      lon: random() * 170,
    }));
    costs.push((await cost(() => hour.add(reports))).cpuMs);
  }
  note('processor ms to keep 2,000 reports, of a million short-lived ids at 20,000 a second', spreadOf(costs));
  note('MB that they take', heapMb() - before);
  note('of which count against the limit', hour.bytes / 2 ** 20);
}

function foreign(folder: string) {
  const [path, rows] = [join(folder, 'foreign.csv'), 5_000_000];
  writeFileSync(path, 'time,id,lat,lon,altitude_m,name\n');
  for (let first = 0; first < rows; first += 100_000) {
    const lines = Array.from({ length: 100_000 }, (_, k) => {
      // A stride that shares no factor with the count visits every row once, out of order.
      const n = ((first + k) * 1_234_567) % rows;
      const [i, seconds] = [n % 500, n / 100];
      const [lat, lon] = [43 + (i % 20) * 0.55 + 0.6 * Math.sin(seconds / 300 + i), -8 + i / 20];
      return `${START + seconds},a${i},${lat.toFixed(5)},${lon.toFixed(5)},${9000 + i},SIM${i}\n`;
    });
    appendFileSync(path, lines.join(''));
  }
  // The file is read in a separate process, so that the peak of memory is this file's alone.
  const { ms, cpuMs, mb } = JSON.parse(String(execFileSync(process.execPath, [process.argv[1], path])));
  bar('seconds to the first picture of five million shuffled rows of CSV', ms / 1000, { atMost: 60 });
  note('of the processor', cpuMs / 1000);
  bar('MB at the peak', mb, { atMost: 500 });
}

if (process.argv[2]) {
  const spent = await cost(async () => (await watch(await open(process.argv[2]))).close());
  console.log(JSON.stringify({ ...spent, mb: peakMb() }));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  try {
    await writeCircling(join(folder, 'day'), START, DAY_S);
    for (const part of [size, flood, seeks, bystander, foreign]) await part(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
