import { DEFAULT_SETTINGS, type Report } from '@datablock/core';
import { type History, MemoryHistory } from '@datablock/history';
import { expect, test } from 'vitest';
import { Player } from './player.ts';
import { PlayheadMemory } from './playhead-memory.ts';

const START = 1_700_000_000;
const MB = 2 ** 20;

/** Each target reports in turn, once in so many seconds, from where `lonOf` puts it on the equator. */
function traffic(targets: number, seconds: number, every: number, lonOf: (i: number) => number = () => 0): Report[] {
  return Array.from({ length: (targets * seconds) / every }, (_, n) => {
    const i = n % targets;
    return { id: `v${i}`, kind: 'vessel', time: START + (n * every) / targets, lat: 0, lon: lonOf(i), speed: 0 };
  });
}

/** The history counts the reports that it hands out, in batches of a hundred, and the reads that are under way. */
function counted(reports: Report[]) {
  const whole = new MemoryHistory(reports);
  const work = { reports: 0, open: 0, mostOpen: 0 };
  function* read(after: number, until: number) {
    work.mostOpen = Math.max(work.mostOpen, ++work.open);
    try {
      for (let [all] = whole.read(after, until), at = 0; at < all.length; at += 100) {
        work.reports += Math.min(100, all.length - at);
        yield all.slice(at, at + 100);
      }
    } finally {
      work.open--;
    }
  }
  const { start, end, counts, bounds } = whole;
  return { history: { start, end, counts, bounds, growing: false, read } as History, work };
}

function open(history: History, { lon = 0, ...context } = {}) {
  const player = new Player({ now: () => 0, takeTurn: async () => {}, history, ...context });
  player.settings = { ...DEFAULT_SETTINGS, view: { lon, lat: 0, zoom: 8, bearing: 0, width: 800, height: 600 } };
  return player;
}

const seek = (player: Player, second: number, speed = 0) => player.play({ live: false, time: START + second, speed });
const targetsOf = (player: Player) => [...player.traffic.tracks()].length;

test('among 20,000 vessels that report rarely, a rewind keeps only those around the view', async () => {
  const history = new MemoryHistory(traffic(20_000, 120, 60, (i) => (i % 2000 === 0 ? 90 : (i % 100) / 10)));
  for (const [lon, targets] of [
    [-90, 0],
    [90, 10],
  ]) {
    const playheadMemory = new PlayheadMemory();
    const player = open(history, { lon, playheadMemory });
    await seek(player, 119);
    expect([targetsOf(player), player.notices]).toEqual([targets, [expect.stringContaining('only around the view')]]);
    expect(playheadMemory.used).toBeLessThan(0.1 * MB);
  }
});

test('targets that have come and gone do not count as a crowd', async () => {
  const reports = traffic(6000, 600, 600).map((report) => ({ ...report, kind: 'aircraft' as const }));
  const player = open(new MemoryHistory(reports), { lon: 90 });
  await seek(player, 599.95);
  expect([targetsOf(player) >= 700, player.notices]).toEqual([true, []]);
});

test('the playheads of a thread share a limit of memory, and a viewer who is thinned is told, and recovers', async () => {
  const [history, playheadMemory] = [new MemoryHistory(traffic(300, 200, 20)), new PlayheadMemory(8 * MB)];
  const players = Array.from({ length: 6 }, () => open(history, { playheadMemory }));
  for (const player of players) {
    await seek(player, 30, 1);
    expect(playheadMemory.used).toBeLessThanOrEqual(8 * MB);
  }
  expect([targetsOf(players[0]), players[0].notices]).toEqual([300, []]);
  for (const now of [1, 2, 3]) for (const player of players) await player.advance(now, now);
  expect(playheadMemory.used).toBeLessThanOrEqual(8 * MB);
  for (const player of players) {
    expect(player.notices).toEqual([expect.stringContaining(`replays only ${targetsOf(player)} targets`)]);
    expect(targetsOf(player)).toBeGreaterThan(50);
  }
  for (const player of players.slice(1)) player.close();
  await players[0].advance(4, 4);
  expect([targetsOf(players[0]), players[0].notices]).toEqual([300, []]);
  players[0].close();
  expect(playheadMemory.used).toBe(0);
});

test('a playhead that is short of memory reads less far ahead before it leaves out a target', async () => {
  const playheadMemory = new PlayheadMemory(2 * MB);
  const player = open(new MemoryHistory(traffic(25, 400, 1)), { playheadMemory });
  await seek(player, 10, 1);
  for (let now = 0; now < 380; now += 20) {
    await player.advance(now, now);
    expect([playheadMemory.used < 1.2 * MB, targetsOf(player), player.notices]).toEqual([true, 25, []]);
    expect(player.traffic.track('v0').time).toBe(START + 10 + now);
  }
});

test('a seek in busy traffic reads little for its first picture, and rare targets follow', async () => {
  const rare = { id: 'rare', kind: 'vessel' as const, time: START + 20, lat: 0, lon: 0 };
  const { history, work } = counted([rare, ...traffic(4, 30, 1).map((fix) => ({ ...fix, time: fix.time + 570 }))]);
  // The timeline says that there are 500 reports a second.
  const spans = [];
  const read = (after, until) => (spans.push(until - after), history.read(after, until));
  const player = open({ ...history, start: START, end: START + 600, counts: Array(60).fill(5000), read });
  await seek(player, 580);
  expect([500 * spans.reduce((a, b) => a + b), targetsOf(player)]).toEqual([25_000, 4]);
  await expect.poll(async () => (await player.advance(1, 1), targetsOf(player))).toBe(5);
  expect(work.open).toBe(0);
});

const BUSY = traffic(10, 3000, 1);
const JOBS = {
  'a seek': (player) => seek(player, 600),
  'a look-back': (player) => seek(player, 2999),
  'an export': (player) => player.exportPage({ tag: 1, from: 0, to: 2e9, skip: 0, ids: ['none'], bounds: [] }),
  'reading whole tracks': (player) => player.wholeTracks(),
  'reading one whole track': (player) => player.wholeTracks('v1'),
  'playing at 1000x': async (player) => (await seek(player, 0, 1000), player.advance(100.5, 101)),
};

test.each(Object.entries(JOBS))(
  '%s takes turns of a few milliseconds, and stops when the viewer leaves',
  async (_, job) => {
    const { history, work } = counted(BUSY);
    // On this clock a report takes ten microseconds.
    const now = () => 100 + work.reports / 100_000;
    const turns = [0];
    const player = open(history, {
      now,
      async takeTurn() {
        if (turns.push(work.reports) === 10) player.close();
      },
    });
    await job(player);
    expect(turns).toHaveLength(10);
    expect(Math.max(...turns.slice(1).map((reports, i) => reports - turns[i]))).toBeLessThanOrEqual(1000);
    expect(work).toMatchObject({ reports: turns[9], open: 0 });
  },
);

test('whole tracks that two viewers wait for are read once, and whole although the first leaves', async () => {
  const { history, work } = counted(BUSY.slice(0, 12_000));
  const [first, second] = [open(history), open(history)];
  const asked = [first.wholeTracks(), second.wholeTracks()];
  first.close();
  const [, { list }] = await Promise.all(asked);
  expect([list[0].trail.times.at(-1), work.reports]).toEqual([START + 1199, 12_000]);

  const other = counted(BUSY.slice(0, 12_000)).history;
  const leaver = open(other);
  await Promise.all([leaver.wholeTracks(), leaver.close()]);
  expect((await open(other).wholeTracks()).list).toEqual(list);
});

test('however many viewers export at once, few reads are open, and a playback does not wait for them', async () => {
  const { history, work } = counted(BUSY);
  const stalled: (() => void)[] = [];
  const watcher = open(history);
  await seek(watcher, 100, 1);
  const exporters = Array.from({ length: 50 }, () =>
    open(history, { takeTurn: () => new Promise((go) => stalled.push(go)) }),
  );
  const exports = exporters.map(JOBS['an export']);
  await expect.poll(() => stalled.length).toBe(8);
  await watcher.advance(5, 5);
  expect([watcher.traffic.track('v0').time, work.mostOpen]).toEqual([START + 105, 9]);
  for (const exporter of exporters) exporter.close();
  for (const go of stalled) go();
  await Promise.all(exports);
});
