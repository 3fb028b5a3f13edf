import type { Chart, LiveTraffic, Steps, WatchMatch } from '@datablock/core';
import type { History } from '@datablock/history';
import { encodeServerMessage } from '@datablock/proto';
import { answerQuery, type Query, trafficStats } from '@datablock/session';
import type { MessagePort } from 'node:worker_threads';
import { type Observable, Subscription } from 'rxjs';
import { now } from '../clock.ts';
import { HttpError } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import type { IngestService } from '../ingest/ingest-service.ts';
import { trafficMetrics } from '../metrics.ts';
import { servedProfile, type WatchedProfile } from '../profile/watched-profile.ts';
import { shareHistory } from '../recording/shared-history.ts';
import { connectRpc, type Remote } from '../rpc.ts';
import { runSteps, type TimeBudget } from '../steps.ts';
import { ownBytes } from '../threads.ts';
import type { Health, ReplicaApi, TrafficApi, TrafficFacts, TrafficListener } from './api.ts';
import { targetsPage } from './targets.ts';

/** A live server has an ingest service, and a replay has none. */
export interface TrafficParts extends Pick<TrafficFacts, 'hasTables' | 'initialPlayback' | 'expiry'> {
  ingest?: IngestService;
  history?: History;
  profile?: WatchedProfile;
  events$?: Observable<ServerEvent>;
  /** All that viewers and readers ask of this thread shares this budget, so that they cannot hold up the feeds. */
  budget: TimeBudget;
  chartOf?(cell: string): Promise<Chart>;
  notices?(): string[];
  watchMatches?(): WatchMatch[];
  close(): Promise<void>;
}

const factsOf = ({ ingest, history, hasTables, initialPlayback, expiry }: TrafficParts): TrafficFacts => ({
  isLive: ingest !== undefined,
  takesPushes: ingest?.takesPushes ?? false,
  hasHistory: history !== undefined,
  hasTables,
  initialPlayback,
  expiry,
});

const healthOf = (parts: TrafficParts): Health => ({
  ready: parts.ingest?.isReady() ?? true,
  sources: parts.ingest?.live.sources ?? [],
  notices: [...(parts.ingest?.live.notices() ?? []), ...(parts.notices?.() ?? [])],
});

function ingestOf({ ingest }: TrafficParts): IngestService {
  if (!ingest) throw new HttpError(409, 'This server only replays, and the past cannot be edited.');
  return ingest;
}

/** Serves the main thread, which is at the port's other end. */
export function serveTraffic(port: MessagePort, openParts: () => Promise<TrafficParts>): void {
  const api: Pick<TrafficApi, 'open'> = {
    async open() {
      const parts = await openParts();
      Object.assign(api, trafficApi(parts, main));
      return factsOf(parts);
    },
  };
  const main = connectRpc<TrafficListener>(port, api);
}

function trafficApi(parts: TrafficParts, main: Remote<TrafficListener>): Omit<TrafficApi, 'open'> {
  const { ingest, history, profile, budget } = parts;
  const subscriptions = new Subscription();
  let events: Subscription | undefined;
  subscriptions.add(
    profile?.subscribe(
      ({ layers }) => void main.onLayers.asEvent(layers.map(({ digest, json }) => ({ digest, json }))),
    ),
  );
  const profiles = { count: 0 };
  subscriptions.add(profile?.subscribe(() => profiles.count++));
  return {
    start: async () => ingest?.start(),
    async stop() {
      for (const subscription of [events, subscriptions]) subscription?.unsubscribe();
      await parts.close();
    },
    health: () => healthOf(parts),
    metrics: () => trafficMetrics(healthOf(parts).sources),
    push: (body, phone) => ingestOf(parts).push(body, phone && new URLSearchParams(phone.query)),
    edit: (id, body) => ingestOf(parts).edit(id, new TextDecoder().decode(body)),
    targets: (cursor) => runSteps(targetsPage(ingest?.live.traffic, cursor), budget),
    chart: async (cell) => JSON.stringify((await parts.chartOf?.(cell)) ?? { runways: [], navaids: [] }),
    coverages: async () => (await ingest?.coverages()) ?? [],
    followEvents(hasReaders) {
      events?.unsubscribe();
      events = hasReaders ? parts.events$?.subscribe((event) => void main.onEvent.asEvent(event)) : undefined;
    },
    connect(replicaPort, historyPort) {
      connectRpc(replicaPort, replicaApi(parts, profiles));
      if (history) subscriptions.add(shareHistory(history, historyPort));
    },
  };
}

/** Each session thread has its own, which remembers what that thread has been sent. */
function replicaApi(parts: TrafficParts, profiles: { count: number }): ReplicaApi {
  const sent: { traffic?: WeakRef<LiveTraffic>; version: number; profile: number; matches?: WatchMatch[] } = {
    version: 0,
    profile: 0,
  };

  function liveChanges(traffic: LiveTraffic) {
    const isNewTracker = traffic !== sent.traffic?.deref();
    if (isNewTracker) [sent.traffic, sent.version] = [new WeakRef(traffic), 0];
    const changes = traffic.changesSince(sent.version);
    sent.version = changes.version;
    return { isNewTracker, changes, stats: trafficStats(traffic, now(), now()) };
  }

  return {
    poll() {
      const [{ ingest, profile }, matches] = [parts, parts.watchMatches?.()];
      const isNewProfile = profile && sent.profile !== profiles.count;
      const watchMatches = matches === sent.matches ? undefined : matches;
      [sent.profile, sent.matches] = [profiles.count, matches];
      return {
        ...healthOf(parts),
        live: ingest && liveChanges(ingest.live.traffic),
        profile: isNewProfile ? { version: profiles.count, served: servedProfile(profile.value) } : undefined,
        watchMatches,
      };
    },
    ask: (query) => runSteps(encodedAnswer(ingestOf(parts).live.traffic, query), parts.budget),
    sourcesOf: (id) => ingestOf(parts).live.traffic.sourcesOf(id),
  };
}

function* encodedAnswer(traffic: LiveTraffic, query: Query): Steps<Uint8Array> {
  return ownBytes(encodeServerMessage(yield* answerQuery(traffic, query)));
}
