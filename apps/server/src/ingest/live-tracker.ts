import { LiveTraffic, type Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { interval, type Subscription } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';

const EXPIRE_EVERY_MS = 1000;
/** A server that starts late reads back as far as a track can last, but not so much that it takes long. */
const CATCH_UP = { seconds: 600, bytes: 64 * 2 ** 20 };
/** Seconds for which viewers are told that targets were left out. */
const FULL_NOTICE_S = 30;
export const TARGET_LIMIT_NOTICE = `The server holds its limit of ${SERVER_LIMITS.targets.toLocaleString('en')} targets, and leaves out new ones.`;

/** The one tracker that serves all live viewers, and the state of whatever feeds it. */
export class LiveTracker {
  readonly traffic = new LiveTraffic();
  readonly #sources: () => SourceStatus[];
  #fullAt = -Infinity;

  constructor(sources: () => SourceStatus[]) {
    this.#sources = sources;
  }

  get sources(): SourceStatus[] {
    return this.#sources();
  }

  notices(): string[] {
    return now() - this.#fullAt < FULL_NOTICE_S ? [TARGET_LIMIT_NOTICE] : [];
  }

  follow(bus: Bus, caughtUp: () => void): Subscription {
    const running = bus.follow(
      { since: now() - CATCH_UP.seconds, bytes: CATCH_UP.bytes },
      ({ reports }) => this.#add(this.admit(reports)),
      caughtUp,
    );
    running.add(interval(EXPIRE_EVERY_MS).subscribe(() => this.#expire()));
    return running;
  }

  /** The reports for which there is room: those of known targets, and of new ones up to the limit. */
  admit(reports: Report[]): Report[] {
    const room = SERVER_LIMITS.targets - this.traffic.size;
    if (reports.length <= room) return reports;
    const newcomers = new Set<string>();
    const admitted = reports.filter(
      ({ id }) => this.traffic.track(id) ?? (newcomers.has(id) || (newcomers.size < room && newcomers.add(id))),
    );
    if (admitted.length < reports.length) {
      if (this.notices().length === 0) log.warn(TARGET_LIMIT_NOTICE);
      this.#fullAt = now();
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
