import { DEFAULT_SETTINGS, LiveTraffic, sampleFrame, seededRandom, trafficTime } from '@datablock/core';
import { BlockCutter, newBlockKey, packBlock, partOfBlock, StoredHistory } from '@datablock/history';
import { Plan } from '@datablock/proto';
import { Session } from '@datablock/session';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { LastHour } from './last-hour.ts';
import { LiveHistory } from './live-history.ts';
import { loadZstd } from './zstd.ts';

const START = 1_700_000_000;
const view = { lon: 180, lat: 0, zoom: 5, bearing: 0, width: 800, height: 600 };
const now = () => Date.now() / 1000;
const pass = (seconds) => vi.advanceTimersByTimeAsync(seconds * 1000);
const zstd = await loadZstd();

beforeEach(() => void vi.useFakeTimers({ now: START * 1000 }));
afterEach(() => void vi.useRealTimers());

/** This aircraft flies east over the antimeridian. */
function fix(i, time, since = START) {
  const lon = ((179.5 + i / 100 + (time - since) / 1000 + 180) % 360) - 180;
  return { id: `a${i}`, kind: 'aircraft', time, lat: (i % 50) / 20 - 1, lon };
}

function stored(reports) {
  const cutter = new BlockCutter();
  const blocks = [...reports.map((report) => cutter.add(report)).filter(Boolean), cutter.take()];
  return new StoredHistory(
    blocks
      .map((block) => packBlock(block))
      .map(({ bytes, summary }) => partOfBlock(summary, { key: newBlockKey(), encoding: 'plain', load: () => bytes })),
  );
}

async function watch(context, changes = {}) {
  const plan = new Plan();
  const messages = [];
  const send = (message) => (messages.push(message), message.update && plan.receive(message.update));
  const session = new Session({ now, ...context }, { send, congested: () => false });
  void session.run();
  onTestFinished(() => session.close());
  const ask = async (request, seconds = 0.3) => (session.receive(request), await pass(seconds));
  await ask({ settings: { ...DEFAULT_SETTINGS, view, maxLabels: 0, ...changes } });
  return {
    ask,
    last: (kind) => messages.findLast((message) => message[kind])[kind],
    play: (playback) => ask({ playback: { live: false, ...playback } }),
    own: (id) => (
      plan.advance(now()),
      [...plan.targets.values()].find(({ identity }) => identity.id === id).identity.own
    ),
    picture() {
      const time = plan.advance(now());
      const { targets } = sampleFrame(plan, time, view);
      return {
        time: trafficTime(plan.current.clock, time),
        targets: targets.map(({ x, y }) => [x, y]).sort((a, b) => a[1] - b[1]),
      };
    },
  };
}

test('seeking before, into and after a two-hour gap, backwards and over the antimeridian, shows what playing does', async () => {
  const random = seededRandom(1);
  const reports = [];
  for (const since of [START, START + 8100]) {
    const silences = Array.from({ length: 45 }, () => [random() * 900, random() * 200]);
    for (let second = 0; second < 900; second++)
      for (const [i, [from, length]] of silences.entries())
        if (second < from || second > from + length) reports.push(fix(i, since + second, since));
  }
  const context = { history: stored(reports), initialPlayback: { live: false, time: START, speed: 0 } };
  const [player, seeker] = [await watch(context), await watch(context)];
  const played = [];
  for (const [time, speed] of [
    [150, 30],
    [400, 30],
    [650, 30],
    [930, 30],
    [4000, 500],
    [7500, 500],
    [8400, 60],
    [8800, 30],
  ]) {
    await player.play({ speed });
    await pass((START + time - player.picture().time) / speed);
    played.push(player.picture());
  }
  expect(played.map(({ targets }) => targets.length > 30)).toEqual([true, true, true, true, false, false, true, true]);
  await player.play({ speed: 0 });
  for (const { time, targets } of played.reverse()) {
    await seeker.play({ time, speed: 0 });
    expect(seeker.picture().targets).toEqual(targets.map((place) => place.map((px) => expect.closeTo(px, -0.5))));
  }
});

test('a viewer two seconds behind live plays on evenly, with reports that arrive later than that', async () => {
  const history = new LiveHistory({ now, hour: new LastHour({ now, zstd }) });
  const feeding = setInterval(() => history.add([fix(0, now() - 4)]), 1000);
  onTestFinished(() => clearInterval(feeding));
  await pass(20);
  const viewer = await watch({ history, live: { traffic: new LiveTraffic(), sources: [] } });
  await viewer.play({ time: now() - 2, speed: 1 });
  let [[x]] = viewer.picture().targets;
  // The wait is longer than an aircraft's track outlives its last fix.
  for (let i = 0; i < 50; i++) {
    await pass(2);
    const { time, targets } = viewer.picture();
    expect(now() - time).toBeCloseTo(2, 0);
    expect(targets[0][0] - x).toBeCloseTo((2 / 1000 / 360) * 512 * 2 ** view.zoom, 1);
    x = targets[0][0];
  }
  await viewer.play({ speed: 4 });
  await pass(2);
  expect(viewer.last('status').timeline.live).toBe(true);
});

test('heavy traffic is replayed around the view, and says so', async () => {
  const reports = [];
  for (let second = 0; second < 12; second++)
    for (let i = 0; i < 2500; i++)
      reports.push({ id: `b${i}`, time: START + second, lat: 0, lon: i < 5 ? 179 : i < 8 ? 90 : 0 });
  const viewer = await watch({ history: stored(reports), initialPlayback: { live: false, time: START + 5, speed: 0 } });
  await pass(4);
  expect(viewer.last('status')).toMatchObject({ targets: 5, notices: [expect.stringContaining('around the view')] });
  await viewer.ask({ settings: { ...DEFAULT_SETTINGS, view: { ...view, lon: 90 } } }, 4);
  expect(viewer.last('status').targets).toBe(3);
});

test('in heavy traffic, a vessel that was last heard minutes before a seek follows the first picture', async () => {
  const rare = stored([{ id: 'rare', kind: 'vessel', time: START, lat: 0, lon: 179 }]);
  const counts = Array(60).fill(50_000);
  const history = { start: START, end: START + 600, growing: false, counts, read: (...span) => rare.read(...span) };
  const viewer = await watch({ history, initialPlayback: { live: false, time: START, speed: 0 } });
  await viewer.play({ time: START + 280, speed: 0 });
  expect(viewer.picture().targets).toHaveLength(0);
  await pass(3);
  expect(viewer.picture().targets).toHaveLength(1);
});

test('an export comes in bounded pages with each report once, even when thousands share a time', async () => {
  const reports = [0, 1, 2].flatMap((second) => Array.from({ length: 2500 }, (_, i) => fix(i, START + second)));
  const viewer = await watch(
    { history: stored(reports), initialPlayback: { live: false, time: START, speed: 0 } },
    { view: { ...view, lon: 0 } },
  );
  async function exported(request) {
    const all = [];
    for (let next = { from: START + 1, skip: 0 }; next; { next } = viewer.last('reports')) {
      await viewer.ask({ reports: { tag: 1, to: START + 2, ids: [], bounds: [], ...request, ...next } });
      expect(viewer.last('reports').reports.length).toBeLessThanOrEqual(2000);
      all.push(...viewer.last('reports').reports.map(({ id, time }) => `${id}@${time - START}`));
    }
    return all;
  }
  const all = await exported({});
  expect([all.length, new Set(all).size]).toEqual([5000, 5000]);
  expect(await exported({ ids: ['a7'] })).toEqual(['a7@1', 'a7@2']);
  expect(await exported({ bounds: [179.99, -90, -179.99, 90] })).toEqual(['a49@1', 'a50@1', 'a49@2', 'a50@2']);
});

test('a seek shows own fields and edits as they were then, however long before they were made', async () => {
  const reports = [];
  for (let second = 0; second < 3000; second += 5)
    reports.push({ ...fix(0, START + second), lon: 180, own: { stage: Math.floor(second / 1000) } });
  const edit = (second, value) => ({
    id: 'a0',
    time: START + second,
    edits: [{ field: 'note', value, time: START + second }],
  });
  reports.push(edit(102, 'first'), edit(1002, 'second'), edit(2902, null));
  // A server states the edits again each minute. This does so just often enough for them not to lapse.
  reports.push({ ...edit(1002, 'second'), time: START + 1500 });
  const history = stored(reports.sort((a, b) => a.time - b.time));
  const viewer = await watch({ history, initialPlayback: { live: false, time: START, speed: 0 } });
  for (const [second, own] of [
    [2600, { stage: 2, note: 'second' }],
    [101, { stage: 0 }],
    [1001, { stage: 1, note: 'first' }],
    [2903, { stage: 2 }],
    [103, { stage: 0, note: 'first' }],
  ]) {
    await viewer.play({ time: START + second, speed: 0 });
    expect(viewer.own('a0'), `at ${second} s`).toEqual(own);
  }
});
