import { SETTING_RANGES } from '@datablock/core';
import { encodeClientMessage } from '@datablock/proto';
import { expect, test } from 'vitest';
import { readClientMessage } from '../../../server/src/workers/client-message.ts';
import { setStyle } from './actions.ts';
import { MAX_CHARACTERS } from './limits.ts';
import { Store } from './store.ts';

test.each([0, 1])('the server accepts end %d of every range, and any number of pins', (end) => {
  const store = new Store(undefined, 800, 600);
  const limits = Object.keys(store.settings.value.alertLimits).map((name) => [name, SETTING_RANGES[name][end]]);
  store.choose({
    leader: SETTING_RANGES.leader[end],
    alertLimits: Object.fromEntries(limits),
    selected: 'x'.repeat(MAX_CHARACTERS),
  });
  setStyle(store, { textSize: SETTING_RANGES.textSize[end] });
  for (let i = 0; i < 1000; i++) store.pin(`t${i}`, { x: 1, y: 1 });
  const { settings } = readClientMessage(
    encodeClientMessage({ settings: { ...store.settings.value, view: store.view.value } }),
  );
  expect(settings.pins.at(-1).id).toBe('t999');
});
