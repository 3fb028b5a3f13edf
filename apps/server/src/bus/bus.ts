import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import { Subscription } from 'rxjs';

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

/** A single process uses this bus. It stores nothing, so a subscriber starts at the present. */
export class LocalBus implements Bus {
  readonly sources = [];
  readonly #subscribers = new Set<BatchHandler>();
  #queue: Promise<unknown> = Promise.resolve();

  async publish(reports: Report[]): Promise<void> {
    const deliver = async (onBatch: BatchHandler) => onBatch({ reports });
    const handled = this.#queue.then(() => Promise.all(Array.from(this.#subscribers, deliver)));
    this.#queue = handled.catch(() => undefined);
    await handled;
  }

  subscribe(_: BusStart, onBatch: BatchHandler, onCaughtUp?: () => void): Subscription {
    this.#subscribers.add(onBatch);
    onCaughtUp?.();
    return new Subscription(() => this.#subscribers.delete(onBatch));
  }

  announce(): void {}

  async close(): Promise<void> {
    await this.#queue;
  }
}
