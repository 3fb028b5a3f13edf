import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { Subscription } from 'rxjs';
import { monotonicNow } from '../clock.ts';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { SerialQueue } from '../steps.ts';

export interface BusBatch {
  reports: Report[];
  /** The position names the batch on a bus that stores messages, so that a subscriber can resume after it. */
  position?: string;
}

/** A subscription starts after the position `after`, or else at `since`, but at most about `bytes` from the end. */
export interface BusStart {
  after?: string;
  since: number;
  bytes?: number;
}

export type BatchHandler = (batch: BusBatch) => void | Promise<void>;

/** The bus carries reports from the sources to the live tracker and the history, in one process or among several. */
export interface Bus {
  /** Publishing resolves once the reports are stored. After a rejection, the same reports may safely be sent again. */
  publish(reports: Report[]): Promise<void>;
  /** A subscriber gets each batch once, in order, and is awaited. `onCaughtUp` is called whenever no batch is left. */
  subscribe(from: BusStart, onBatch: BatchHandler, onCaughtUp?: () => void): Subscription;
  /** An announcement tells the other processes on the bus the status of this process's sources. */
  announce(sources: SourceStatus[]): void;
  /** These statuses are those of the bus connection and of the sources that other processes have announced. */
  readonly sources: SourceStatus[];
  close(): Promise<void>;
}

/** A fault that comes with every batch is logged once in this many seconds. */
const FAULT_LOG_S = 10;
let faultLoggedAt = -Infinity;

/** A subscriber that throws loses that batch and gets the next, since a retry would fail for ever and stop the others. */
export async function deliver(batch: BusBatch, onBatch: BatchHandler): Promise<void> {
  try {
    await onBatch(batch);
  } catch (error) {
    metrics.droppedReports.inc({ cause: 'fault' }, batch.reports.length);
    if (monotonicNow() - faultLoggedAt < FAULT_LOG_S) return;
    faultLoggedAt = monotonicNow();
    log.error({ err: error }, `a batch of ${batch.reports.length} reports could not be handled: ${messageOf(error)}`);
  }
}

/** A single process uses this bus. It stores nothing, so a subscriber starts at the present. */
export class LocalBus implements Bus {
  readonly sources = [];
  readonly #subscribers = new Set<BatchHandler>();
  readonly #queue = new SerialQueue();

  async publish(reports: Report[]): Promise<void> {
    await this.#queue.run(() => Promise.all(Array.from(this.#subscribers, (onBatch) => deliver({ reports }, onBatch))));
  }

  subscribe(_: BusStart, onBatch: BatchHandler, onCaughtUp?: () => void): Subscription {
    this.#subscribers.add(onBatch);
    onCaughtUp?.();
    return new Subscription(() => this.#subscribers.delete(onBatch));
  }

  announce(): void {}

  async close(): Promise<void> {
    await this.#queue.run(() => undefined);
  }
}
