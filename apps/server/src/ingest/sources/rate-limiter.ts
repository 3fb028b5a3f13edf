import { sleep } from '../../clock.ts';
import { downloadUrl, type DownloadRequest, UpstreamError } from './download.ts';
import { RetryAfterError } from './feed.ts';

const FORBIDDEN_RETRY_S = 300;

const monotonicNow = () => performance.now() / 1000;

const limitersByOrigin = new Map<string, RateLimiter>();

/** A service's rate limit applies to the whole machine, so all sources on one service share one queue. */
export class RateLimiter {
  private queue: Promise<unknown> = Promise.resolve();
  private freeAt = 0;

  static forOrigin({ origin }: URL): RateLimiter {
    const limiter = limitersByOrigin.get(origin) ?? new RateLimiter();
    limitersByOrigin.set(origin, limiter);
    return limiter;
  }

  /**
   * Requests are sent one at a time. The next waits for `delay` seconds, or for the service's Retry-After. The delay
   * counts from the response, so that network latency cannot bring two requests closer together.
   */
  schedule<T>(send: () => Promise<T>, delay: (response?: T) => number, signal: AbortSignal): Promise<T> {
    const result = this.queue.then(async () => {
      // A timer may fire a millisecond early.
      while (monotonicNow() < this.freeAt) await sleep(this.freeAt - monotonicNow(), signal);
      signal.throwIfAborted();
      try {
        const response = await send();
        this.freeAt = monotonicNow() + delay(response);
        return response;
      } catch (error) {
        this.freeAt = monotonicNow() + Math.max(delay(), error instanceof RetryAfterError ? error.seconds : 0);
        throw error;
      }
    });
    this.queue = result.catch(() => {});
    return result;
  }
}

/** A rate policy is what a public service asks of those who poll it. */
export interface RatePolicy {
  credit: string;
  /** This many seconds must pass between a response and the next request, from whichever source. */
  delay: number;
  /** The hint tells the user what the service is known to want when it answers 403. */
  forbiddenHint?: string;
}

export function downloadRateLimited(request: DownloadRequest, policy: RatePolicy, signal: AbortSignal) {
  const { delay, forbiddenHint } = policy;
  const send = () =>
    downloadUrl(request, signal).catch((error: unknown) => {
      if (!(error instanceof UpstreamError) || error.status !== 403) throw error;
      const cause = forbiddenHint ? `${error.message}; it may want ${forbiddenHint}` : error.message;
      throw new RetryAfterError(cause, Math.max(error.seconds, FORBIDDEN_RETRY_S));
    });
  return RateLimiter.forOrigin(request.url).schedule(send, () => delay, signal);
}
