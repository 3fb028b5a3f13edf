import type { SourceStatus } from '@datablock/proto';
import { BehaviorSubject, defer, filter, map, Observable, retry, share, timer } from 'rxjs';
import { now } from '../../clock.ts';
import { causeOf } from '../../errors.ts';
import { log } from '../../log.ts';
import { flagsToSettings } from './address.ts';
import { FeedClock } from './feed-clock.ts';
import { type Delivery, type Feed, RetryAfterError, type Source } from './feed.ts';

/** The backoff between retries starts at the minimum, and doubles with each failure up to the maximum. */
const MIN_BACKOFF_S = 1;
const MAX_BACKOFF_S = 15;
/** A connection resets the backoff if it brings reports, or stays live for this long. */
const STABLE_AFTER_S = 10;
const MAX_NOTICES = 20;

/** Every feed is retried here, with exponential backoff, and has its times moved onto the server's clock. */
export function withRetry(feed: Feed): Source {
  const { name, credit } = feed;
  const status = new BehaviorSubject<SourceStatus>({ name, credit, state: 'connecting' });
  const clock = new FeedClock();
  const logged = new Set<string>();
  let [failures, connectedAt] = [0, 0];

  const reports$ = defer(() => {
    connectedAt = now();
    return connectOnce(feed);
  }).pipe(
    retry({
      delay(error: unknown) {
        if (status.value.state === 'live' && now() - connectedAt >= STABLE_AFTER_S) failures = 0;
        status.next({ ...status.value, state: 'retrying', problem: flagsToSettings(causeOf(error)) });
        const retryAfter = error instanceof RetryAfterError ? error.seconds : 0;
        return timer(1000 * Math.max(retryAfter, Math.min(MIN_BACKOFF_S * 2 ** failures++, MAX_BACKOFF_S)));
      },
    }),
    map((delivery) => {
      const lastHeard = now();
      if (delivery.reports.length > 0) failures = 0;
      for (const text of delivery.notices ?? []) {
        if (logged.size < MAX_NOTICES && !logged.has(text) && logged.add(text))
          log.warn({ source: name }, `${name}: ${flagsToSettings(text)}`);
      }
      status.next({ name, credit, state: 'live', lastHeard, problem: delivery.problem });
      return clock.align(delivery.reports, lastHeard, delivery.clock, delivery.clockAge);
    }),
    filter((reports) => reports.length > 0),
    share(),
  );
  return { reports$, status$: status.asObservable() };
}

function connectOnce(feed: Feed): Observable<Delivery> {
  return new Observable((subscriber) => {
    const controller = new AbortController();
    async function run() {
      for await (const delivery of feed.connect(controller.signal)) {
        if (subscriber.closed) return;
        subscriber.next(delivery);
      }
      throw new Error('it closed the connection');
    }
    run().catch((error: unknown) => subscriber.error(error));
    return () => controller.abort();
  });
}
