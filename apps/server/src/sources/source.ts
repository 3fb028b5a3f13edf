import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { BehaviorSubject, concatWith, filter, map, Observable, retry, share, throwError, timeout, timer } from 'rxjs';
import { causeOf } from './causes.ts';
import { FeedClock } from './feed-clock.ts';

/** Seconds before the first retry; each further one waits twice as long, up to the longest. */
const FIRST_RETRY = 1;
const LONGEST_RETRY = 15;
/** Seconds. No service is waited for longer, whatever it asks. */
const LONGEST_ASKED = 86_400;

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
  /** Something amiss that trying again would not mend. */
  problem?: string;
}

/** One way of getting reports. It knows nothing of retries. */
export interface Feed {
  /** Safe to show and to log. */
  name: string;
  credit?: string;
  /** Seconds without a delivery after which the connection is given up. */
  silence: number;
  /** One attempt, which lasts until it throws, ends or is aborted. */
  connect(signal: AbortSignal): AsyncIterable<Delivery>;
}

/** A failure for which the service said how many seconds to wait. */
export class RetryLater extends Error {
  constructor(
    message: string,
    readonly seconds: number,
  ) {
    super(message);
  }
}

export const now = () => Date.now() / 1000;

/** Keeps a feed going: the one policy for retry, back-off, silence and clocks. */
export function supervise(feed: Feed): Source {
  const { name, credit, silence } = feed;
  const status = new BehaviorSubject<SourceStatus>({ name, credit, state: 'connecting' });
  const clock = new FeedClock();
  const fail = (cause: string) => throwError(() => new Error(cause));

  const reports$ = attempt(feed).pipe(
    timeout({ each: silence * 1000, with: () => fail(`no answer for ${silence} s`) }),
    concatWith(fail('it closed the connection')),
    retry({
      resetOnSuccess: true,
      delay(error: unknown, failures) {
        status.next({ ...status.value, state: 'retrying', problem: causeOf(error) });
        const asked = error instanceof RetryLater ? Math.min(error.seconds, LONGEST_ASKED) : 0;
        return timer(1000 * Math.max(asked, Math.min(FIRST_RETRY * 2 ** (failures - 1), LONGEST_RETRY)));
      },
    }),
    map((delivery) => {
      const lastHeard = now();
      status.next({ name, credit, state: 'live', lastHeard, problem: delivery.problem });
      return clock.align(delivery.reports, lastHeard, delivery.clock);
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
    }
    run().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
    return () => controller.abort();
  });
}
