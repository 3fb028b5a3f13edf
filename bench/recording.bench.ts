import { COMMIT_DELAY_S, seededRandom, STEP_S } from '@datablock/core';
import { createSimulator } from '@datablock/simulator';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../apps/server/src/clock.ts';
import { loadReports } from '../apps/server/src/files/read.ts';
import { encodeRecording } from '../apps/server/src/recording/encode.ts';
import { openFiles } from '../apps/server/src/recording/open-files.ts';
import { startServer } from '../apps/server/src/testing/cli.ts';
import { connectViewer } from '../apps/server/src/testing/viewer.ts';
import { SHARED } from '../scripts/shared-folder.js';
import { bar, note, spreadOf } from './kit/measure.ts';
import { hasRealData } from './kit/scenes.ts';
import { costOfRecording, memoryAmongVessels, memoryOfLastHour, memoryOfRewind } from './recording/keeping.ts';
import { circlingLap, LAP_S, writeLaps } from './recording/laps.ts';
import { seekUnfinished, seekWorld, timeSeeks } from './recording/seeking.ts';

const DAY_S = 86_400;
/** The day is the one just past, as a live server's would be. */
const START = Math.floor(Date.now() / 3_600_000) * 3600 - DAY_S;
const WATCHED_S = 8;
const REAL_ADS_B = [
  'readsb/nevada-2023-08-29.jsonl.gz',
  'sbs/florida-2026-07-14.sbs',
  'trace/trace_full_ac671b.json',
  'tables/heathrow-2017-08-02.csv.gz',
  'tables/europe-2019-01-01.parquet',
];
const view = { lon: 5, lat: 48.5, zoom: 5, bearing: 0, width: 1920, height: 1080 };
const open = (path: string) => openFiles([path], { notice: console.error });

async function size(folder: string) {
  const simulated = () => createSimulator({ seed: 1 }).reports(START, START + 600);
  for (const name of hasRealData ? REAL_ADS_B : ['simulated traffic']) {
    const reports = hasRealData ? await loadReports([join(SHARED, 'data', name)]) : simulated();
    await writeFile(join(folder, 'size.mcap'), encodeRecording([reports]));
    bar(`bytes a report, ${name}`, statSync(join(folder, 'size.mcap')).size / reports.length, { atMost: 25 });
  }
}

async function day(folder: string) {
  const [hour, day, lap] = [join(folder, 'hour'), join(folder, 'day'), circlingLap(START, 'finished')];
  await writeLaps(hour, lap, START, 3600 / LAP_S);
  await writeLaps(day, lap, START, DAY_S / LAP_S);
  const span = { from: START + LAP_S, to: START + DAY_S - LAP_S };
  const args = ['replay', day, '--speed=0'];
  await timeSeeks({
    name: 'a day of 500 targets that report every second, replay',
    args,
    span,
    view,
    leastTargets: 450,
  });

  const heaps = [];
  for (const path of [hour, day]) {
    const [history, random] = [await open(path), seededRandom(1)];
    const times = Array.from({ length: 3 }, () => START + LAP_S + random() * (history.end - START - 2 * LAP_S));
    heaps.push((await memoryOfRewind(history, view, times)).total);
  }
  note('MB in use after three seeks in an hour', heaps[0]);
  bar('times as much in a day', heaps[1] / heaps[0], { atMost: 1.25 });
  await bystanders(day);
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

/** One viewer plays the day, while others seek, export and play at 1000x without a pause. */
async function bystanders(day: string) {
  const server = await startServer(['serve', '--history', day]);
  try {
    const [live, calm, seeker, exporter, racer] = await Promise.all(
      Array.from({ length: 5 }, () => connectViewer(server.url)),
    );
    const random = seededRandom(1);
    live.configure();
    for (const viewer of [calm, seeker, racer]) viewer.configure({ view });
    calm.send({ playback: { live: false, time: START + 3600, speed: 1 } });
    await sleep(3000);
    racer.send({ playback: { live: false, time: START, speed: 1000 } });
    const greed = setInterval(() => {
      seeker.send({ playback: { live: false, time: START + random() * DAY_S, speed: 1 } });
      exporter.send({
        reports: { tag: 1, from: START + random() * DAY_S, to: now(), skip: 0, ids: ['none'], bounds: [] },
      });
    }, 50);
    const delays = await Promise.all([live, calm].map((viewer) => delaysOf(viewer, WATCHED_S)));
    clearInterval(greed);
    for (const [i, name] of ['live', 'rewound'].entries()) {
      note(
        `ms until a ${name} viewer's update arrives, beside three who seek, export and play at 1000x`,
        delays[i].length > 0 ? spreadOf(delays[i]) : Infinity,
      );
      const inTime = delays[i].filter((ms) => ms <= 1000 * COMMIT_DELAY_S).length;
      // One step may fall on the edge of the time watched.
      bar('its updates that are late or missing', Math.max(delays[i].length, WATCHED_S / STEP_S - 1) - inTime, {
        atMost: 0,
      });
    }
    note(
      'answers that the three got',
      seeker.all('update').length + exporter.all('reports').length + racer.all('update').length,
    );
  } finally {
    await server.stop('SIGKILL');
  }
}

const PARTS: Record<string, (folder: string) => unknown> = {
  size,
  cost: costOfRecording,
  memory: () => memoryOfLastHour().then(() => memoryAmongVessels(view)),
  day,
  unfinished: (folder) => seekUnfinished(folder, view),
  world: (folder) => seekWorld(folder, view),
};

for (const name of process.env.RECORDING_PARTS?.split(',') ?? Object.keys(PARTS)) {
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  try {
    await PARTS[name](folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
