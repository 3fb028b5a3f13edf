import { cpSync } from 'node:fs';
import { Subscription } from 'rxjs';
import { expect, test } from 'vitest';
import { LocalBus } from '../bus/bus.ts';
import { loadReports } from '../files/read.ts';
import { PATIENTLY } from '../testing/http.ts';
import { LastHour } from './last-hour.ts';
import { LiveHistory } from './live-history.ts';
import { openFiles } from './open-files.ts';
import { startHistory } from './server-history.ts';
import { collect, segmentsIn, temporaryFolder } from './testing/folders.ts';
import { loadZstd } from './zstd.ts';

test('a recorder resumes on the bus after the last position that it stored, finished or not', async () => {
  const record = temporaryFolder();
  async function start(flags) {
    const subscribers = [];
    const bus = { subscribe: (from, onBatch) => (subscribers.push({ ...from, onBatch }), new Subscription()) };
    return { ...(await startHistory(bus, flags, () => undefined)), ...subscribers.at(-1) };
  }
  const first = await start({ record });
  expect(first.after).toBeUndefined();
  for (const time of [1, 2]) {
    first.onBatch({ reports: [{ id: 'a', time, lat: 1, lon: 1 }], position: `p${time}` });
    await expect.poll(() => loadReports([record]), PATIENTLY).toHaveLength(time);
  }
  const asIfKilled = temporaryFolder();
  cpSync(record, asIfKilled, { recursive: true, filter: (path) => !path.includes('.datablock-lock') });
  await first.close();
  for (const folder of [record, asIfKilled]) {
    const next = await start({ record: folder });
    await next.close();
    expect(next.after).toBe('p2');
  }
});

test('a recorder reads the segment that it is writing by its own index, and joins its blocks when it stops', async () => {
  const [record, bus, warnings] = [temporaryFolder(), new LocalBus(), []];
  const kept = await startHistory(bus, { record }, (text) => warnings.push(text));
  // Reports this old are not in the last hour.
  const reports = [1, 2].map((time) => ({ id: 'a', time, lat: 1, lon: 1, name: `N${time}` }));
  const read = async (history) => (await collect(history.read(0, 10))).flat();
  for (const count of [1, 2]) {
    await bus.publish([reports[count - 1]]);
    await expect.poll(() => read(kept.history), PATIENTLY).toEqual(reports.slice(0, count));
  }
  await kept.close();
  const finished = await openFiles([record], { notice: (text) => warnings.push(text) });
  expect([await read(finished), (await collect(finished.blocks(0, 10))).length, warnings]).toEqual([reports, 1, []]);
});

test("reports from scattered times start a new segment, so that no segment's summary grows without end", async () => {
  const [record, bus] = [temporaryFolder(), new LocalBus()];
  const kept = await startHistory(bus, { record }, () => undefined);
  await bus.publish(Array.from({ length: 50_000 }, (_, i) => ({ id: 'a', time: 100 * i })));
  await expect.poll(() => segmentsIn(record), PATIENTLY).toHaveLength(1);
  await bus.publish([{ id: 'a', time: 1 }]);
  await kept.close();
  expect(segmentsIn(record)).toHaveLength(2);
});

async function live(maxBytes?: number) {
  const clock = { time: 1e9 };
  const now = () => clock.time;
  const hour = new LastHour({ now, zstd: await loadZstd(), maxBytes });
  const history = new LiveHistory({ now, hour });
  function run(seconds: number) {
    for (const end = clock.time + seconds; clock.time < end; clock.time += 2)
      history.add([{ id: `short-lived ${clock.time}`, time: clock.time, lat: 1, lon: 2 }]);
  }
  return { clock, hour, history, run };
}

test('a live history holds the last hour, and shows its gaps', async () => {
  const { clock, history, run } = await live();
  run(4000);
  clock.time += 900;
  run(900);
  expect([history.start, history.end]).toEqual([clock.time - 3600, clock.time]);
  expect(history.counts.map((count) => (count ? '#' : '.')).join('')).toMatch(/^#{120,121}\.{58,60}#{60,61}$/);
  expect((await collect(history.read(history.start - 1, history.end))).flat()).toHaveLength(1350);
});

test('at its memory limit, the last hour evicts its oldest blocks', async () => {
  const { clock, hour, history, run } = await live(5000);
  run(3000);
  expect(hour.bytes).toBeLessThanOrEqual(5000);
  expect(history.start).toBeGreaterThan(clock.time - 2000);
  const held = (await collect(history.read(0, history.end))).flat();
  expect(held).toHaveLength((history.end - history.start) / 2);
});

test('readers who ask after every report see it at once, and do not make the recorded blocks smaller', async () => {
  const { clock, hour, history } = await live();
  const counts = [];
  hour.blocks$.subscribe(({ count }) => counts.push(count));
  for (let n = 1; n <= 20; n++) {
    history.add([{ id: `a${n}`, time: clock.time, lat: 1, lon: 2 }]);
    expect((await collect(history.read(0, clock.time))).flat()).toHaveLength(n);
  }
  hour.cut();
  expect([counts, hour.parts.length]).toEqual([[20], 1]);
});
