import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { Subscription, timer } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { HttpError, messageOf } from '../errors.ts';
import type { PushHandler } from '../http/routes.ts';
import { metrics } from '../metrics.ts';
import { LiveTracker, TARGET_LIMIT_NOTICE } from './live-tracker.ts';
import { SourceRelay } from './relay.ts';
import { isPushAddress } from './sources/address.ts';
import { openSource } from './sources/open.ts';

/** How long a start waits for the picture that the bus holds. After that the page says what is wrong. */
const CATCH_UP_MS = 5000;

/** The live side of a server: sources and pushed reports go to the bus, and what is on the bus goes to the tracker. */
export class IngestService implements PushHandler {
  readonly live: LiveTracker;
  readonly push: PushHandler['push'];
  readonly #bus: Bus;
  readonly #relay: SourceRelay;
  readonly #pushed: SourceStatus = { name: 'push', state: 'live' };
  readonly #running = new Subscription();
  #isCurrent = false;

  constructor(addresses: string[], bus: Bus) {
    const sources = addresses.filter((address) => !isPushAddress(address)).map((address) => openSource(address));
    this.#bus = bus;
    this.#relay = new SourceRelay(sources, bus);
    if (sources.length < addresses.length) this.push = (reports) => this.#push(reports);
    this.live = new LiveTracker(() => [
      ...this.#relay.sources,
      ...(this.push ? [{ ...this.#pushed }] : []),
      ...bus.sources,
    ]);
  }

  isReady(): boolean {
    return this.#isCurrent;
  }

  async start(): Promise<void> {
    await new Promise((resolve) => {
      this.#running.add(this.live.follow(this.#bus, () => resolve((this.#isCurrent = true))));
      this.#running.add(timer(CATCH_UP_MS).subscribe(resolve));
      this.#relay.start();
    });
  }

  async stop(): Promise<void> {
    await this.#relay.stop();
    this.#running.unsubscribe();
  }

  /** Unlike a source, a sender gets an answer, so nothing is kept waiting for the bus: the sender tries again. */
  async #push(reports: Report[]): Promise<void> {
    const time = (this.#pushed.lastHeard = now());
    // Old times are kept, as phones send what they queued while offline. Nothing is from the future.
    const admitted = this.live.admit(reports).map((report) => (report.time > time ? { ...report, time } : report));
    await this.#bus.publish(admitted).catch((error: unknown) => {
      throw new HttpError(503, `The reports may not have been stored, so send them again: ${messageOf(error)}`);
    });
    metrics.sourceReports.inc({ source: this.#pushed.name }, admitted.length);
    if (admitted.length < reports.length)
      throw new HttpError(429, `${TARGET_LIMIT_NOTICE} It took ${admitted.length} of these ${reports.length} reports.`);
  }
}
