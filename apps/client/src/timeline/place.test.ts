import { expect, test } from 'vitest';
import { State } from '../state/state.ts';
import { step } from './actions.ts';
import { keepPlace } from './place.ts';

test('a status that crosses a seek is not taken for its answer, so no step is lost', () => {
  const state = new State(undefined, 800, 600);
  const asked = [];
  state.requests.subscribe(({ playback }) => asked.push(playback.time));
  keepPlace(state);
  function show(time, playbackCount) {
    state.status.next({ timeline: { start: 0, end: 600, playbackCount } });
    state.picture.next({ plan: { current: { clock: { at: 0, time, speed: 0 } } }, trafficTime: time });
  }
  state.connection.next({ phase: 'open' });
  show(100, 0);
  step(state, 1);
  show(100, 0);
  step(state, 1);
  step(state, 1);
  expect(asked).toEqual([101]);
  show(101, 1);
  expect([asked, state.place.value.time]).toEqual([[101, 103], 103]);
});
