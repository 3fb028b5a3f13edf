import { LiveTraffic, type Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { interval, type Subscription } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';

const EXPIRE_EVERY_MS = 1000;
/** A server that starts late reads the bus back as far as a track can last, but no more bytes than it reads quickly. */
const CATCH_UP = { seconds: 600, bytes: 64 * 2 ** 20 };
const LIMIT_NOTICE_S = 30;
export const TARGET_LIMIT_NOTICE = `The server holds its limit of ${SERVER_LIMITS.targets.toLocaleString('en')} targets, and leaves out new ones.`;

/** One tracker serves all live viewers, and also gives them the status of the sources. */
export class LiveTracker {
  readonly traffic = new LiveTraffic();
  readonly #sources: () => SourceStatus[];
  #limitHitAt = -Infinity;

  constructor(sources: () => SourceStatus[]) {
    this.#sources = sources;
  }

  get sources(): SourceStatus[] {
    return this.#sources();
  }

  notices(): string[] {
    return now() - this.#limitHitAt < LIMIT_NOTICE_S ? [TARGET_LIMIT_NOTICE] : [];
  }

  subscribeTo(bus: Bus, onCaughtUp: () => void): Subscription {
    const start = { since: now() - CATCH_UP.seconds, bytes: CATCH_UP.bytes };
    const subscription = bus.subscribe(start, ({ reports }) => this.#add(this.admit(reports)), onCaughtUp);
    subscription.add(interval(EXPIRE_EVERY_MS).subscribe(() => this.#expire()));
    return subscription;
  }

  /** Reports of known targets are always admitted, and those of new targets only up to the limit. */
  admit(reports: Report[]): Report[] {
    const room = SERVER_LIMITS.targets - this.traffic.size;
    if (reports.length <= room) return reports;
    const newIds = new Set<string>();
    const admitted = reports.filter(
      ({ id }) => this.traffic.track(id) ?? (newIds.has(id) || (newIds.size < room && newIds.add(id))),
    );
    if (admitted.length < reports.length) {
      if (this.notices().length === 0) log.warn(TARGET_LIMIT_NOTICE);
      this.#limitHitAt = now();
      metrics.droppedReports.inc({ cause: 'targets' }, reports.length - admitted.length);
    }
    return admitted;
  }

  #add(reports: Report[]): void {
    this.traffic.add(reports, now());
    metrics.reports.inc(reports.length);
    metrics.targets.set(this.traffic.size);
  }

  #expire(): void {
    this.traffic.expire(now());
    metrics.targets.set(this.traffic.size);
  }
}
