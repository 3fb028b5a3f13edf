import { expect, test } from 'vitest';
import { LoadShedder } from './load-shedder.ts';

test('under overload load shedding lengthens the step interval, then rejects new viewers, and recovers', () => {
  const shedder = new LoadShedder();
  function run(seconds, latency, workers, main = 0.3) {
    for (let i = 0; i < seconds; i++) {
      shedder.recordWait(latency);
      shedder.tick({ workers, main });
    }
    return [shedder.interval, shedder.isSaturated];
  }
  expect(run(60, 0.1, 1), 'busy, but in time').toEqual([1, false]);
  expect(run(60, 0.7, 0.4), 'one costly view').toEqual([1, false]);
  expect(run(3, 0.1, 0.4, 1), 'a main thread with no time').toEqual([2, false]);
  expect(shedder.notice).toBe('The server is overloaded: it updates only every 2 s.');
  expect(run(3, 0.1, 0.4), 'a burst is soon over').toEqual([1, false]);
  expect([run(3, 0.7, 1), run(3, 0.1, 0.4)].at(-1), 'a relapse is not').toEqual([2, false]);
  expect(run(60, 0.7, 1)).toEqual([4, true]);
  expect(shedder.notice).toMatch(/every 4 s, and takes no new viewers/);
  expect(run(12, 0.1, 0.5)).toEqual([4, false]);
  expect([run(30, 0.1, 0.5), shedder.notice]).toEqual([[1, false], undefined]);
});
