import { openLocalPlanner } from '@datablock/session';
import { onTestFinished } from 'vitest';
import { LocalBus } from '../bus/local.ts';
import { now } from '../clock.ts';
import { listen } from '../http/server.ts';
import { IngestService } from '../ingest/ingest-service.ts';
import { SERVER_LIMITS } from '../limits.ts';

/** A server in the test's own process, which takes pushed reports, for as long as the test runs. */
export async function startInProcessServer(options = {}, sources = ['push:'], bus = new LocalBus()) {
  const station = new IngestService(sources, bus);
  const { live } = station;
  const stage = { now, live, notices: () => live.notices(), openPlanner: openLocalPlanner };
  const { url, close } = await listen(stage, { host: '127.0.0.1', port: 0, intake: station, ...options });
  onTestFinished(async () => void (await Promise.all([close(), station.stop()])));
  await station.start();
  return { url, traffic: live.traffic };
}

/** Lowers limits for the running test. */
export function withLimits(limits: Partial<typeof SERVER_LIMITS>) {
  const before = { ...SERVER_LIMITS };
  Object.assign(SERVER_LIMITS, limits);
  onTestFinished(() => void Object.assign(SERVER_LIMITS, before));
}
