import type { Report } from '@datablock/core';
import type { SourceStatus } from '@datablock/proto';
import type { Subscription } from 'rxjs';

export interface BusBatch {
  reports: Report[];
  /** Where on the bus it lies, if the bus stores anything. */
  position?: string;
}

/** Just after a position, or else at a time, but then no more than about `bytes` from the end. */
export interface BusStart {
  after?: string;
  since: number;
  bytes?: number;
}

export type BatchHandler = (batch: BusBatch) => void | Promise<void>;

/** What lies between sources and trackers. */
export interface Bus {
  /** Resolves once the reports are stored. After a rejection it is safe to publish the same reports again. */
  publish(reports: Report[]): Promise<void>;
  /** Hands over each batch once, in order, and waits for `take`. `caughtUp` is called whenever none is left. */
  follow(from: BusStart, take: BatchHandler, caughtUp?: () => void): Subscription;
  /** Tells the other processes how this one's sources are. */
  announce(sources: SourceStatus[]): void;
  /** The state of the bus itself, and of the other processes' sources. */
  readonly sources: SourceStatus[];
  close(): Promise<void>;
}
