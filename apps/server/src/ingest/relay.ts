import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { setTimeout as sleep } from 'node:timers/promises';
import { interval, Subscription } from 'rxjs';
import type { Bus } from '../bus/bus.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import type { Source } from './sources/retry.ts';

/** Reports that wait while the bus is away: some minutes of a busy receiver. Beyond that the oldest go. */
const MAX_WAITING = 200_000;
const RETRY_MS = 500;
const ANNOUNCE_MS = 2000;

/** Carries the reports of this process's sources to the bus, in order, and tells how the sources are. */
export class SourceRelay {
  readonly #sources: Source[];
  readonly #bus: Bus;
  readonly #statuses = new Map<Source, SourceStatus>();
  /** What was last said to be wrong with each source, so that retries do not repeat it. */
  readonly #problems = new Map<Source, string>();
  readonly #running = new Subscription();
  #waiting: Report[] = [];
  #sending: Promise<void> | undefined;

  constructor(sources: Source[], bus: Bus) {
    this.#sources = sources;
    this.#bus = bus;
  }

  get sources(): SourceStatus[] {
    return this.#sources.flatMap((source) => this.#statuses.get(source) ?? []);
  }

  start(): void {
    this.#running.add(interval(ANNOUNCE_MS).subscribe(() => this.#bus.announce(this.sources)));
    for (const source of this.#sources) {
      this.#running.add(source.status$.subscribe((status) => this.#note(source, status)));
      this.#running.add(source.reports$.subscribe((reports) => this.#take(source, reports)));
    }
  }

  /** Resolves once what was waiting has been sent, or has failed once more. */
  async stop(): Promise<void> {
    this.#running.unsubscribe();
    await this.#sending;
  }

  #take(source: Source, reports: Report[]): void {
    metrics.sourceReports.inc({ source: this.#statuses.get(source)?.name }, reports.length);
    if (this.#waiting.length >= MAX_WAITING) {
      const { length } = this.#waiting.splice(0, this.#waiting.length - MAX_WAITING / 2);
      metrics.droppedReports.inc({ cause: 'bus' }, length);
      log.warn({ dropped: length }, `${length} reports were dropped, since the bus does not take them`);
    }
    for (const report of reports) this.#waiting.push(report);
    if (reports.length > 0) this.#sending ??= this.#send();
  }

  async #send(): Promise<void> {
    while (this.#waiting.length > 0) {
      const reports = this.#waiting;
      this.#waiting = [];
      // The very same reports again, so that the bus can tell those that it did store.
      while (!(await this.#isPublished(reports))) {
        if (this.#running.closed) return;
        await sleep(RETRY_MS);
      }
    }
    this.#sending = undefined;
  }

  #isPublished(reports: Report[]): Promise<boolean> {
    return this.#bus.publish(reports).then(
      () => true,
      () => false,
    );
  }

  #note(source: Source, status: SourceStatus): void {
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
