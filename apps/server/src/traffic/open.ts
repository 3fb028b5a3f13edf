/** These functions put together what the traffic thread runs, for `serve` and for `replay`. */
import { DEFAULT_EXPIRY, type Expiry } from '@datablock/core';
import { initialPlayback } from '@datablock/session';
import { merge } from 'rxjs';
import { LocalBus } from '../bus/bus.ts';
import { IngestService } from '../ingest/ingest-service.ts';
import { log } from '../log.ts';
import { watchProfile } from '../profile/watched-profile.ts';
import { type HistoryOptions, openHistory } from '../recording/open-history.ts';
import { type RecordingOptions, startHistory } from '../recording/server-history.ts';
import { chartsIn } from '../reference/charts.ts';
import { DataFolder } from '../reference/data-folder.ts';
import { TimeBudget } from '../steps.ts';
import { WatchService } from '../watch/watch-service.ts';
import { Webhook } from '../watch/webhook.ts';
import type { TrafficParts } from './service.ts';

/** Viewers and readers get this share of the thread's time, and a burst of these seconds. */
const VIEWERS_BUDGET = { share: 0.2, burst: 0.5 };

interface DisplayOptions {
  profile?: string;
  data?: string;
  expire?: Expiry;
}

interface LiveOptions extends DisplayOptions, RecordingOptions {
  addresses: string[];
  nats?: string;
  webhook?: string;
}

interface ReplayOptions extends DisplayOptions, HistoryOptions {
  paths: string[];
  speed?: number;
  loop?: boolean;
}

export type TrafficOptions = LiveOptions | ReplayOptions;
type Common = Pick<TrafficParts, 'profile' | 'budget'> & { folder: DataFolder };

export async function openTraffic(options: TrafficOptions): Promise<TrafficParts> {
  const profile = options.profile === undefined ? undefined : await watchProfile(options.profile);
  const folder = new DataFolder(options.data, (text) => log.warn(text));
  const common = { profile, folder, budget: new TimeBudget(VIEWERS_BUDGET) };
  const parts = await ('paths' in options ? openReplay(options, common) : openLive(options, common));
  return { ...common, ...parts, hasTables: folder.hasTables, chartOf: chartsIn(folder) };
}

async function openReplay(options: ReplayOptions, { profile, folder }: Common) {
  // The session threads read the tables for themselves, but only this one warns of a damaged table.
  await folder.lookUp();
  const ownFields = profile?.value.profile.fields;
  const history = await openHistory(options.paths, { ...options, ownFields }, { follow: true });
  const close = () => Promise.resolve();
  return { history, expiry: options.expire, initialPlayback: await initialPlayback(history, options), close };
}

async function openLive(options: LiveOptions, { profile, folder }: Common) {
  const { addresses, nats, expire: expiry = DEFAULT_EXPIRY } = options;
  const lookUp = await folder.lookUp();
  const bus = nats ? new (await import('../bus/nats.ts')).NatsBus(nats) : new LocalBus();
  const sources = addresses.length > 0 || nats ? addresses : ['sim:'];
  const ingest = new IngestService(sources, bus, expiry, () => profile?.value.profile.fields, lookUp);
  const retained = await startHistory(bus, { ...options, expiry }, (text) => log.warn(text));
  const watch = new WatchService(ingest, profile);
  const events$ = merge(ingest.events$, watch.events$);
  const webhook = options.webhook === undefined ? undefined : new Webhook(options.webhook);
  const posting = webhook && events$.subscribe((event) => webhook.send(event));
  if (options.record ?? options.history) await ingest.live.restore(retained.history);
  return {
    ingest,
    history: retained.history,
    expiry,
    events$,
    notices: () => retained.notices(),
    watchMatches: () => watch.matches,
    async close() {
      posting?.unsubscribe();
      watch.close();
      await Promise.all([ingest.stop(), webhook?.close()]);
      await retained.close().finally(() => bus.close());
    },
  };
}
