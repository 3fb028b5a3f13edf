import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { RetryLater, supervise } from './source.ts';

beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => vi.useRealTimers());

/** The seconds at which a feed is connected, and the last status. */
async function run(seconds, connect) {
  const attempts = [];
  const source = supervise({
    name: 'feed',
    silence: 20,
    connect: (signal) => connect(attempts.push(Date.now() / 1000), signal),
  });
  let status;
  source.status$.subscribe((latest) => (status = latest));
  const subscription = source.reports$.subscribe();
  await vi.advanceTimersByTimeAsync(seconds * 1000);
  subscription.unsubscribe();
  return { attempts, status };
}

test('retries back off, and start afresh after a success', async () => {
  const { attempts } = await run(48, async function* (attempt) {
    if (attempt === 7) yield { reports: [] };
    throw new Error('down');
  });
  expect(attempts).toEqual([0, 1, 3, 7, 15, 30, 45, 46, 48]);
});

test('a service that says how long to wait is obeyed', async () => {
  const { attempts } = await run(100, async function* () {
    yield { reports: [] };
    throw new RetryLater('busy', 90);
  });
  expect(attempts).toEqual([0, 90]);
});

test('a silent connection is closed and made again', async () => {
  const signals = [];
  const { attempts, status } = await run(30, async function* (attempt, signal) {
    signals.push(signal);
    if (attempt === 1) yield { reports: [] };
    else expect(signals[0].aborted).toBe(true);
    await new Promise(() => {});
  });
  expect(attempts).toEqual([0, 21]);
  expect(status).toMatchObject({ state: 'retrying', problem: 'no answer for 20 s', lastHeard: 0 });
});
