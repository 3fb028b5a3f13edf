/** A seek is timed on the built server, from the request on a real socket to the update that shows its time. */
import { seededRandom, type TimeRange, type View } from '@datablock/core';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from '../../apps/server/src/clock.ts';
import { startServer } from '../../apps/server/src/testing/cli.ts';
import { connectViewer } from '../../apps/server/src/testing/viewer.ts';
import { bar, note, spreadOf } from '../kit/measure.ts';
import { circling, circlingLap, inBlocksOf, keepWriting, LAP_S, worldLap, writeLaps } from './laps.ts';

const SEEKS = 4;
const BAR = { atMost: 500 };

interface SeekCase {
  name: string;
  args: string[];
  /** The seeks go to times in this span. */
  span: TimeRange;
  view: View;
  leastTargets: number;
  hasBar?: boolean;
  prepare?(url: string): Promise<void>;
}

export async function timeSeeks({ name, args, span, view, leastTargets, hasBar = true, prepare }: SeekCase) {
  const server = await startServer(args);
  try {
    await prepare?.(server.url);
    // Beside another viewer, one who rewinds live traffic is moved to a thread that has not yet read any history.
    const [viewer, other] = await Promise.all([connectViewer(server.url), connectViewer(server.url)]);
    other.configure({ view: { ...view, lon: -100, zoom: 12 } });
    viewer.configure({ view });
    const [random, delays] = [seededRandom(1), [] as number[]];
    const update = (time?: number) =>
      new Promise<void>((resolve, reject) => {
        void viewer.closed.then(({ reason }) => reject(new Error(`${name}: the socket closed: ${reason}`)));
        viewer.socket.on('message', function check() {
          const clock = viewer.all('update').at(-1)?.clock;
          if (!clock || clock.time !== (time ?? clock.time)) return;
          viewer.socket.off('message', check);
          resolve();
        });
      });
    await update();
    // A session sleeps after each tick, for at most this long.
    await sleep(500);
    while (delays.length < SEEKS) {
      const [time, began] = [Math.round(span.from + random() * (span.to - span.from)), performance.now()];
      viewer.send({ playback: { live: false, time, speed: 0 } });
      await update(time);
      delays.push(performance.now() - began);
      await sleep(500);
      const shown = viewer.frame()?.targets.length ?? 0;
      if (shown < leastTargets) throw new Error(`${name}: a seek showed only ${shown} targets`);
    }
    const report = (name: string, value: Parameters<typeof note>[1]) =>
      hasBar ? bar(name, value, BAR) : note(name, value);
    report(`ms for the first seek, ${name}`, delays[0]);
    report('for the next', spreadOf(delays.slice(1)));
  } finally {
    await server.stop('SIGKILL');
  }
}

/** The aircraft of these segments report every second, and every seek goes at least eight minutes into them. */
export async function seekUnfinished(folder: string, view: View): Promise<void> {
  const start = 10 * Math.floor(now() / 10) - 4 * LAP_S;
  const lap = circlingLap(start, 'unfinished');
  const [killed, growing] = [join(folder, 'killed'), join(folder, 'growing')];
  const common = { view, leastTargets: 450 };
  await writeLaps(killed, lap, start, 2, { isKilled: true });
  const span = { from: start + LAP_S, to: start + 1.5 * LAP_S };
  await timeSeeks({ ...common, name: 'killed segments, replay', args: ['replay', killed, '--speed=0'], span });
  await timeSeeks({ ...common, name: 'killed segments, --record', args: ['serve', 'push:', '--record', killed], span });

  const recent = { from: now() - 200, to: now() - 10 };
  const stop = await keepWriting(growing, lap, start + 2.5 * LAP_S);
  try {
    for (const [name, args] of Object.entries({
      replay: ['replay', growing, '--speed=0'],
      '--history': ['serve', 'push:', '--history', growing],
    }))
      await timeSeeks({ ...common, name: `a segment being written, ${name}`, args, span: recent });
  } finally {
    await stop();
  }

  const from = now() - LAP_S;
  async function prepare(url: string) {
    for (const reports of inBlocksOf(3000, [...circling(from)])) {
      const request = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(reports),
      };
      const response = await fetch(`${url}api/reports`, request);
      if (!response.ok) throw new Error(await response.text());
    }
  }
  const args = ['serve', 'push:', '--record', join(folder, 'own')];
  const pushed = { from: from + LAP_S - 100, to: from + LAP_S - 10 };
  await timeSeeks({ ...common, name: 'a segment being written, --record', args, span: pushed, prepare });
}

export async function seekWorld(folder: string, view: View): Promise<void> {
  const start = 10 * Math.floor(now() / 10) - LAP_S;
  await writeLaps(folder, worldLap(start), start, 4, { isKilled: true });
  await timeSeeks({
    name: '200,000 targets at 30,000 reports a second, killed segments, --history',
    args: ['serve', 'push:', '--history', folder],
    span: { from: start + 40, to: start + 70 },
    view,
    leastTargets: 1000,
    hasBar: false,
  });
}
