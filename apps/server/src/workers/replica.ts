import { type HeardSource, TrackReplica, type WatchMatch } from '@datablock/core';
import type { ServedProfile, SourceStatus } from '@datablock/proto';
import type { Query, RemoteTraffic, TrafficStats } from '@datablock/session';
import type { MessagePort } from 'node:worker_threads';
import { BehaviorSubject } from 'rxjs';
import { clockShift } from '../clock.ts';
import { connectRpc, type Remote } from '../rpc.ts';
import { SerialQueue } from '../steps.ts';
import type { ReplicaApi, ReplicaUpdate } from '../traffic/api.ts';

class ReplicatedTraffic extends TrackReplica implements RemoteTraffic {
  stats: TrafficStats = { targets: 0, bounds: [], simulated: false };
  readonly #api: Remote<ReplicaApi>;
  readonly #searches = new SerialQueue();
  readonly #trails = new SerialQueue();

  constructor(api: Remote<ReplicaApi>) {
    super();
    this.#api = api;
  }

  /** Queries wait here, where that of a viewer who has left can still be dropped. */
  ask(query: Query, isCancelled: () => boolean): Promise<Uint8Array> {
    const queue = query.search ? this.#searches : this.#trails;
    return queue.run(() => (isCancelled() ? new Uint8Array() : this.#api.ask(query)));
  }

  sourcesOf(id: string): Promise<HeardSource[]> {
    return this.#api.sourcesOf(id);
  }
}

/** A session thread's copy of what the traffic thread knows. It asks for changes, so none can pile up unread. */
export class Replica {
  traffic: ReplicatedTraffic;
  sources: SourceStatus[] = [];
  notices: string[] = [];
  watchMatches: WatchMatch[] = [];
  readonly profile = new BehaviorSubject<ServedProfile | undefined>(undefined);
  profileVersion = 0;
  readonly #api: Remote<ReplicaApi>;
  #polling: Promise<void> | undefined;
  #clockShift = clockShift();

  constructor(port: MessagePort) {
    this.#api = connectRpc(port);
    this.traffic = new ReplicatedTraffic(this.#api);
  }

  /** After a step of the clock, the tracks have wrong dates until they are fetched again. */
  get isMisdated(): boolean {
    return this.#clockShift !== clockShift();
  }

  refresh(): Promise<void> {
    const shift = clockShift();
    return (this.#polling ??= this.#api.poll().then((update) => {
      this.#clockShift = shift;
      this.#apply(update);
    }));
  }

  #apply({ live, sources, notices, watchMatches, profile }: ReplicaUpdate): void {
    this.#polling = undefined;
    [this.sources, this.notices, this.watchMatches] = [sources, notices, watchMatches ?? this.watchMatches];
    if (live) {
      if (live.isNewTracker) this.traffic = new ReplicatedTraffic(this.#api);
      this.traffic.apply(live.changes);
      this.traffic.stats = live.stats;
    }
    if (!profile) return;
    this.profileVersion = profile.version;
    this.profile.next(profile.served);
  }
}
