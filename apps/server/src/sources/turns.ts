import { RetryLater, sleep } from './source.ts';

/** Seconds on a clock that is never set. */
const elapsed = () => performance.now() / 1000;

const byService = new Map<string, Turns>();

/** A service's rate limit is on this machine, not on one source, so all of its sources take turns. */
export class Turns {
  private queue: Promise<unknown> = Promise.resolve();
  private freeAt = 0;

  static at({ origin }: URL): Turns {
    const turns = byService.get(origin) ?? new Turns();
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
        this.freeAt = elapsed() + Math.max(rest(), error instanceof RetryLater ? error.seconds : 0);
        throw error;
      }
    });
    this.queue = turn.catch(() => {});
    return turn;
  }
}
