import { expect, test } from 'vitest';
import { Store } from '../store/store.ts';
import { syncPlayback } from '../timeline/playback.ts';
import { LOOP_KEY, TIME_KEY } from './keys.ts';

const LOOP = '1970-01-01T00:01:00Z/1970-01-01T00:02:00Z';

/** Opens a link to a replay that loops over all of its ten minutes, and gives what the page asks of it. */
function opened(loop) {
  const store = new Store(undefined, 800, 600);
  const asked = [];
  store.requests.subscribe(({ playback }) => asked.push(playback));
  syncPlayback(store);
  LOOP_KEY.read(store, loop);
  TIME_KEY.read(store, '1970-01-01T00:01:30Z/20');
  store.connection.next({ phase: 'open' });
  store.hello.next({ status: { timeline: { start: 0, end: 600, loop: { from: 0, to: 600 } } } });
  return { store, asked };
}

test('a link holds the loop, and the time in it', () => {
  const { store, asked } = opened(LOOP);
  expect(asked).toEqual([{ live: false, time: 90, speed: 20, loop: { from: 60, to: 120 } }]);
  expect(LOOP_KEY.write(store)).toBe(LOOP);
  LOOP_KEY.read(store, undefined);
  expect(store.playback.value).toMatchObject({ time: 90, loop: undefined });
});

test.each([undefined, '', 'noon/later', LOOP.split('/')[0], LOOP.split('/').reverse().join('/')])(
  "a link whose loop is %j keeps the server's",
  (loop) => expect(opened(loop).asked).toMatchObject([{ time: 90, loop: { from: 0, to: 600 } }]),
);
