/**
 * A track is copied to a worker once, however many viewers and steps use it, and is then referred to by an id. Planners
 * detect changes by object identity, so one object in the main thread must stay one object in the worker.
 */
import type { Track } from '@datablock/core';

type SharedPart = Track['identity'] | NonNullable<Track['future']>;
type EncodedTrack = Omit<Track, 'identity' | 'future'> & { identity: number; future?: number };

export interface TrackDelta {
  /** A delta lists the ids of all of a step's tracks, and carries only the objects that the worker does not have. */
  tracks: Uint32Array<ArrayBuffer>;
  newParts: SharedPart[];
  partIds: number[];
  newTracks: EncodedTrack[];
  trackIds: number[];
}

interface CacheEntry {
  id: number;
  lastUsed: number;
  identity?: CacheEntry;
  future?: CacheEntry;
}

export class TrackDeltaEncoder {
  readonly #cache = new Map<Track | SharedPart, CacheEntry>();
  /** Evicted ids are reused, which makes the decoder drop the old objects too. */
  readonly #freeIds: number[] = [];
  #generation = 0;

  encode(tracks: Track[]): TrackDelta {
    const ids = new Uint32Array(tracks.length);
    const delta: TrackDelta = { tracks: ids, newParts: [], partIds: [], newTracks: [], trackIds: [] };
    for (let i = 0; i < tracks.length; i++) {
      const entry = this.#cache.get(tracks[i]) ?? this.#addTrack(tracks[i], delta);
      entry.lastUsed = this.#generation;
      ids[i] = entry.id;
    }
    return delta;
  }

  /** Eviction removes every entry that has not been used since the last eviction. */
  evictUnused(): void {
    for (const { lastUsed, identity, future } of this.#cache.values()) {
      if (identity) identity.lastUsed = Math.max(identity.lastUsed, lastUsed);
      if (future) future.lastUsed = Math.max(future.lastUsed, lastUsed);
    }
    this.#cache.forEach(({ id, lastUsed }, value) => {
      if (lastUsed === this.#generation) return;
      this.#cache.delete(value);
      this.#freeIds.push(id);
    });
    this.#generation++;
  }

  #addTrack(track: Track, delta: TrackDelta): CacheEntry {
    const identity = this.#addPart(track.identity, delta);
    const future = track.future && this.#addPart(track.future, delta);
    const entry = this.#add(track, identity, future);
    delta.newTracks.push({ ...track, identity: identity.id, future: future?.id });
    delta.trackIds.push(entry.id);
    return entry;
  }

  #addPart(part: SharedPart, delta: TrackDelta): CacheEntry {
    let entry = this.#cache.get(part);
    if (entry) return entry;
    entry = this.#add(part);
    delta.newParts.push(part);
    delta.partIds.push(entry.id);
    return entry;
  }

  #add(value: Track | SharedPart, identity?: CacheEntry, future?: CacheEntry): CacheEntry {
    const entry = { id: this.#freeIds.pop() ?? this.#cache.size, lastUsed: this.#generation, identity, future };
    this.#cache.set(value, entry);
    return entry;
  }
}

export class TrackDeltaDecoder {
  readonly #byId: (Track | SharedPart)[] = [];

  decode({ tracks, newParts, partIds, newTracks, trackIds }: TrackDelta): Track[] {
    const byId = this.#byId;
    newParts.forEach((part, i) => (byId[partIds[i]] = part));
    newTracks.forEach((track, i) => {
      const future = track.future === undefined ? undefined : byId[track.future];
      byId[trackIds[i]] = { ...track, identity: byId[track.identity], future } as Track;
    });
    const decoded = new Array<Track>(tracks.length);
    for (let i = 0; i < tracks.length; i++) decoded[i] = byId[tracks[i]] as Track;
    return decoded;
  }
}
