/** A query needs a tracker's trails or all of its targets, so it is answered in the tracker's thread. */
import {
  finish,
  type HeardSource,
  searchTracks,
  type Steps,
  type TrackedTraffic,
  type Traffic,
  type Trail,
} from '@datablock/core';
import type { ClientMessage, ServerMessage, Status } from '@datablock/proto';

export type Query = Pick<ClientMessage, 'trails' | 'search'>;
export type TrafficStats = Pick<Status, 'targets' | 'bounds' | 'simulated'>;

/** This traffic is a replica of another thread's. */
export interface RemoteTraffic extends Traffic {
  readonly stats: TrafficStats;
  /** Resolves to the encoded ServerMessage. */
  ask(query: Query, isCancelled: () => boolean): Promise<Uint8Array>;
  sourcesOf(id: string): Promise<HeardSource[]>;
}

export const isRemote = (traffic: TrackedTraffic | RemoteTraffic): traffic is RemoteTraffic => 'ask' in traffic;

export function* answerQuery(traffic: TrackedTraffic, { trails, search }: Query): Steps<ServerMessage> {
  if (search) return { found: { text: search.text, matches: yield* searchTracks(traffic, search.text) } };
  const list: Trail[] = [];
  for (const id of trails?.ids ?? []) {
    const trail = traffic.trail(id, trails?.since);
    if (trail) list.push(trail);
    yield;
  }
  return { trails: { list } };
}

export const ask = (traffic: TrackedTraffic | RemoteTraffic, query: Query, isCancelled: () => boolean) =>
  isRemote(traffic) ? traffic.ask(query, isCancelled) : finish(answerQuery(traffic, query));
