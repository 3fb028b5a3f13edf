import { MessageChannel } from 'node:worker_threads';
import { onTestFinished } from 'vitest';
import { LocalBus } from '../bus/bus.ts';
import { listen } from '../http/server.ts';
import { IngestService } from '../ingest/ingest-service.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { TimeBudget } from '../steps.ts';
import { serveTraffic } from '../traffic/service.ts';
import { connectTraffic } from '../traffic/thread.ts';
import { WorkerPool } from '../workers/pool.ts';

const SESSION_WORKER = new URL('../../../../dist/server/session-worker.js', import.meta.url);

/**
 * The server accepts pushed reports, and stops when the test ends. Its main thread and its traffic thread are both the
 * test's own, and its sessions run in the built workers.
 */
export async function startInProcessServer(
  { ownFields = undefined, parts = {}, file = SESSION_WORKER, ...options } = {},
  sources = ['push:'],
  bus = new LocalBus(),
) {
  const ingest = new IngestService(sources, bus, undefined, () => ownFields);
  const { port1, port2 } = new MessageChannel();
  const budget = new TimeBudget({ share: 1, burst: 1 });
  serveTraffic(port2, () => ({ ingest, events$: ingest.events$, budget, close: () => ingest.stop(), ...parts }));
  const client = connectTraffic(port1);
  const traffic = { ...client, facts: await client.api.open() };
  const pool = new WorkerPool(traffic, {}, { cores: 3, file });
  const { url, close } = await listen({ traffic, pool }, { host: '127.0.0.1', port: 0, ...options });
  onTestFinished(async () => {
    await Promise.all([close(), pool.close(), traffic.api.stop()]);
    port1.close();
  });
  await traffic.api.start();
  return { url, traffic: ingest.live.traffic, pool };
}

/** The limits are restored when the running test ends. */
export function withLimits(limits: Partial<typeof SERVER_LIMITS>) {
  const before = { ...SERVER_LIMITS };
  Object.assign(SERVER_LIMITS, limits);
  onTestFinished(() => void Object.assign(SERVER_LIMITS, before));
}
