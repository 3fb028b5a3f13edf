import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { monotonicNow } from '../../clock.ts';
import { AGGREGATORS } from './aggregators.ts';
import { UpstreamError } from './download.ts';
import { RateLimiter } from './rate-limiter.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const { delay } = AGGREGATORS.find(({ name }) => name === 'adsb.lol');

/** A service is polled as fast as the limiter lets it be. The result has the times of each outcome. */
async function poll(seconds, allows) {
  const [limiter, controller, start] = [new RateLimiter(), new AbortController(), monotonicNow()];
  const times = { served: [], refused: [], failed: [] };
  async function send() {
    const time = monotonicNow() - start;
    if (allows(time)) return times.served.push(time);
    times.refused.push(time);
    throw new UpstreamError({ statusCode: 429, headers: {} });
  }
  void (async () => {
    const { signal } = controller;
    while (!signal.aborted)
      await limiter
        .schedule(send, () => delay, signal)
        .catch(() => signal.aborted || times.failed.push(monotonicNow() - start));
  })();
  await vi.advanceTimersByTimeAsync(seconds * 1000);
  controller.abort();
  return times;
}

function tokenBucket(burst, period) {
  let [tokens, last] = [burst, 0];
  return (time) => {
    [tokens, last] = [Math.min(tokens + (time - last) / period, burst), time];
    return tokens >= 1 && tokens-- > 0;
  };
}

test('a burst of 3 and then a request in 8 s costs one 429 in two minutes, and no failure', async () => {
  const { served, refused, failed } = await poll(120, tokenBucket(3, 8));
  expect([refused.length, failed]).toEqual([1, []]);
  expect(served.length).toBeGreaterThan(12);
});

test.each([
  [3, 8],
  [1, 8],
  [10, 20],
  [1, 40],
])(
  'with a burst of %d and a request in %d s, most of the allowance is used, with under one 429 in five minutes',
  async (burst, period) => {
    const { served, refused } = await poll(7200, tokenBucket(burst, period));
    expect(served.length).toBeGreaterThan((0.6 * 7200) / period);
    expect(refused.length).toBeLessThan(7200 / 300);
  },
);

test('a lasting refusal is backed off from, and the pace then recovers slowly', async () => {
  const { served, refused, failed } = await poll(7200, (time) => time < 10 || time > 3000);
  expect(refused.length).toBeLessThan(12);
  expect(failed).toEqual(refused.slice(1));
  const gaps = served.slice(3).map((time, i) => time - served[i + 2]);
  expect([gaps[0], gaps.at(-1)]).toEqual([expect.closeTo(10, 0), expect.closeTo(5, 1)]);
});
