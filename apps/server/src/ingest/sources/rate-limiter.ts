import { sleep } from '../../clock.ts';
import { download, type DownloadRequest, type DownloadResponse, UpstreamError } from './download.ts';
import { RetryAfterError } from './retry.ts';

/** Seconds on a clock that is never set. */
const elapsed = () => performance.now() / 1000;

const byService = new Map<string, RateLimiter>();

/** A service's rate limit is on this machine, not on one source, so all of its sources take turns. */
export class RateLimiter {
  private queue: Promise<unknown> = Promise.resolve();
  private freeAt = 0;

  static at({ origin }: URL): RateLimiter {
    const turns = byService.get(origin) ?? new RateLimiter();
    byService.set(origin, turns);
    return turns;
  }

  /**
   * Asks when it is this caller's turn. The next then waits for `rest` seconds, or for as long as the service said.
   * Rest counts from the answer, so that no delay on the way can bring two requests closer.
   */
  take<Answer>(ask: () => Promise<Answer>, rest: (answer?: Answer) => number, signal: AbortSignal): Promise<Answer> {
    const turn = this.queue.then(async () => {
      // A timer may fire a millisecond early.
      while (elapsed() < this.freeAt) await sleep(this.freeAt - elapsed(), signal);
      signal.throwIfAborted();
      try {
        const answer = await ask();
        this.freeAt = elapsed() + rest(answer);
        return answer;
      } catch (error) {
        this.freeAt = elapsed() + Math.max(rest(), error instanceof RetryAfterError ? error.seconds : 0);
        throw error;
      }
    });
    this.queue = turn.catch(() => {});
    return turn;
  }
}

/** Seconds before a service that has forbidden a request is asked again. */
const AFTER_FORBIDDEN = 300;

/** What a public service asks of those who poll it. */
export interface RatePolicy {
  credit: string;
  /** Seconds between an answer and the next request, from whichever source. */
  rest: number;
  /** What it is known to want when it answers 403. */
  wants?: string;
}

export function downloadRateLimited(
  request: DownloadRequest,
  { rest, wants }: RatePolicy,
  signal: AbortSignal,
): Promise<DownloadResponse> {
  const ask = () =>
    download(request, signal).catch((error: unknown) => {
      if (!(error instanceof UpstreamError) || error.status !== 403) throw error;
      const cause = wants ? `${error.message}; it may want ${wants}` : error.message;
      throw new RetryAfterError(cause, Math.max(error.seconds, AFTER_FORBIDDEN));
    });
  return RateLimiter.at(request.url).take(ask, () => rest, signal);
}
