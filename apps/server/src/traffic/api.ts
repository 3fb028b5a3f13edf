/** The traffic thread offers these functions to the main thread and to the session threads. */
import type { Expiry, HeardSource, ReceiverCoverage, TrackChanges, WatchMatch } from '@datablock/core';
import type { Playback, ServedProfile, SourceStatus } from '@datablock/proto';
import type { Query, TrafficStats } from '@datablock/session';
import type { MessagePort } from 'node:worker_threads';
import type { ServerEvent } from '../events.ts';

/** These facts about a server's traffic never change. */
export interface TrafficFacts {
  isLive: boolean;
  takesPushes: boolean;
  hasHistory: boolean;
  hasTables?: boolean;
  initialPlayback?: Playback;
  expiry?: Expiry;
}

export interface Health {
  ready: boolean;
  sources: SourceStatus[];
  notices: string[];
}

/** A function that refuses a request throws an HttpError. */
export interface TrafficApi {
  /** The other functions are there only once this has resolved. It rejects if a flag, a file or an address is at fault. */
  open(): Promise<TrafficFacts>;
  /** Starting resolves once the tracker has caught up with the bus, or has had some seconds for it. */
  start(): Promise<void>;
  stop(): Promise<void>;
  health(): Health;
  metrics(): Promise<string>;
  /** Returns the number of reports. A phone's request has its `query`. */
  push(body: Uint8Array, phone?: { query: string }): Promise<number>;
  edit(id: string, body: Uint8Array): Promise<void>;
  /** Returns a page of GeoJSON features with commas between them, and the cursor of the next page if there is one. */
  targets(cursor: number): Promise<{ json: Uint8Array; next?: number }>;
  chart(cell: string): Promise<string>;
  coverages(): Promise<ReceiverCoverage[]>;
  /** Events are made and sent only while they have a reader. */
  followEvents(hasReaders: boolean): void;
  /** A session thread is served `ReplicaApi` on one port, and the history on the other. */
  connect(replica: MessagePort, history: MessagePort): void;
}

/** The traffic thread tells the main thread these things unasked. */
export interface TrafficListener {
  onEvent(event: ServerEvent): void;
  onLayers(layers: { digest: string; json: Uint8Array }[]): void;
}

/** The profile and the matches are left out while the session thread has them already. */
export interface ReplicaUpdate extends Omit<Health, 'ready'> {
  /** After a step of the clock there is a new tracker, whose changes apply to an empty replica. */
  live?: { isNewTracker: boolean; changes: TrackChanges; stats: TrafficStats };
  profile?: { version: number; served: ServedProfile };
  watchMatches?: WatchMatch[];
}

export interface ReplicaApi {
  /** Returns what has changed since the last call. */
  poll(): ReplicaUpdate;
  ask(query: Query): Promise<Uint8Array>;
  sourcesOf(id: string): HeardSource[];
}
