import { clamp, type Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { BehaviorSubject, defer, Observable, retry, share, timer } from 'rxjs';
import { clockShift, formatDuration, monotonicNow, now } from '../../clock.ts';
import { causeOf } from '../../errors.ts';
import { log } from '../../log.ts';
import { Turns } from '../../steps.ts';
import { flagsToSettings } from './address.ts';
import { FeedClock } from './feed-clock.ts';
import { type Backoff, type Delivery, type Feed, RetryAfterError, type Source } from './feed.ts';
import { LateSenders, undoGpsRollover } from './misdated.ts';
import { RangeOutline } from './range-outline.ts';

const DEFAULT_BACKOFF: Backoff = { min: 1, max: 15, factor: 2, resetAfter: 10, resetOnReports: true };
/** A wait of this many seconds is logged, so that the source does not seem to have given up. */
const LONG_WAIT_S = 60;
/** A feed's clock is logged as wrong if it is off by this many seconds. */
const WRONG_CLOCK_S = 60;
const MAX_NOTICES = 20;
/** A large delivery is passed on in slices of this many reports, which take a few milliseconds to track. */
const SLICE_REPORTS = 500;

/** Every feed is retried here, with exponential backoff, and has its times moved onto the server's clock. */
export function withRetry(feed: Feed): Source {
  const { name, credit, backoff = DEFAULT_BACKOFF } = feed;
  const status = new BehaviorSubject<SourceStatus>({ name, credit, state: 'connecting' });
  let [clock, shift] = [new FeedClock(), clockShift()];
  const lateSenders = new LateSenders();
  const ranges = new RangeOutline();
  const logged = new Set<string>();
  let [wait, connectedAt] = [0, 0];

  const reports$ = defer(() => {
    connectedAt = monotonicNow();
    return connectOnce(feed, receive);
  }).pipe(
    retry({
      delay(error: unknown) {
        if (status.value.state === 'live' && monotonicNow() - connectedAt >= backoff.resetAfter) wait = 0;
        status.next({ ...status.value, state: 'retrying', problem: flagsToSettings(causeOf(error)) });
        const retryAfter = error instanceof RetryAfterError ? error.seconds : 0;
        wait = Math.max(retryAfter, clamp(wait * backoff.factor, backoff.min, backoff.max));
        if (wait >= LONG_WAIT_S) log.info({ source: name }, `${name}: the next attempt is in ${formatDuration(wait)}`);
        return timer(1000 * wait);
      },
    }),
    share(),
  );

  function receive(delivery: Delivery): Report[] {
    const lastHeard = now();
    if (delivery.reports.length > 0 && backoff.resetOnReports) wait = 0;
    if (shift !== clockShift()) [clock, shift] = [new FeedClock(), clockShift()];
    const reports = clock
      .align(delivery.reports, lastHeard, delivery.clock, delivery.clockAge, delivery.clockSkew)
      .map((report) => undoGpsRollover(report, lastHeard));
    lateSenders.observe(reports, lastHeard);
    const site = feed.site?.();
    if (site) ranges.add(site, reports, lastHeard);
    for (const text of [...(delivery.notices ?? []), ...clockNotice(clock)]) {
      if (logged.size < MAX_NOTICES && !logged.has(text) && logged.add(text))
        log.warn({ source: name }, `${name}: ${flagsToSettings(text)}`);
    }
    status.next({
      name,
      credit,
      state: 'live',
      lastHeard,
      problem: delivery.problem ?? lateSenders.problem(lastHeard),
    });
    return reports;
  }

  async function coverage() {
    const site = feed.site?.();
    const outline = (await feed.outline?.()) ?? (site && ranges.around(site, now()));
    return outline && { site, outline };
  }
  return { reports$, status$: status.asObservable(), coverage };
}

function clockNotice({ offset = 0 }: FeedClock): string[] {
  if (Math.abs(offset) < WRONG_CLOCK_S) return [];
  return [
    `its times are ${formatDuration(offset)} ${offset > 0 ? 'behind' : 'ahead of'} this server's, and are corrected`,
  ];
}

/** The connection waits while its reports are passed on, so a burst neither holds the thread nor piles up. */
function connectOnce(feed: Feed, receive: (delivery: Delivery) => Report[]): Observable<Report[]> {
  return new Observable((subscriber) => {
    const controller = new AbortController();
    async function run() {
      const turns = new Turns();
      for await (const delivery of feed.connect(controller.signal)) {
        if (subscriber.closed) return;
        const reports = receive(delivery);
        for (let at = 0; at < reports.length; at += SLICE_REPORTS) {
          if (at > 0) await turns.pause();
          subscriber.next(reports.slice(at, at + SLICE_REPORTS));
        }
        await turns.pause();
      }
      throw new Error('it closed the connection');
    }
    run().catch((error: unknown) => subscriber.error(error));
    return () => controller.abort();
  });
}
