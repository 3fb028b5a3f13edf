import { monotonicNow, sleep } from '../../clock.ts';
import { downloadUrl, type DownloadRequest, UpstreamError } from './download.ts';
import { RetryAfterError } from './feed.ts';

/** A 429 doubles the time between requests up to this limit, at which an aircraft still lasts from poll to poll. */
const MAX_PACE_S = 60;
/** The pace halves in this many seconds of successful requests. */
const PACE_HALF_LIFE_S = 900;
/** The wait doubles with each 429 in a row, up to this limit. */
const MAX_WAIT_S = 900;
/** Some services count refused requests towards a ban, so they are left alone for this long after a client error. */
const REFUSED_RETRY_S = 300;

const limitersByOrigin = new Map<string, RateLimiter>();

const isThrottled = (error: unknown): error is UpstreamError => error instanceof UpstreamError && error.status === 429;

/** The limiter spaces the requests to one server, and learns from its 429 responses how many it allows. */
export class RateLimiter {
  private queue: Promise<unknown> = Promise.resolve();
  private freeAt = 0;
  private answeredAt?: number;
  /** The pace is the number of seconds between requests that the server's 429 responses have called for. */
  private pace = 0;
  private throttledInARow = 0;

  /** A service's rate limit applies to the whole machine, so all sources on one service share one limiter. */
  static forOrigin({ origin }: URL): RateLimiter {
    const limiter = limitersByOrigin.get(origin) ?? new RateLimiter();
    limitersByOrigin.set(origin, limiter);
    return limiter;
  }

  /**
   * Requests are sent one at a time, at least `delay` seconds apart. The delay counts from the response, so that
   * latency cannot bring two requests closer together. A single 429 with a short wait is retried, and is no failure.
   */
  schedule<T>(send: () => Promise<T>, delay: (response?: T) => number, signal: AbortSignal): Promise<T> {
    const attempt = () => this.attempt(send, delay, signal);
    const result = this.queue.then(attempt).catch((error: unknown) => {
      if (isThrottled(error) && this.throttledInARow === 1 && error.seconds <= MAX_PACE_S) return attempt();
      throw error;
    });
    this.queue = result.catch(() => {});
    return result;
  }

  private async attempt<T>(send: () => Promise<T>, delay: (response?: T) => number, signal: AbortSignal): Promise<T> {
    // A timer may fire a millisecond early.
    while (monotonicNow() < this.freeAt) await sleep(this.freeAt - monotonicNow(), signal);
    signal.throwIfAborted();
    const gap = monotonicNow() - (this.answeredAt ?? monotonicNow());
    try {
      const response = await send();
      if (this.throttledInARow === 0) this.pace *= 0.5 ** (gap / PACE_HALF_LIFE_S);
      this.throttledInARow = 0;
      this.wait(delay(response));
      return response;
    } catch (error) {
      const retryAfter = error instanceof RetryAfterError ? error.seconds : 0;
      this.wait(Math.max(delay(), retryAfter, isThrottled(error) ? this.slowDown(Math.max(gap, delay())) : 0));
      throw error;
    }
  }

  private wait(seconds: number): void {
    this.answeredAt = monotonicNow();
    this.freeAt = this.answeredAt + Math.max(seconds, this.pace);
  }

  /** A run of 429 responses lengthens the pace only once, so that an outage does not slow the polls after it. */
  private slowDown(gap: number): number {
    if (this.throttledInARow === 0) this.pace = Math.min(2 * gap, MAX_PACE_S);
    return Math.min(Math.max(this.pace, 1) * 2 ** this.throttledInARow++, MAX_WAIT_S);
  }
}

/** A rate policy is what a public service asks of those who poll it. */
export interface RatePolicy {
  credit: string;
  /** At least this many seconds pass between a response and the next request, from whichever source. */
  delay: number;
  /** The hint tells the user what the service is known to want when it answers 403. */
  forbiddenHint?: string;
}

export function downloadRateLimited({ url, headers }: DownloadRequest, policy: RatePolicy, signal: AbortSignal) {
  // Users of adsb.lol report that it throttles a reused connection sooner than fresh ones.
  const request = { url, headers: { connection: 'close', ...headers } };
  const send = () => downloadUrl(request, signal).catch((error: unknown) => holdOff(error, policy.forbiddenHint));
  return RateLimiter.forOrigin(url).schedule(send, () => policy.delay, signal);
}

/** A service's error is thrown again, with a long wait if the same request would only be refused once more. */
export function holdOff(error: unknown, forbiddenHint?: string): never {
  if (!(error instanceof UpstreamError) || ![400, 401, 403, 404].includes(error.status)) throw error;
  const hint = error.status === 403 && forbiddenHint ? `; it may want ${forbiddenHint}` : '';
  throw new RetryAfterError(error.message + hint, Math.max(error.seconds, REFUSED_RETRY_S));
}
