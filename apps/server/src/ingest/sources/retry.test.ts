import { bufferCount, firstValueFrom, map } from 'rxjs';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { sleep } from '../../clock.ts';
import { log } from '../../log.ts';
import { AISSTREAM_BACKOFF } from './aisstream.ts';
import { RetryAfterError } from './feed.ts';
import { withRetry } from './retry.ts';

log.level = 'silent';
beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => vi.useRealTimers());

/** A run returns the seconds at which the feed was connected, and its last status. */
async function run(seconds, connect, backoff?) {
  const attempts = [];
  const source = withRetry({
    name: 'feed',
    backoff,
    connect: (signal) => connect(attempts.push(Date.now() / 1000), signal),
  });
  let status;
  source.status$.subscribe((latest) => (status = latest));
  const subscription = source.reports$.subscribe();
  await vi.advanceTimersByTimeAsync(seconds * 1000);
  subscription.unsubscribe();
  return { attempts, status };
}

test('retries back off exponentially, and the backoff resets once there have been reports', async () => {
  const { attempts } = await run(48, async function* (attempt) {
    yield { reports: attempt === 7 ? [{ id: 'a', time: 0 }] : [] };
    throw new Error('down');
  });
  expect(attempts).toEqual([0, 1, 3, 7, 15, 30, 45, 46, 48]);
});

test('a Retry-After longer than the backoff is obeyed', async () => {
  const { attempts } = await run(100, async function* () {
    yield { reports: [] };
    throw new RetryAfterError('busy', 90);
  });
  expect(attempts).toEqual([0, 90]);
});

test('a quiet but stable connection resets the backoff, and the old one is closed', async () => {
  const signals = [];
  const { attempts, status } = await run(62, async function* (_, signal) {
    expect(signals.every(({ aborted }) => aborted)).toBe(true);
    signals.push(signal);
    yield { reports: [] };
    await sleep(19.9, signal);
  });
  expect(attempts).toEqual([0, 20.9, 41.8]);
  expect(status).toMatchObject({ state: 'retrying', problem: 'it closed the connection', lastHeard: 41.8 });
});

test('aisstream.io is backed off from for up to half an hour, even if each connection brings a report', async () => {
  async function* cutOff() {
    yield { reports: [{ id: 'a', time: 0 }] };
  }
  const { attempts } = await run(6000, cutOff, AISSTREAM_BACKOFF);
  expect(attempts).toEqual([0, 5, 20, 65, 200, 605, 1820, 3620, 5420]);
});

test('a burst is passed on whole and in slices, and other work runs meanwhile', async () => {
  vi.useRealTimers();
  const burst = Array.from({ length: 5000 }, (_, i) => ({ id: `${i}`, time: 0 }));
  const { reports$ } = withRetry({
    name: 'feed',
    async *connect(signal) {
      yield { reports: burst };
      for (const report of burst.slice(0, 10)) yield { reports: [report] };
      await sleep(60, signal);
    },
  });
  // Each batch seems to take a whole turn.
  let [elapsed, hasOtherWorkRun] = [performance.now(), true];
  onTestFinished(vi.spyOn(performance, 'now').mockImplementation(() => elapsed).mockRestore);
  const batches = await firstValueFrom(
    reports$.pipe(
      map((reports) => {
        const batch = { ids: reports.map(({ id }) => id), hasOtherWorkRun };
        [elapsed, hasOtherWorkRun] = [elapsed + 10, false];
        setImmediate(() => (hasOtherWorkRun = true));
        return batch;
      }),
      bufferCount(20),
    ),
  );
  expect(batches.flatMap(({ ids }) => ids)).toEqual([...burst, ...burst.slice(0, 10)].map(({ id }) => id));
  expect(batches.filter(({ ids, hasOtherWorkRun }) => ids.length > 500 || !hasOtherWorkRun)).toEqual([]);
});
