import type { MessagePort } from 'node:worker_threads';
import { defer, finalize, type Observable, share, Subject } from 'rxjs';
import { ignoreError } from '../errors.ts';
import type { ServerEvent } from '../events.ts';
import { connectRpc, type Remote } from '../rpc.ts';
import { startThread } from '../threads.ts';
import type { TrafficApi, TrafficFacts, TrafficListener } from './api.ts';
import type { TrafficOptions } from './open.ts';

/** Feeds can wait a moment and updates cannot, so the thread yields a little to those of live viewers. */
const NICENESS = 6;

/** The main thread reaches the traffic thread through this. */
export interface TrafficClient {
  api: Remote<TrafficApi>;
  facts: TrafficFacts;
  events$: Observable<ServerEvent>;
  /** Returns the GeoJSON of a layer of the profile that is in force. */
  layerOf(digest: string): Uint8Array | undefined;
}

export function connectTraffic(port: MessagePort) {
  const events = new Subject<ServerEvent>();
  let layers: Parameters<TrafficListener['onLayers']>[0] = [];
  const listener: TrafficListener = { onEvent: (event) => events.next(event), onLayers: (list) => (layers = list) };
  const api = connectRpc<TrafficApi>(port, listener);
  const follow = (hasReaders: boolean) => void api.followEvents(hasReaders).catch(ignoreError);
  const events$ = defer(() => {
    follow(true);
    return events.pipe(finalize(() => follow(false)));
  }).pipe(share());
  return { api, events$, layerOf: (digest: string) => layers.find((layer) => layer.digest === digest)?.json };
}

/** The thread decodes, tracks and records. An error that ends it is not caught, and so ends the process too. */
export async function startTrafficThread(options: TrafficOptions): Promise<TrafficClient & { close(): Promise<void> }> {
  const stdin = 'paths' in options && options.paths.includes('-');
  const file = new URL('./traffic-worker.js', import.meta.url);
  const { worker, port } = startThread(file, { data: options, niceness: NICENESS, stdin });
  if (worker.stdin) process.stdin.pipe(worker.stdin);
  const client = connectTraffic(port);
  // Ending the worker also delivers the last lines of its log.
  const end = async () => void (await worker.terminate());
  const facts = await client.api.open().catch(async (error: unknown) => {
    await end();
    throw error;
  });
  return { ...client, facts, close: () => client.api.stop().finally(end) };
}
