import { COMMIT_DELAY_S, DEFAULT_SETTINGS, LiveTraffic, sampleFrame, STEP_S, trafficTime } from '@datablock/core';
import { MemoryHistory, surveyHistory } from '@datablock/history';
import { Plan } from '@datablock/proto';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { flights, START } from '../../history/src/testing/flights.ts';
import { Planner } from './planner/planner.ts';
import { initialPlayback } from './playback/player.ts';
import { Session } from './session.ts';

const view = { lon: 8, lat: 50, zoom: 6, bearing: 0, width: 1280, height: 800 };
const settings = { ...DEFAULT_SETTINGS, view };
const history = new MemoryHistory(flights());
const now = () => Date.now() / 1000;
const pass = (seconds) => vi.advanceTimersByTimeAsync(seconds * 1000);

beforeEach(() => void vi.useFakeTimers({ now: (START + 600) * 1000 }));
afterEach(() => void vi.useRealTimers());

async function watch(stage) {
  const plan = new Plan();
  const messages = [];
  const link = {
    full: false,
    congested: () => link.full,
    send(message) {
      messages.push({ ...message, sent: now() });
      if (message.update) plan.receive(message.update);
    },
  };
  const session = new Session({ now, ...stage }, link);
  const running = session.run();
  onTestFinished(() => session.close());
  const ask = async (...requests) => (requests.forEach((request) => session.receive(request)), await pass(0.1));
  await ask({ settings });
  return {
    session,
    running,
    link,
    messages,
    ask,
    all: (kind) => messages.flatMap((message) => message[kind] ?? []),
    play: (playback) => ask({ playback: { live: false, speed: 1, ...playback } }),
    /** Seconds into the recording, as drawn. */
    elapsed() {
      const time = plan.advance(now());
      return trafficTime(plan.current.clock, time) - START;
    },
    targets: () => sampleFrame(plan, plan.advance(now()), view).targets,
  };
}

const replay = async (flags = {}) =>
  watch({ history, initialPlayback: await initialPlayback(history, { speed: 1, ...flags }) });

describe('a replay', () => {
  test('greets first, and opens on a picture with traffic in it', async () => {
    const viewer = await replay();
    expect(viewer.messages[0].hello).toMatchObject({
      live: false,
      status: { bounds: history.bounds, timeline: { start: START, end: START + 600, live: false } },
    });
    expect(viewer.targets().length).toBeGreaterThanOrEqual(7);
    expect(viewer.elapsed()).toBeLessThan(5);
  });

  test('commits what the viewer does at once, and regular steps ahead', async () => {
    const viewer = await replay();
    await pass(2 * STEP_S);
    await viewer.ask({ settings }, { settings }, { settings: { ...settings, view: { ...view, zoom: 7 } } });
    const updates = viewer.messages.filter(({ update }) => update);
    const delay = expect.closeTo(COMMIT_DELAY_S);
    expect(updates.map(({ update, sent }) => update.commit - sent)).toEqual([0, delay, delay, 0]);
    expect(updates.at(-1).update.settingsCount).toBe(4);
  });

  test('tells the planner how long each step must hold', async () => {
    const step = vi.spyOn(Planner.prototype, 'step');
    onTestFinished(() => step.mockRestore());
    await watch({ history, initialPlayback: { live: false, time: START, speed: 1 } });
    await pass(2 * STEP_S);
    const [reply, regular, next] = step.mock.calls.map(([times]) => times);
    expect(reply.commit + reply.interval).toBeCloseTo(regular.commit);
    expect(regular.commit + regular.interval).toBeCloseTo(next.commit);
  });

  test('keeps its beat when every timer is late', async () => {
    const viewer = await replay();
    for (let i = 0; i < 40; i++) {
      await pass(0.4);
      vi.setSystemTime(Date.now() + 100);
    }
    expect(viewer.all('update').length).toBeGreaterThanOrEqual(20);
  });

  test('is played, paused and sought for one viewer alone', async () => {
    const [viewer, other] = [await replay({ from: START + 100 }), await replay({ from: START + 100 })];
    await viewer.play({ time: START + 300, speed: 10 });
    await pass(5);
    await viewer.play({ speed: 0 });
    await pass(5);
    expect(viewer.elapsed()).toBeCloseTo(351, -0.5);
    expect(other.elapsed()).toBeCloseTo(110, -0.5);
    await viewer.play({ time: START + 50, speed: 0 });
    expect(viewer.elapsed()).toBe(50);
    expect(viewer.targets()).toHaveLength(8);
  });

  test('keeps a seek that a change of speed follows closely', async () => {
    const viewer = await replay();
    await viewer.ask(
      { playback: { live: false, time: START + 300, speed: 1 } },
      { playback: { live: false, speed: 0 } },
    );
    expect(viewer.elapsed()).toBe(300);
    expect(viewer.all('status').at(-1).timeline.playbackCount).toBe(2);
  });

  test('stops at the end without passing it, and then plays from the start', async () => {
    const viewer = await replay({ from: START + 400, speed: 90 });
    const seen = [];
    for (let i = 0; i < 100; i++) seen.push((await pass(0.05), viewer.elapsed()));
    expect(Math.max(...seen)).toBeCloseTo(600, 0);
    expect(seen.at(-1)).toBe(600);
    expect(viewer.targets()).toHaveLength(8);
    await viewer.play({});
    expect(viewer.elapsed()).toBeLessThan(1);
  });

  test('loops', async () => {
    const viewer = await replay({ from: START + 500, speed: 40, loop: true });
    await pass(2 * 2.5 + 1);
    expect(viewer.elapsed()).toBeCloseTo(544, -1);
    expect(viewer.targets()).toHaveLength(8);
  });

  test('has no live traffic to return to, and nothing outside the recording', async () => {
    const viewer = await replay({ from: START + 100, speed: 0 });
    await viewer.play({ live: true });
    expect(viewer.elapsed()).toBe(100);
    await viewer.play({ time: -1e300, speed: 0 });
    expect(viewer.elapsed()).toBe(0);
  });

  test('answers for trails and searches', async () => {
    const viewer = await replay({ from: START + 100 });
    await viewer.ask({ trails: { ids: ['f1', 'nobody'] } }, { search: { text: 'test3' } }, { ping: { sent: 7 } });
    expect(viewer.all('trails')).toMatchObject([{ list: [{ id: 'f1' }] }]);
    expect(viewer.all('found')).toMatchObject([{ text: 'test3', matches: [{ identity: { id: 'f3' } }] }]);
    expect(viewer.all('pong')).toMatchObject([{ sent: 7 }]);
  });
});

describe('live traffic', () => {
  function live() {
    const traffic = new LiveTraffic();
    traffic.add(flights().slice(-24), now());
    return { traffic, sources: [{ name: 'feed', state: 'live' }] };
  }

  test('can be rewound, and is returned to on request or on catching up', async () => {
    const viewer = await watch({ live: live(), history });
    const isLive = () => viewer.all('status').at(-1).timeline.live;
    await viewer.play({ time: START + 100 });
    expect([isLive(), Math.round(viewer.elapsed())]).toEqual([false, 100]);
    await viewer.play({ live: true });
    expect([isLive(), viewer.elapsed()]).toEqual([true, now() - START]);
    await viewer.play({ time: START + 500, speed: 50 });
    expect(isLive()).toBe(false);
    await pass(3);
    expect([isLive(), viewer.elapsed()]).toEqual([true, now() - START]);
  });

  test('has bounds that a lone aircraft takes minutes to leave', async () => {
    const traffic = new LiveTraffic();
    traffic.add([{ id: 'a', kind: 'aircraft', time: now(), lat: 50, lon: 8, speed: 200, course: 0 }], now());
    const viewer = await watch({ live: { traffic, sources: [] } });
    const { bounds } = viewer.all('hello')[0].status;
    expect(bounds).toEqual([8, 49.78, 8, 50.22].map((degrees) => expect.closeTo(degrees, 1)));
  });

  test("a source's trouble is told within a step", async () => {
    const stage = { live: live() };
    const viewer = await watch(stage);
    stage.live.sources = [{ name: 'feed', state: 'retrying', problem: 'refused' }];
    await pass(STEP_S);
    expect(viewer.all('status')).toMatchObject([{ sources: stage.live.sources, targets: 8 }]);
  });
});

test('a slow viewer is sent nothing, and then a snapshot and its latest answers', async () => {
  const viewer = await replay();
  viewer.link.full = true;
  viewer.messages.length = 0;
  for (let i = 0; i < 100; i++) await viewer.ask({ settings }, { ping: { sent: i } }, { search: { text: `${i}` } });
  expect(viewer.messages).toEqual([]);
  viewer.link.full = false;
  await pass(0.1);
  expect(viewer.all('update')).toMatchObject([{ reset: true }]);
  expect(viewer.all('found')).toMatchObject([{ text: '99' }]);
  expect(viewer.targets()).toHaveLength(8);
});

test('closing leaves no timer running', async () => {
  const viewer = await replay();
  viewer.session.close();
  await viewer.running;
  expect(vi.getTimerCount()).toBe(0);
});

describe('the first picture of a file', () => {
  async function open(reports, flags?) {
    const history = await surveyHistory(new MemoryHistory(reports.toSorted((a, b) => a.time - b.time)));
    const viewer = await watch({ history, initialPlayback: await initialPlayback(history, flags) });
    await pass(2);
    return { ...viewer, timeline: [viewer.messages[0].hello.status, ...viewer.all('status')].at(-1).timeline };
  }
  const fix = (id, kind, seconds, lon = 8) => ({ id, kind, time: START + seconds, lon, lat: 50 });

  test('a snapshot opens paused with every target, unless it is asked to play', async () => {
    const reports = [0, 0, 3, 20, 45, 300, 5000].map((age, i) => fix(`a${i}`, 'aircraft', -age, 8 + i / 10));
    const viewer = await open(reports);
    expect([viewer.elapsed(), viewer.targets().length]).toEqual([0, 7]);
    expect(viewer.targets().filter(({ target }) => target.state.coasting)).toHaveLength(4);
    await viewer.ask({ settings: { ...settings, maxLabels: 1 } });
    await pass(2);
    expect(viewer.targets().find(({ label }) => label).target.identity.id).toMatch(/a[0-4]/);
    expect((await open(reports, { speed: 2 })).all('update').at(-1).clock.speed).toBe(2);
  });

  test('targets that report every ten minutes have nearly all been heard when the replay opens', async () => {
    const reports = Array.from({ length: 4000 }, (_, i) => fix(`v${i % 20}`, 'vessel', i * 30, 8 + (i % 20) / 10));
    expect((await open(reports)).targets().length).toBeGreaterThanOrEqual(18);
  });

  test('playing keeps to the main span, and a seek still reaches an outlier', async () => {
    const viewer = await open([...flights(), fix('old', 'aircraft', -1e6), fix('late', 'aircraft', 1e6)]);
    expect(viewer.timeline).toMatchObject({ start: START, end: START + 600, extent: { outliers: 2 } });
    await viewer.play({ speed: 500 });
    await pass(3);
    expect(viewer.elapsed()).toBe(600);
    for (const [id, seconds] of Object.entries({ old: -1e6, late: 1e6 })) {
      await viewer.play({ time: START + seconds, speed: 0 });
      expect(viewer.targets().map(({ target }) => target.identity.id)).toEqual([id]);
    }
  });

  test('a gap is just the time in which nothing is on screen', async () => {
    const viewer = await open([...flights(), ...flights({ start: START + 4005 })]);
    const [gap, ...others] = viewer.timeline.gaps.empty;
    expect([gap.to, others]).toEqual([START + 4005, []]);
    const isEmptyAt = async (time) => (await viewer.play({ time, speed: 0 }), viewer.targets().length === 0);
    for (const time of [gap.from, gap.to - 1]) expect(await isEmptyAt(time)).toBe(true);
    for (const time of [gap.from - 1, gap.to]) expect(await isEmptyAt(time)).toBe(false);
  });

  test('a vessel that is drawn between rare fixes leaves no gap, and can be skipped only while it lies still', async () => {
    const lons = [8, 8.1, 8.2, 8.2, 8.3];
    const { timeline } = await open([0, 1000, 4000, 9000, 11_000].map((time, i) => fix('v', 'vessel', time, lons[i])));
    expect(timeline.gaps).toEqual({ empty: [], still: [{ from: START + 4070, to: START + 9000 }] });
  });

  test('a van that stays parked on screen overnight leaves no gap, but a standstill', async () => {
    const trip = (from) => Array.from({ length: 2000 }, (_, i) => ({ ...fix('van', 'vehicle', from + i), speed: 0 }));
    const { timeline } = await open([...trip(0), ...trip(50_000)]);
    expect(timeline.gaps).toEqual({ empty: [], still: [{ from: START + 2060, to: START + 50_000 }] });
  });

  test('whole tracks reach into the future, and a request for one does not swallow that for all', async () => {
    const viewer = await open(flights());
    await viewer.ask({ wholeTracks: {} }, { wholeTracks: { id: 'f3' } });
    await pass(0.5);
    const [all, one] = [undefined, 'f3'].map((id) => viewer.all('wholeTracks').find((tracks) => tracks.id === id));
    expect([viewer.timeline.hasFewTargets, all.list.length, all.list[0].trail.times.at(-1)]).toEqual([
      true,
      8,
      START + 600,
    ]);
    expect(one).toMatchObject({ id: 'f3', list: [{ kind: 'aircraft', trail: { id: 'f3', times: { length: 150 } } }] });
  });
});
