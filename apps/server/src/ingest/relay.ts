import type { ReceiverCoverage, Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { setTimeout as sleep } from 'node:timers/promises';
import { interval, Subscription } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import type { Source } from './sources/feed.ts';

/** The queue holds some minutes of a busy receiver while the bus is down. When it is full, the oldest are dropped. */
const MAX_QUEUED = 200_000;
const RETRY_MS = 500;
const ANNOUNCE_MS = 2000;

/** The relay publishes the reports of this process's sources to the bus, in order, and announces their status. */
export class SourceRelay {
  readonly #sources: Source[];
  readonly #bus: Bus;
  readonly #statuses = new Map<Source, SourceStatus>();
  /** Each source's last problem is remembered, so that retries do not log it again. */
  readonly #problems = new Map<Source, string>();
  readonly #subscriptions = new Subscription();
  #queue: Report[] = [];
  #flushing: Promise<void> | undefined;

  constructor(sources: Source[], bus: Bus) {
    this.#sources = sources;
    this.#bus = bus;
  }

  get sources(): SourceStatus[] {
    return this.#sources.flatMap((source) => this.#statuses.get(source) ?? []);
  }

  async coverages(): Promise<ReceiverCoverage[]> {
    const all = await Promise.all(this.#sources.map(async (source) => source.coverage?.()));
    return all.filter((coverage) => coverage !== undefined);
  }

  start(): void {
    this.#subscriptions.add(interval(ANNOUNCE_MS).subscribe(() => this.#bus.announce(this.sources)));
    for (const source of this.#sources) {
      this.#subscriptions.add(source.status$.subscribe((status) => this.#onStatus(source, status)));
      this.#subscriptions.add(source.reports$.subscribe((reports) => this.#enqueue(source, reports)));
    }
  }

  /** Stopping resolves once the queued reports have been published, or have failed once more. */
  async stop(): Promise<void> {
    this.#subscriptions.unsubscribe();
    await this.#flushing;
  }

  #enqueue(source: Source, reports: Report[]): void {
    const name = this.#statuses.get(source)?.name;
    metrics.sourceReports.inc({ source: name }, reports.length);
    if (this.#queue.length >= MAX_QUEUED) {
      const { length } = this.#queue.splice(0, this.#queue.length - MAX_QUEUED / 2);
      metrics.droppedReports.inc({ cause: 'bus' }, length);
      log.warn({ dropped: length }, `${length} reports were dropped, since the bus does not take them`);
    }
    for (const report of reports) {
      report.source = name;
      this.#queue.push(report);
    }
    if (reports.length > 0) this.#flushing ??= this.#flush();
  }

  async #flush(): Promise<void> {
    while (this.#queue.length > 0) {
      const reports = this.#queue;
      this.#queue = [];
      // A retry sends exactly the same batch, so that the bus can drop the messages that it already stored.
      while ((await this.#bus.publish(reports).catch(() => false)) === false) {
        if (this.#subscriptions.closed) return;
        await sleep(RETRY_MS);
      }
    }
    this.#flushing = undefined;
  }

  #onStatus(source: Source, status: SourceStatus): void {
    const { name, state, problem } = status;
    this.#statuses.set(source, status);
    if (problem && problem !== this.#problems.get(source)) {
      this.#problems.set(source, problem);
      log.warn({ source: name, state }, `${name}: ${problem}${state === 'retrying' ? '; retrying' : ''}`);
    } else if (!problem && state === 'live' && this.#problems.delete(source)) {
      log.info({ source: name, state }, `${name}: live`);
    }
  }
}
