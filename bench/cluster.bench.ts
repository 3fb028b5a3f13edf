// This benchmark finds how many panning viewers one server on NATS carries, and then two, each held to one core. The
// viewers and NATS run on the servers' cores, so that each server loses the same share to them in both cases.
import { seededRandom } from '@datablock/core';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnNats } from '../apps/server/src/testing/nats-process.ts';
import { bar, note } from './kit/measure.ts';
import { LoadedServer, pinToCores } from './load/server.ts';
import { playEurope, viewOfEurope } from './load/traffic.ts';
import { arrive, type LoadViewer, timingOf } from './load/viewer.ts';

/** Each server gets `step` more viewers in each round, who arrive and settle before they are measured. */
const ROUNDS = { first: 60, step: 20, most: 600, arrivingS: 4, settlingS: 3, measuredS: 8 };

/** Returns the most viewers in all of whom 99% of updates were on time. */
async function capacityOf(cores: number[]): Promise<number> {
  pinToCores(process.pid, cores.join());
  const nats = await spawnNats();
  process.once('exit', () => void nats.remove());
  const servers: LoadedServer[] = [];
  for (const core of cores) {
    pinToCores(process.pid, String(core));
    servers.push(await LoadedServer.start(['--nats', `nats://127.0.0.1:${nats.port()}`]));
  }
  pinToCores(process.pid, cores.join());
  servers[0].startFeed(await playEurope(servers[0]));

  const [random, viewers] = [seededRandom(8), [] as LoadViewer[]];
  let carried = 0;
  for (let count = ROUNDS.first; viewers.length < ROUNDS.most * cores.length; count = ROUNDS.step) {
    const views = () => Array.from({ length: count }, () => viewOfEurope(random));
    const arrived = await Promise.all(
      servers.map(({ url }) => arrive(url, views(), (ROUNDS.arrivingS * count) / ROUNDS.step)),
    );
    for (const viewer of arrived.flat()) void viewer.pan(random);
    viewers.push(...arrived.flat());
    await sleep(1000 * ROUNDS.settlingS);
    const { percentOnTime, leastRate } = timingOf(viewers, await servers[0].watch(ROUNDS.measuredS));
    note(`% on time with ${viewers.length} viewers on ${cores.length}`, percentOnTime);
    if (percentOnTime < 99 || leastRate < 0.9) break;
    carried = viewers.length;
  }
  await Promise.all(servers.map((server) => server.stop()));
  await nats.remove();
  return carried;
}

// A server that hung would hold the benchmark for ever.
setTimeout(() => process.exit(1), 20 * 60_000).unref();
const [one, two] = [await capacityOf([0]), await capacityOf([0, 1])];
note('viewers of one server', one);
note('viewers of two servers', two);
bar('two over one', one > 0 ? two / one : 0, { atLeast: 2 });
