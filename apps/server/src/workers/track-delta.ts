/**
 * Tracks on their way to a thread. Each is copied once, however many viewers and steps it serves, and after that goes
 * by a number. The planner tells news by references, so what is one object here is one object there.
 */
import type { Track } from '@datablock/core';

type Part = Track['identity'] | NonNullable<Track['future']>;
type PackedTrack = Omit<Track, 'identity' | 'future'> & { identity: number; future?: number };

export interface TrackDelta {
  /** The numbers of the tracks. */
  tracks: Uint32Array<ArrayBuffer>;
  /** What the other side does not have yet, and the number of each. */
  newParts: Part[];
  partNumbers: number[];
  newTracks: PackedTrack[];
  trackNumbers: number[];
}

interface Sent {
  number: number;
  usedIn: number;
  identity?: Sent;
  future?: Sent;
}

export class TrackDeltaEncoder {
  readonly #sent = new Map<Track | Part, Sent>();
  /** The numbers of what has been forgotten. Using one again makes the other side forget too. */
  readonly #free: number[] = [];
  #round = 0;

  pack(tracks: Track[]): TrackDelta {
    const numbers = new Uint32Array(tracks.length);
    const parcel: TrackDelta = { tracks: numbers, newParts: [], partNumbers: [], newTracks: [], trackNumbers: [] };
    for (let i = 0; i < tracks.length; i++) {
      const sent = this.#sent.get(tracks[i]) ?? this.#addTrack(tracks[i], parcel);
      sent.usedIn = this.#round;
      numbers[i] = sent.number;
    }
    return parcel;
  }

  /** Ends a round, and forgets what was not used in it. */
  sweep(): void {
    for (const { usedIn, identity, future } of this.#sent.values()) {
      if (identity) identity.usedIn = Math.max(identity.usedIn, usedIn);
      if (future) future.usedIn = Math.max(future.usedIn, usedIn);
    }
    this.#sent.forEach(({ number, usedIn }, thing) => {
      if (usedIn === this.#round) return;
      this.#sent.delete(thing);
      this.#free.push(number);
    });
    this.#round++;
  }

  #addTrack(track: Track, parcel: TrackDelta): Sent {
    const identity = this.#addPart(track.identity, parcel);
    const future = track.future && this.#addPart(track.future, parcel);
    const sent = this.#add(track, identity, future);
    parcel.newTracks.push({ ...track, identity: identity.number, future: future?.number });
    parcel.trackNumbers.push(sent.number);
    return sent;
  }

  #addPart(part: Part, parcel: TrackDelta): Sent {
    let sent = this.#sent.get(part);
    if (sent) return sent;
    sent = this.#add(part);
    parcel.newParts.push(part);
    parcel.partNumbers.push(sent.number);
    return sent;
  }

  #add(thing: Track | Part, identity?: Sent, future?: Sent): Sent {
    const sent = { number: this.#free.pop() ?? this.#sent.size, usedIn: this.#round, identity, future };
    this.#sent.set(thing, sent);
    return sent;
  }
}

export class TrackDeltaDecoder {
  readonly #things: (Track | Part)[] = [];

  unpack({ tracks, newParts, partNumbers, newTracks, trackNumbers }: TrackDelta): Track[] {
    const things = this.#things;
    newParts.forEach((part, i) => (things[partNumbers[i]] = part));
    newTracks.forEach((track, i) => {
      const future = track.future === undefined ? undefined : things[track.future];
      things[trackNumbers[i]] = { ...track, identity: things[track.identity], future } as Track;
    });
    const unpacked = new Array<Track>(tracks.length);
    for (let i = 0; i < tracks.length; i++) unpacked[i] = things[tracks[i]] as Track;
    return unpacked;
  }
}
