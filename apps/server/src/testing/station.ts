import { openLocalPlanner } from '@datablock/session';
import { onTestFinished } from 'vitest';
import { LocalBus } from '../bus/local.ts';
import { Station } from '../bus/station.ts';
import { listen } from '../http/server.ts';
import { now } from '../sources/source.ts';
import { LIMITS } from '../viewers/limits.ts';

/** A server in the test's own process, which takes pushed reports, for as long as the test runs. */
export async function localStation(options = {}, sources = ['push:'], bus = new LocalBus()) {
  const station = new Station(sources, bus);
  const { live } = station;
  const stage = { now, live, notices: () => live.notices(), openPlanner: openLocalPlanner };
  const { url, close } = await listen(stage, { host: '127.0.0.1', port: 0, intake: station, ...options });
  onTestFinished(async () => void (await Promise.all([close(), station.stop()])));
  await station.start();
  return { url, traffic: live.traffic };
}

/** Lowers limits for the running test. */
export function withLimits(limits: Partial<typeof LIMITS>) {
  const before = { ...LIMITS };
  Object.assign(LIMITS, limits);
  onTestFinished(() => void Object.assign(LIMITS, before));
}
