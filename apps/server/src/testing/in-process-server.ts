import { openLocalPlanner } from '@datablock/session';
import { onTestFinished } from 'vitest';
import { LocalBus } from '../bus/bus.ts';
import { now } from '../clock.ts';
import { listen } from '../http/server.ts';
import { IngestService } from '../ingest/ingest-service.ts';
import { SERVER_LIMITS } from '../limits.ts';

/** The server runs in the test's own process, accepts pushed reports, and stops when the test ends. */
export async function startInProcessServer(
  { ownFields = undefined, ...options } = {},
  sources = ['push:'],
  bus = new LocalBus(),
) {
  const ingest = new IngestService(sources, bus, undefined, () => ownFields);
  const { live, events$ } = ingest;
  const context = { now, live, notices: () => live.notices(), openPlanner: openLocalPlanner };
  const { url, close } = await listen(context, { host: '127.0.0.1', port: 0, ingest, events$, ...options });
  onTestFinished(async () => void (await Promise.all([close(), ingest.stop()])));
  await ingest.start();
  return { url, traffic: live.traffic };
}

/** The limits are restored when the running test ends. */
export function withLimits(limits: Partial<typeof SERVER_LIMITS>) {
  const before = { ...SERVER_LIMITS };
  Object.assign(SERVER_LIMITS, limits);
  onTestFinished(() => void Object.assign(SERVER_LIMITS, before));
}
