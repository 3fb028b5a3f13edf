/** What it costs a server to keep its history, and a viewer to rewind into it, measured in this process. */
import { DEFAULT_SETTINGS, type Report, seededRandom, type View } from '@datablock/core';
import { type History, MemoryHistory } from '@datablock/history';
import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LocalBus } from '../../apps/server/src/bus/bus.ts';
import { now } from '../../apps/server/src/clock.ts';
import { LastHour } from '../../apps/server/src/recording/last-hour.ts';
import { startHistory } from '../../apps/server/src/recording/server-history.ts';
import { loadZstd } from '../../apps/server/src/recording/zstd.ts';
import { Player } from '../../packages/session/src/playback/player.ts';
import { PlayheadMemory } from '../../packages/session/src/playback/playhead-memory.ts';
import { bar, heapMb, note } from '../kit/measure.ts';
import { world, WORLD } from './laps.ts';

const BATCH = 1500;
const cpuMicros = () => process.cpuUsage().user + process.cpuUsage().system;

/** Buffers are given back a moment after they are collected. */
async function settledMb(): Promise<number> {
  heapMb();
  await sleep(100);
  return heapMb();
}

/** The world's traffic is parsed and published at its real pace, with and without a history. The difference counts. */
export async function costOfRecording(folder: string): Promise<void> {
  const [warmUp, timed] = [2 * WORLD.rate, 4 * WORLD.rate];
  const reportsAt = world(now());
  const bodies = Array.from({ length: (warmUp + timed) / BATCH }, (_, i) =>
    JSON.stringify(reportsAt(i * BATCH, BATCH)),
  );
  async function feed(bus: LocalBus): Promise<number> {
    const began = now();
    let used = 0;
    for (const [i, body] of bodies.entries()) {
      if (i * BATCH === warmUp) used = cpuMicros();
      await sleep(1000 * Math.max(began + (i * BATCH) / WORLD.rate - now(), 0));
      await bus.publish(JSON.parse(body) as Report[]);
    }
    return (cpuMicros() - used) / timed;
  }
  const bus = new LocalBus();
  const bare = await feed(bus);
  const kept = await startHistory(bus, { record: folder }, console.error);
  const cost = (await feed(bus)) - bare;
  await kept.close();
  bar('processor microseconds to keep and record a report, at 30,000 a second', cost, { atMost: 3 });
  note('times what JSON.parse takes for it', cost / bare);
  const sizes = (await readdir(folder)).map((name) => statSync(join(folder, name)).size);
  note('bytes a report on disk', sizes.reduce((sum, size) => sum + size) / (warmUp + timed));
}

/** Every id is new, and a quarter of the reports are edits. The clock is simulated, and the limit is lowered to be met early. */
export async function memoryOfLastHour(): Promise<void> {
  const [rate, maxBytes] = [400, 4 * 2 ** 20];
  let time = now();
  const [before, random, heaps] = [await settledMb(), seededRandom(1), [] as number[]];
  const hour = new LastHour({ now: () => time, zstd: await loadZstd(), maxBytes });
  for (let second = 1, n = 0; second <= 3600; second++, time++) {
    hour.add(
      Array.from({ length: rate }, (): Report => {
        const id = `brief${n++}`;
        if (n % 4 === 0) return { id, time, edits: [{ field: 'note', value: `note ${n}`, time }] };
        return { id, kind: 'vehicle', time, lat: random() * 80, lon: random() * 170, speed: 0 };
      }),
    );
    if (second > 1800 && second % 225 === 0) heaps.push((await settledMb()) - before - hour.bytes / 2 ** 20);
  }
  const [earlier, later] = [Math.max(...heaps.slice(0, 4)), Math.max(...heaps.slice(4))];
  bar("MB beside the last hour's blocks, in the last quarter of an hour of ever-new ids and edits", later, {
    atMost: 70,
  });
  bar('times as much as in the quarter before', later / earlier, { atMost: 1.1 });
}

/** Returns the megabytes that a viewer holds after seeking to each of some times, and those that they are charged. */
export async function memoryOfRewind(history: History, view: View, times: number[]) {
  const [before, playheadMemory] = [await settledMb(), new PlayheadMemory()];
  const player = new Player({ now, history, playheadMemory, takeTurn: async () => {} });
  player.settings = { ...DEFAULT_SETTINGS, view };
  for (const time of times) await player.play({ live: false, time, speed: 0 });
  const total = await settledMb();
  const result = { total, mb: total - before, charged: playheadMemory.used / 2 ** 20 };
  player.close();
  return result;
}

export async function memoryAmongVessels(view: View): Promise<void> {
  const [vessels, start] = [20_000, now()];
  const history = new MemoryHistory(
    Array.from({ length: 10 * vessels }, (_, n) => {
      const i = n % vessels;
      const place = { lat: view.lat + (i % 100) / 50, lon: view.lon + Math.floor(i / 100) / 50 + n / 2e7 };
      return { id: `v${i}`, kind: 'vessel', name: `SHIP ${i}`, time: start + (60 * n) / vessels, speed: 1, ...place };
    }),
  );
  const away = await memoryOfRewind(history, { ...view, lon: view.lon - 150 }, [history.end]);
  bar('MB for a rewind among 20,000 vessels, with none in view', away.mb, { atMost: 5 });
  const { mb, charged } = await memoryOfRewind(history, view, [history.end]);
  note('with all in view', mb);
  bar('times what the viewer is charged for', mb / charged, { atMost: 1.25 });
}
