import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { BehaviorSubject, defer, filter, map, Observable, retry, share, timer } from 'rxjs';
import { now } from '../../clock.ts';
import { causeOf } from '../../errors.ts';
import { log } from '../../log.ts';
import { flagsToSettings } from './address.ts';
import { FeedClock } from './feed-clock.ts';

/** Seconds before the first retry; each further one waits twice as long, up to the longest. */
const FIRST_RETRY = 1;
const LONGEST_RETRY = 15;
/** Seconds. A connection that ends sooner, and brought no reports, was no success. */
const LASTING = 10;
/** Seconds. No service is waited for longer, whatever it asks. */
const LONGEST_ASKED = 86_400;
/** Different notices that are logged of one source. */
const MAX_NOTICES = 20;

export interface Source {
  /** Reports on the server's clock. The source runs while this has a subscriber, and never fails. */
  reports$: Observable<Report[]>;
  /** The present state at once, then again whenever it is heard from or fails. */
  status$: Observable<SourceStatus>;
}

/** What a feed sent at one time. One without reports still shows that it is alive. */
export interface Delivery {
  reports: Report[];
  /** The feed's own clock as it sent them, if it says. */
  clock?: number;
  /** Seconds by which that clock may be old, as a snapshot's is. */
  clockAge?: number;
  /** Something amiss that trying again would not mend. */
  problem?: string;
  /** What was guessed in reading it. They may quote the feed, so only the log has them. */
  notices?: string[];
}

/** One way of getting reports. It knows nothing of retries. */
export interface Feed {
  /** Safe to show and to log. */
  name: string;
  credit?: string;
  /** One attempt, which lasts until it throws, ends or is aborted. It throws when it has met silence for too long. */
  connect(signal: AbortSignal): AsyncIterable<Delivery>;
}

/** A failure for which the service said how many seconds to wait. */
export class RetryAfterError extends Error {
  readonly seconds: number;

  constructor(message: string, seconds: number) {
    super(message);
    this.seconds = Math.min(seconds, LONGEST_ASKED);
  }
}

/** Keeps a feed going: the one policy for retry, back-off and clocks. */
export function withRetry(feed: Feed): Source {
  const { name, credit } = feed;
  const status = new BehaviorSubject<SourceStatus>({ name, credit, state: 'connecting' });
  const clock = new FeedClock();
  const noticed = new Set<string>();
  let [failures, began] = [0, 0];

  const reports$ = defer(() => {
    began = now();
    return attempt(feed);
  }).pipe(
    retry({
      delay(error: unknown) {
        if (status.value.state === 'live' && now() - began >= LASTING) failures = 0;
        status.next({ ...status.value, state: 'retrying', problem: flagsToSettings(causeOf(error)) });
        const asked = error instanceof RetryAfterError ? error.seconds : 0;
        return timer(1000 * Math.max(asked, Math.min(FIRST_RETRY * 2 ** failures++, LONGEST_RETRY)));
      },
    }),
    map((delivery) => {
      const lastHeard = now();
      if (delivery.reports.length > 0) failures = 0;
      for (const text of delivery.notices ?? []) {
        if (noticed.size < MAX_NOTICES && !noticed.has(text) && noticed.add(text))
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

function attempt(feed: Feed): Observable<Delivery> {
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
