import { randomUUID } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { monotonicNow, sleep } from '../clock.ts';
import { causeOf, ignoreError } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';

/** These are seconds. The wait doubles after each failure, and an event that has waited `giveUp` is not tried again. */
const TIMING = { timeout: 10, firstWait: 1, longestWait: 60, giveUp: 3600, flush: 2 };

/** Only these answers may be different next time. Any other refusal would hold up all later events in vain. */
const isPassing = (status: number) => status >= 500 || status === 408 || status === 429;

type Delivery = { body: string; key: string; queuedAt: number };

/**
 * A webhook POSTs events one at a time, in order, from a bounded queue. Its URL is often a secret, so it appears in
 * no log, metric or notice.
 */
export class Webhook {
  readonly #url: URL;
  readonly #timing: typeof TIMING;
  readonly #queue: Delivery[] = [];
  readonly #closing = new AbortController();
  #sending: Promise<void> | undefined;
  /** A problem is logged when it begins, and not for each event. */
  #problem: string | undefined;
  #hasOverflowed = false;

  constructor(url: string, timing: Partial<typeof TIMING> = {}) {
    this.#url = new URL(url);
    this.#timing = { ...TIMING, ...timing };
  }

  send(event: ServerEvent): void {
    this.#queue.push({ body: JSON.stringify(event), key: randomUUID(), queuedAt: monotonicNow() });
    if (this.#queue.length > SERVER_LIMITS.webhookEvents) {
      this.#queue.shift();
      metrics.webhookEvents.inc({ outcome: 'dropped' });
      if (!this.#hasOverflowed) log.warn('webhook: too many events are waiting, so the oldest are dropped');
      this.#hasOverflowed = true;
    }
    this.#sending ??= this.#drain();
  }

  /** A webhook that is working gets a moment to take what is left. */
  async close(): Promise<void> {
    const { signal } = this.#closing;
    if (this.#sending && !this.#problem)
      await Promise.race([this.#sending, sleep(this.#timing.flush, signal).catch(ignoreError)]);
    this.#closing.abort();
    await this.#sending;
    if (this.#queue.length > 0) log.warn(`webhook: the server stops with ${this.#queue.length} of its events unsent`);
  }

  async #drain(): Promise<void> {
    const { signal } = this.#closing;
    const { firstWait, longestWait, giveUp } = this.#timing;
    let wait = 0;
    do {
      const [delivery] = this.#queue;
      const outcome = await this.#attempt(delivery);
      const isOver = outcome !== 'failed' || monotonicNow() - delivery.queuedAt > giveUp;
      // A full queue may have dropped the event meanwhile.
      if (isOver && this.#queue[0] === delivery) {
        this.#queue.shift();
        metrics.webhookEvents.inc({ outcome: outcome === 'failed' ? 'dropped' : outcome });
      }
      wait = outcome === 'failed' ? Math.min(2 * wait || firstWait, longestWait) : 0;
      if (wait > 0) await sleep(wait, signal).catch(ignoreError);
    } while (this.#queue.length > 0 && !signal.aborted);
    [this.#sending, this.#hasOverflowed] = [undefined, false];
  }

  async #attempt(delivery: Delivery): Promise<'sent' | 'refused' | 'failed'> {
    try {
      const status = await this.#post(delivery);
      if (isPassing(status)) throw new Error(`it answered ${status}`);
      this.#report(status < 300 ? undefined : `it answered ${status}, so the event is dropped`);
      return status < 300 ? 'sent' : 'refused';
    } catch (error) {
      if (!this.#closing.signal.aborted) this.#report(`${causeOf(error)}; events wait, and are tried again`);
      return 'failed';
    }
  }

  #report(problem: string | undefined): void {
    if (problem !== this.#problem) log[problem ? 'warn' : 'info'](`webhook: ${problem ?? 'it takes events again'}`);
    this.#problem = problem;
  }

  /** Resolves to the status. Unlike `fetch`, Node's client takes any port, and a user and password in the URL. */
  #post({ body, key }: Delivery): Promise<number> {
    const headers = { 'Content-Type': 'application/json', 'User-Agent': 'datablock', 'Idempotency-Key': key };
    const options = { method: 'POST', headers, signal: this.#closing.signal };
    return new Promise((resolve, reject) => {
      const request = (this.#url.protocol === 'https:' ? httpsRequest : httpRequest)(this.#url, options);
      const timer = setTimeout(() => request.destroy(new Error('it did not answer')), this.#timing.timeout * 1000);
      let status: number | undefined;
      request.on('response', (response) => {
        status = response.statusCode;
        response.on('error', ignoreError).resume();
      });
      // Once the status has come it stands, even if the rest of the answer is cut off.
      request.on('error', (error) => status ?? reject(error));
      request.on('close', () => {
        clearTimeout(timer);
        if (status) resolve(status);
        else reject(new Error('the connection was cut'));
      });
      request.end(body);
    });
  }
}
