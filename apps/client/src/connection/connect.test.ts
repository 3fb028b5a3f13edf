import { LIVE_CLOCK, Viewport } from '@datablock/core';
import { WIRE_VERSION } from '@datablock/proto';
import { Subject } from 'rxjs';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { VisibleLabels } from '../map/visible-labels.ts';
import { holdViewOfLostTarget } from '../store/effects.ts';
import { Store } from '../store/store.ts';
import { connect } from './connect.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const serverTime = () => 5000 + performance.now() / 1000;
const BOX = { left: 10, top: -30, w: 50, h: 20 };

/** A page connected to a scripted server. `links` has one entry for each connection opened. */
function start() {
  const links = [];
  const open = () => {
    const link = { messages: new Subject(), sent: [], send: (message) => link.sent.push(message) };
    links.push(link);
    return link;
  };
  const store = new Store(open, 800, 600);
  store.move({ lon: 0, lat: 0, zoom: 8 });
  const frames = new Subject<void>();
  const running = connect(store, frames);
  onTestFinished(() => running.unsubscribe());

  const say = (message) => links.at(-1).messages.next(message);
  const settings = () => links.at(-1).sent.flatMap((message) => message.settings ?? []);
  const target = (key, x, speed = 0) => {
    const projection = new Viewport(store.view.value);
    const path = [0, 100].flatMap((s) => [serverTime() + s, ...projection.toWorld(x + speed * s, 300)]);
    return { key, identity: { id: `t${key}`, kind: 'aircraft' }, state: {}, path, label: { box: BOX } };
  };
  return {
    store,
    links,
    settings,
    target,
    hello: (version = WIRE_VERSION) => say({ hello: { version, serverTime: serverTime(), live: true } }),
    update(targets, changes = {}) {
      const times = { commit: serverTime() - 0.001, validUntil: serverTime() + 3, clock: LIVE_CLOCK };
      say({ update: { ...times, reset: false, targets, gone: [], settingsCount: settings().length, ...changes } });
    },
    look: () => (frames.next(), store.renderState.value),
    labelCount() {
      frames.next();
      const input = {
        renderState: store.renderState.value,
        settings: store.settings.value,
        landmarks: [],
        placeNames: [],
      };
      return new VisibleLabels().update(input, false, 0).frame.targets.filter(({ label }) => label).length;
    },
  };
}

test('sends few settings during a gesture, and always the last', () => {
  const { store, hello, settings } = start();
  expect(settings()).toEqual([]);
  hello();
  for (let step = 1; step <= 50; step++) {
    store.move({ lon: step });
    vi.advanceTimersByTime(10);
  }
  vi.advanceTimersByTime(1000);
  expect(settings().length).toBeLessThan(6);
  expect(settings().at(-1).view.lon).toBe(50);
});

test('hides clashing labels only until the plan answers the new view', () => {
  const { store, hello, update, target, labelCount } = start();
  hello();
  update([target(1, 400), target(2, 460)]);
  expect(labelCount()).toBe(2);
  store.move({ zoom: 7 });
  expect(labelCount()).toBe(1);
  vi.advanceTimersByTime(500);
  update([], { settingsCount: 1 });
  expect(labelCount()).toBe(1);
  update([], { settingsCount: 2 });
  expect(labelCount()).toBe(2);
});

test('hides no label in all mode', () => {
  const { store, hello, update, target, labelCount } = start();
  store.choose({ mode: 'all', maxLabels: 1 });
  hello();
  update([target(1, 400), target(2, 460)]);
  store.move({ zoom: 7 });
  expect(labelCount()).toBe(2);
});

test('keeps the text size that the boxes were planned for', () => {
  const { store, hello, update, look } = start();
  hello();
  update([]);
  const { style } = store.settings.value;
  store.choose({ style: { ...style, textSize: 20 } });
  vi.advanceTimersByTime(500);
  expect(look().settings.style).toBe(style);
  update([]);
  expect(look().settings.style.textSize).toBe(20);
});

test('makes a new render state only once something has visibly moved', () => {
  const { hello, update, target, look } = start();
  hello();
  update([target(1, 400, 1)]);
  const first = look();
  vi.advanceTimersByTime(150);
  expect(look()).toBe(first);
  vi.advanceTimersByTime(150);
  expect(look().frame.targets[0].x).toBeCloseTo(400.3);
});

test('stops the traffic where the plan ends, and calls it stale', () => {
  const { hello, update, target, look } = start();
  hello();
  update([target(1, 400, 10)]);
  expect(look().stale).toBe(false);
  vi.advanceTimersByTime(10_000);
  expect(look()).toMatchObject({ stale: true, frame: { targets: [{ x: expect.closeTo(430) }] } });
});

test('applies updates while no frames are drawn', () => {
  const { hello, update, target, look } = start();
  hello();
  const { plan } = look();
  update([target(1, 400)]);
  expect(plan.targets.size).toBe(1);
});

test('says why it was closed, backs off, and starts afresh', () => {
  const { store, links, hello, update, target, look, settings } = start();
  hello();
  update([target(1, 400)]);
  const waits = Array.from({ length: 6 }, () => {
    links.at(-1).messages.error(new Error('Too many viewers'));
    const closed = performance.now();
    vi.advanceTimersToNextTimer();
    return performance.now() - closed;
  });
  expect(links).toHaveLength(7);
  expect(waits[0]).toBeLessThanOrEqual(500);
  expect(waits[5]).toBeGreaterThanOrEqual(2500);
  expect(store.connection.value).toEqual({ phase: 'lost', reason: 'Too many viewers' });

  hello();
  update([target(2, 500)]);
  expect(settings()).toHaveLength(1);
  expect(look().frame.targets.map((drawn) => drawn.target.identity.id)).toEqual(['t2']);
});

test('gives up on a silent server and reconnects', () => {
  const { store, links, hello } = start();
  hello();
  vi.advanceTimersByTime(16_000);
  expect(store.connection.value.reason).toBe('The server has stopped answering');
  expect(links).toHaveLength(2);
});

test('refuses another version of the wire for good', () => {
  const { store, links, hello } = start();
  hello(WIRE_VERSION + 1);
  vi.advanceTimersByTime(60_000);
  expect(store.connection.value).toEqual({ phase: 'refused', reason: expect.stringContaining('Reload') });
  expect(links).toMatchObject([{ sent: [] }]);
});

test('asks for trails one request at a time, as the server heeds only the latest', () => {
  const { store, links, hello } = start();
  hello();
  const asked = () => links[0].sent.flatMap(({ trails, search }) => trails?.ids ?? search?.text ?? []);
  for (const request of [{ trails: { ids: ['a'] } }, { trails: { ids: ['b'] } }, { search: { text: 'c' } }])
    store.requests.next(request);
  expect(asked()).toEqual(['a', 'c']);
  links[0].messages.next({ trails: { list: [] } });
  expect(asked()).toEqual(['a', 'c', 'b']);
});

test('tells of alerts while no frames are drawn, and forgets them with the plan', () => {
  const { store, hello, update } = start();
  hello();
  const list = [{ type: 'emergency', ids: ['t1'] }];
  update([], { alerts: { list } });
  update([]);
  expect(store.alerts.value).toEqual({ list });
  update([], { reset: true });
  expect(store.alerts.value).toEqual({ list: [] });
});

test.each([
  ['following ends', ({ store }) => store.choose({ follow: undefined })],
  ['the target is lost', ({ update }) => update([], { gone: [1] })],
])('leaves the view where following has taken it when %s', (_, end) => {
  const page = start();
  holdViewOfLostTarget(page.store);
  page.store.choose({ follow: 't1' });
  page.hello();
  page.update([page.target(1, 700)], { camera: { key: 1, bearings: [] } });
  const { lon } = page.look().frame.view;
  expect(lon).toBeGreaterThan(0.5);
  end(page);
  page.look();
  expect(page.look().frame.view.lon).toBe(lon);
});
