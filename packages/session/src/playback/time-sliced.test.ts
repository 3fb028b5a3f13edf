import { expect, onTestFinished, test, vi } from 'vitest';
import { inBackground, timeSliced } from './time-sliced.ts';

test('long work in the background takes under a quarter of the thread', async () => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  // Each batch takes 5 ms, which pass beside those of the timers.
  let worked = 0;
  const now = () => Date.now() / 1000 + worked;
  const reader = inBackground({ now, takeTurn: async () => {} }, () => true);
  const reading = (async () => {
    for await (const slice of timeSliced(() => Array(1000).fill([]), reader)) worked += 0.005 + slice.length;
  })();
  await vi.runAllTimersAsync();
  await reading;
  expect(worked).toBeCloseTo(5);
  expect(worked / now()).toBeLessThan(0.25);
});
