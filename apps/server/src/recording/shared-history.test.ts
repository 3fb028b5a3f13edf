import { type History, MemoryHistory, PARTLY_DAMAGED, surveyHistory } from '@datablock/history';
import { createSimulator } from '@datablock/simulator';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { LocalBus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { PATIENTLY } from '../testing/http.ts';
import { openFiles } from './open-files.ts';
import { startHistory } from './server-history.ts';
import { openSharedHistory, shareHistory } from './shared-history.ts';
import { collect, temporaryFolder, writeSegment } from './testing/folders.ts';

const START = 1_700_000_000;
const traffic = createSimulator({ seed: 1, aircraft: 10 }).reports(START, START + 600);
const reportsIn = async (batches) =>
  (await collect(batches)).flat().sort((a, b) => a.time - b.time || a.id.localeCompare(b.id));

async function share(history: History) {
  const { port1, port2 } = new MessageChannel();
  const sharing = shareHistory(history, port1);
  onTestFinished(() => sharing.unsubscribe());
  const asked = [];
  port1.on('message', (message) => asked.push(message));
  return { shared: await openSharedHistory(port2), port: port2, sharing, asked };
}

test('a file in memory and a recording read the same through a port, with their survey', async () => {
  const path = join(temporaryFolder(), 'a.mcap');
  await writeSegment(path, traffic);
  for (const opened of [new MemoryHistory(traffic), await openFiles([path], { notice() {} })]) {
    const history = await surveyHistory(opened);
    const { shared } = await share(history);
    for (const key of ['start', 'end', 'counts', 'bounds', 'summary', 'survey', 'growing'])
      expect(shared[key], key).toEqual(history[key]);
    const span = [START + 100, START + 500, { spacing: 20 }] as const;
    const reports = await reportsIn(shared.read(...span));
    expect(reports.length).toBeGreaterThan(100);
    expect(reports).toEqual(await reportsIn(history.read(...span)));
  }
});

test("damage that a reader finds is the owner's to report", async () => {
  const [path, notices] = [join(temporaryFolder(), 'a.mcap'), []];
  const bytes = await writeSegment(path, traffic);
  writeFileSync(path, bytes.fill(0xa5, bytes.length >> 1, (bytes.length >> 1) + 20));
  const { shared } = await share(await openFiles([path], { notice: (text) => notices.push(text) }));
  expect((await reportsIn(shared.read(0, Infinity))).length).toBeGreaterThan(0.75 * traffic.length);
  await expect.poll(() => notices, PATIENTLY).toEqual([expect.stringContaining(PARTLY_DAMAGED)]);
});

test('a live report can be read as soon as it is published, and the timeline costs no message', async () => {
  const bus = new LocalBus();
  const { history } = await startHistory(bus, {}, () => undefined);
  const { shared, asked } = await share(history);
  const time = Math.round(now());
  const fix = (id, age) => ({ id, kind: 'vehicle' as const, time: time - age, lat: 1, lon: 2 });
  asked.length = 0;
  await bus.publish([fix('early', 100), fix('parked', 7200)]);
  expect([shared.start <= time - 100, shared.end >= time - 1, shared.counts[0], asked]).toEqual([true, true, 1, []]);
  expect(await reportsIn(shared.read(time - 200, time))).toEqual([fix('early', 100)]);
  expect(await reportsIn(shared.lastReports(0, time))).toContainEqual(fix('parked', 7200));

  let { mark } = await shared.arrivals(time - 200, time);
  for (const id of ['late', 'later']) {
    await bus.publish([fix(id, 50)]);
    const arrivals = await shared.arrivals(time - 200, time, mark);
    expect(await reportsIn(arrivals.batches)).toEqual([fix(id, 50)]);
    ({ mark } = arrivals);
  }
});

test('the owner loads only a little ahead of a reader, and stops when the reader does or the port closes', async () => {
  const [block] = new MemoryHistory(traffic).blocks(0, Infinity);
  const state = { loaded: 0, open: 0 };
  function* blocks() {
    state.open++;
    try {
      for (let i = 0; ; i++) yield { ...block, start: START + 1000 * i, load: () => (state.loaded++, block.load()) };
    } finally {
      state.open--;
    }
  }
  const { shared, port, sharing } = await share({ start: 0, end: 1, counts: [1], blocks } as unknown as History);
  const [first, second] = [0, 1].map(() => shared.read(0, Infinity)[Symbol.asyncIterator]());
  await Promise.all([first.next(), second.next()]);
  await first.return();
  await expect.poll(() => state.open, PATIENTLY).toBe(1);
  port.close();
  await expect.poll(() => [state.open, sharing.closed], PATIENTLY).toEqual([0, true]);
  expect(state.loaded * block.load().length).toBeLessThan(3 * 2 ** 20);
  await expect(collect({ [Symbol.asyncIterator]: () => second })).rejects.toThrow('closed');
});
