import type { ReceiverCoverage, LonLat, Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import type { Observable } from 'rxjs';

/** A longer Retry-After is cut to this, whatever the service asks. */
const MAX_RETRY_AFTER_S = 86_400;
/** A public service's clock is right, so a lag of up to this many seconds is the age of its data. */
export const SERVICE_MAX_AGE_S = 60;

export interface Source {
  /** Reports have their times on the server's clock. The source runs while they have a subscriber, and never errors. */
  reports$: Observable<Report[]>;
  /** A subscriber gets the present status at once, and a new one after each delivery or failure. */
  status$: Observable<SourceStatus>;
  /** Only a receiver has a coverage. */
  coverage?(): Promise<ReceiverCoverage | undefined>;
}

/** A delivery is what a feed sent at one time. One without reports still shows that the feed is alive. */
export interface Delivery {
  reports: Report[];
  /** Some feeds state their own clock, which in a snapshot may be up to `clockAge` seconds old. */
  clock?: number;
  clockAge?: number;
  /** An HTTP server's Date header shows by how many seconds its clock is behind ours. */
  clockSkew?: number;
  /** A problem is shown to viewers but causes no retry, since reconnecting would not mend it. */
  problem?: string;
  /** Notices tell what the decoder guessed. They may quote the feed, so they go only to the log. */
  notices?: string[];
}

/** The wait before a retry starts at `min` seconds, and grows by `factor` with each failure up to `max`. */
export interface Backoff {
  min: number;
  max: number;
  factor: number;
  /** A connection resets the backoff by lasting this many seconds or, with `resetOnReports`, by bringing reports. */
  resetAfter: number;
  resetOnReports: boolean;
}

/** A feed is one way of getting reports. It never retries: `withRetry` does that for every feed. */
export interface Feed {
  /** The name holds no secret, so it is safe to show and to log. */
  name: string;
  credit?: string;
  /** A receiver may know where it stands, and may keep its own outline of its range. */
  site?: () => LonLat | undefined;
  outline?: () => Promise<LonLat[] | undefined>;
  backoff?: Backoff;
  /** A connection lasts until it throws, ends or is aborted. It must throw after too long a silence. */
  connect(signal: AbortSignal): AsyncIterable<Delivery>;
}

/** A feed throws this error when it must not be retried for a number of seconds. */
export class RetryAfterError extends Error {
  readonly seconds: number;

  constructor(message: string, seconds: number) {
    super(message);
    this.seconds = Math.min(seconds, MAX_RETRY_AFTER_S);
  }
}
