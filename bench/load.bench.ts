// This benchmark puts the built server under three loads, with real sockets on loopback: each alone, and then beside
// greedy callers. LOADS=world,walls picks some. RELEASE_FOLDER names a built checkout of release 1, to compare with.
import { seededRandom, type View } from '@datablock/core';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bar, note } from './kit/measure.ts';
import { beGreedy, greedyBodies } from './load/greedy.ts';
import { LoadedServer, type MetricsSample, ratio } from './load/server.ts';
import { europe, fleet, playEurope, viewAt, viewOfEurope } from './load/traffic.ts';
import { arrive, type LoadViewer, timingOf } from './load/viewer.ts';

const SECONDS = 30;
/** Viewers arrive in the first half of the warm-up, and the code is compiled in the rest. */
const WARM_UP_S = 12;
/** The world runs for `seconds` before it is measured, which fills its trails. */
const WORLD = { targets: 200_000, reportsASecond: 30_000, seconds: Number(process.env.WORLD_SECONDS ?? 80) };
const bodies = greedyBodies();

function tell(viewers: LoadViewer[], samples: MetricsSample[]): void {
  const { updates, percentOnTime, msToSpare, leastRate } = timingOf(viewers, samples);
  bar(`updates on time, % of ${updates}`, percentOnTime, { atLeast: 99 });
  bar('updates a second, to the viewer with the fewest', leastRate, { atLeast: 0.9 });
  bar("ms of the event loop's delay, 99th percentile", 1000 * samples[1].nodejs_eventloop_lag_p99_seconds, {
    atMost: 50,
  });
  note('ms to spare at the 99th percentile', msToSpare);
  note('server CPU, in cores', ratio(samples, 'process_cpu_seconds_total'));
  note('steps a second', ratio(samples, 'step_seconds_count'));
  note('ms a step', 1000 * ratio(samples, 'step_seconds_sum', 'step_seconds_count'));
  note('kB a second to all viewers', ratio(samples, 'sent_bytes_total') / 1000);
}

/** The greedy callers arrive while the others are being measured, since the first blow is the hardest to parry. */
async function besideGreedy(server: LoadedServer, viewers: LoadViewer[], view: View): Promise<void> {
  console.log('  beside the greedy callers');
  const [samples, given] = await Promise.all([
    server.watch(SECONDS),
    beGreedy(server.url, view, bodies, AbortSignal.timeout(1000 * SECONDS)),
  ]);
  tell(viewers, samples);
  note('most seconds by which the feed was behind', server.behind);
  note('most MB resident', server.memory.peakMb);
  console.log(
    `     the greedy got ${given.updates} updates, ${given.pushes} pushes and ${given.readings} lists of targets`,
  );
}

async function settle(server: LoadedServer, views: View[]): Promise<LoadViewer[]> {
  const [viewers] = await Promise.all([arrive(server.url, views, WARM_UP_S / 2), sleep(1000 * WARM_UP_S)]);
  return viewers;
}

async function world(): Promise<void> {
  console.log('The world: 200,000 simulated targets, 30,000 reports a second, recorded, and 10 viewers on regions');
  const folder = mkdtempSync(join(tmpdir(), 'datablock-load-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const server = await LoadedServer.start(['--record', folder]);
  server.startFeed(fleet(WORLD.targets, WORLD.reportsASecond));
  note(
    'server CPU with no viewers, in cores',
    ratio(await sleep(8000).then(() => server.watch(WORLD.seconds - WARM_UP_S - 8)), 'process_cpu_seconds_total'),
  );
  const random = seededRandom(8);
  const views = Array.from({ length: 10 }, (_, i) => viewAt(32 * i - 144, 80 * random() - 40, 5));
  const viewers = await settle(server, views);
  const samples = await server.watch(SECONDS);
  tell(viewers, samples);
  const { sent } = server;
  bar('most seconds by which the feed was behind', server.behind, { atMost: 1 });
  while (server.sent === sent) await sleep(10);
  const { targets, reports_total: tracked } = await server.sample();
  bar('targets', targets, { atLeast: WORLD.targets });
  bar(`reports dropped, of ${sent}`, sent - Math.min(sent, server.accepted, tracked), { atMost: 0 });
  bar('most MB resident', server.memory.peakMb, { atMost: 1.5e9 / 2 ** 20 });
  await besideGreedy(server, viewers, views[5]);
  await server.stop();
}

async function overEurope(views: View[], pans: boolean, bin?: string) {
  const server = await LoadedServer.start([], bin);
  server.startFeed(await playEurope(server));
  const [viewers, random] = [await arrive(server.url, views, WARM_UP_S / 2), seededRandom(3)];
  for (const viewer of pans ? viewers : []) void viewer.pan(random);
  await sleep((1000 * WARM_UP_S) / 2);
  return { server, viewers, samples: await server.watch(SECONDS) };
}

async function panning(): Promise<void> {
  console.log(`100 viewers, each panning over ${europe.name}`);
  const random = seededRandom(8);
  const views = Array.from({ length: 100 }, () => viewOfEurope(random));
  const { server, viewers, samples } = await overEurope(views, true);
  tell(viewers, samples);
  note('most MB resident', server.memory.peakMb);
  await besideGreedy(server, viewers, views[0]);
  await server.stop();

  const release = process.env.RELEASE_FOLDER;
  if (!release) return console.log('  There is no RELEASE_FOLDER, so the CPU is not compared with that of release 1.');
  console.log('  release 1, with its own labels');
  const peer = await overEurope(views, true, join(release, 'bin/datablock.js'));
  await peer.server.stop();
  const [ours, theirs] = [samples, peer.samples].map((each) => ratio(each, 'process_cpu_seconds_total'));
  note('updates on time, %', timingOf(peer.viewers, peer.samples).percentOnTime);
  note('server CPU, in cores', theirs);
  bar("today's CPU over release 1's", ours / theirs, { atMost: 1 });
}

async function walls(): Promise<void> {
  console.log(`1,000 wall displays on 10 views of ${europe.name}`);
  const random = seededRandom(8);
  const views = Array.from({ length: 10 }, () => viewOfEurope(random));
  const { server, viewers, samples } = await overEurope(
    Array.from({ length: 1000 }, (_, i) => views[i % 10]),
    false,
  );
  tell(viewers, samples);
  note('most MB resident', server.memory.peakMb);
  await besideGreedy(server, viewers, views[0]);
  await server.stop();
}

const picked = process.env.LOADS?.split(',');
for (const [name, load] of Object.entries({ world, panning, walls })) {
  if (picked && !picked.includes(name)) continue;
  // A feed waits for its answers, so a server that hung would hold the benchmark for ever.
  const deadline = setTimeout(() => process.exit(1), 1000 * (WORLD.seconds + 180));
  await load();
  clearTimeout(deadline);
}
