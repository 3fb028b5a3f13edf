import {
  DEFAULT_EXPIRY,
  type Expiry,
  LiveTraffic,
  type LookUp,
  mergeOwn,
  type Report,
  toLonLat,
} from '@datablock/core';
import type { History } from '@datablock/history';
import type { SourceStatus } from '@datablock/proto';
import { lookBack } from '@datablock/session';
import { setTimeout as sleep } from 'node:timers/promises';
import { interval, Subject, type Subscription } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { clockShift, formatDuration, monotonicNow, now } from '../clock.ts';
import { messageOf } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';

const EXPIRE_EVERY_MS = 1000;
/** A server that starts late reads the bus back as far as a track can last, but no more bytes than it reads quickly. */
const CATCH_UP = { seconds: 600, bytes: 64 * 2 ** 20 };
/** A restart reads back through this many recorded fixes at most, and holds up the start for this long at most. */
const RESTORE = { fixes: 50_000_000, waitMs: 2000 };
const LIMIT_NOTICE_S = 30;
export const TARGET_LIMIT_NOTICE = `The server holds its limit of ${SERVER_LIMITS.targets.toLocaleString('en')} targets, and leaves out new ones.`;

/** One tracker serves all live viewers, and also gives them the status of the sources. */
export class LiveTracker {
  /** Each report of edits is passed on once the traffic shows them. */
  readonly edited$ = new Subject<Report>();
  #traffic: LiveTraffic;
  readonly #expiry: Expiry;
  readonly #lookUp: LookUp | undefined;
  #clockShift = clockShift();
  readonly #sources: () => SourceStatus[];
  #limitHitAt = -Infinity;
  #isClosed = false;

  constructor(sources: () => SourceStatus[], expiry = DEFAULT_EXPIRY, lookUp?: LookUp) {
    this.#traffic = new LiveTraffic(expiry, lookUp);
    this.#lookUp = lookUp;
    this.#expiry = expiry;
    this.#sources = sources;
  }

  get traffic(): LiveTraffic {
    const step = clockShift() - this.#clockShift;
    if (step !== 0) this.#followClock(step);
    return this.#traffic;
  }

  get sources(): SourceStatus[] {
    return this.#sources();
  }

  notices(): string[] {
    return Math.abs(now() - this.#limitHitAt) < LIMIT_NOTICE_S ? [TARGET_LIMIT_NOTICE] : [];
  }

  subscribeTo(bus: Bus, onCaughtUp?: () => void): Subscription {
    const start = { since: now() - CATCH_UP.seconds, bytes: CATCH_UP.bytes };
    const subscription = bus.subscribe(start, ({ reports }) => this.#add(this.admit(reports)), onCaughtUp);
    subscription.add(interval(EXPIRE_EVERY_MS).subscribe(() => this.#expire()));
    return subscription;
  }

  /** Brings back the targets that were parked when the server last ran. A long search goes on in the background. */
  async restore(history: History): Promise<void> {
    const time = now();
    const search = { expiry: this.#expiry, time, until: time, budget: RESTORE.fixes };
    const restored = lookBack(history, { ...search, now: monotonicNow, isCancelled: () => this.#isClosed })
      .then(({ reports }) => this.traffic.add(reports, now()))
      .catch((error: unknown) => log.warn(`parked targets could not be read from the recording: ${messageOf(error)}`));
    await Promise.race([restored, sleep(RESTORE.waitMs, undefined, { ref: false })]);
  }

  close(): void {
    this.#isClosed = true;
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
    for (const report of reports) if (report.edits) this.edited$.next(report);
    metrics.reports.inc(reports.length);
    metrics.targets.set(this.traffic.size);
  }

  /** After a step of the clock every track would seem expired, or newer than its reports, so each is dated afresh. */
  #followClock(step: number): void {
    log.warn({ step }, `this server's clock was set ${step > 0 ? 'forward' : 'back'} by ${formatDuration(step)}`);
    this.#clockShift = clockShift();
    const reports = this.#traffic.tracks().flatMap(({ identity, motion, time, x, y }): Report[] => {
      const [lon, lat] = toLonLat(x, y);
      const edits = this.#traffic.edits.editsOf(identity.id).map((edit) => ({ ...edit, time: edit.time + step }));
      const edited = edits.filter(({ value }) => value !== null);
      const own = mergeOwn(identity.own, Object.fromEntries(edited.map(({ field }) => [field, null])));
      const fix = { ...identity, own, ...motion, time: time + step, lon, lat };
      return edits.length > 0 ? [fix, { id: identity.id, time: now(), edits }] : [fix];
    });
    this.#traffic = new LiveTraffic(this.#expiry, this.#lookUp);
    this.#traffic.add(reports, now());
  }

  #expire(): void {
    this.traffic.expire(now());
    metrics.targets.set(this.traffic.size);
  }
}
