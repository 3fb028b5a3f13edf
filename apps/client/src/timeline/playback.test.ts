import { Plan } from '@datablock/proto';
import { expect, test } from 'vitest';
import { Store } from '../store/store.ts';
import { step } from './actions.ts';
import { syncPlayback } from './playback.ts';

/** A page that is paused at 100 s. The test plays the server, and says when the page draws. */
function pausedPage() {
  const [store, plan, asked] = [new Store(undefined, 800, 600), new Plan(), []];
  syncPlayback(store);
  store.requests.subscribe(({ playback }) => asked.push(playback.time));
  store.connection.next({ phase: 'open' });
  const sendStatus = (playbackCount) => store.status.next({ timeline: { start: 0, end: 1000, playbackCount } });
  function answer(commit, time) {
    plan.receive({ commit, validUntil: commit + 3, clock: { at: commit, time, speed: 0 }, targets: [], gone: [] });
    sendStatus(asked.length);
  }
  function draw(now) {
    plan.advance(now);
    store.renderState.next({ plan, trafficTime: plan.current.clock.time });
  }
  answer(0, 100);
  draw(0);
  return { store, asked, sendStatus, answer, draw };
}

test('a status that crosses a seek is not taken for its answer, and steps made meanwhile go as one', () => {
  const { store, asked, sendStatus, answer, draw } = pausedPage();
  step(store, 1);
  sendStatus(0);
  draw(1);
  step(store, 1);
  step(store, 1);
  expect(asked).toEqual([101]);
  answer(2, 101);
  draw(2);
  expect([asked, store.playback.value.time]).toEqual([[101, 103], 103]);
});

test('no step is lost while the answer to the last waits for its commit time', () => {
  const { store, asked, answer, draw } = pausedPage();
  step(store, 1);
  answer(1, 101);
  draw(0.99);
  step(store, 1);
  expect(asked).toEqual([101, 102]);

  // Once the answer is drawn, the server's time replaces the one asked for.
  answer(2, 101.5);
  draw(2);
  expect(store.playback.value.time).toBe(101.5);
});
