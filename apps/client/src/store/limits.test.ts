import { encodeClientMessage } from '@datablock/proto';
import { expect, test } from 'vitest';
import { readClientMessage } from '../../../server/src/viewers/client-message.ts';
import { setStyle } from './actions.ts';
import { MAX_CHARACTERS, RANGES } from './limits.ts';
import { Store } from './store.ts';

test.each([0, 1])('the server accepts end %d of every range, and any number of pins', (end) => {
  const state = new Store(undefined, 800, 600);
  const limits = Object.keys(state.settings.value.alertLimits).map((name) => [name, RANGES[name][end]]);
  state.choose({
    leader: RANGES.leader[end],
    alertLimits: Object.fromEntries(limits),
    selected: 'x'.repeat(MAX_CHARACTERS),
  });
  setStyle(state, { textSize: RANGES.textSize[end] });
  for (let i = 0; i < 1000; i++) state.pin(`t${i}`, { x: 1, y: 1 });
  const { settings } = readClientMessage(
    encodeClientMessage({ settings: { ...state.settings.value, view: state.view.value } }),
  );
  expect(settings.pins.at(-1).id).toBe('t999');
});
