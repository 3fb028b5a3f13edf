import { download, Refusal, type Answer, type Request } from './download.ts';
import { RetryLater } from './source.ts';
import { Turns } from './turns.ts';

/** Seconds before a service that has forbidden a request is asked again. */
const AFTER_FORBIDDEN = 300;

/** What a public service asks of those who poll it. */
export interface Terms {
  credit: string;
  /** Seconds between an answer and the next request, from whichever source. */
  rest: number;
  /** What it is known to want when it answers 403. */
  wants?: string;
}

export function downloadOnTerms(request: Request, { rest, wants }: Terms, signal: AbortSignal): Promise<Answer> {
  const ask = () =>
    download(request, signal).catch((error: unknown) => {
      if (!(error instanceof Refusal) || error.status !== 403) throw error;
      const cause = wants ? `${error.message}; it may want ${wants}` : error.message;
      throw new RetryLater(cause, Math.max(error.seconds, AFTER_FORBIDDEN));
    });
  return Turns.at(request.url).take(ask, () => rest, signal);
}
