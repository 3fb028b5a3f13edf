import type { Command } from 'commander';
import { UsageError } from '../errors.ts';
import { isPushAddress } from '../ingest/sources/address.ts';
import { stopSignal } from '../terminal.ts';
import { flag, withFlags } from './flags.ts';
import { profileFlag, type ProfileFlags } from './profile.ts';

export const natsFlag = () => flag('--nats <url>', 'the NATS server, with JetStream, by which machines share traffic');

export function addIngest(program: Command): void {
  withFlags(program.command('ingest'), [natsFlag().makeOptionMandatory(), profileFlag()])
    .description('publish live traffic for servers to show')
    .argument('<source...>', 'URLs of feeds, or sim: for simulated traffic')
    .action(ingest);
}

async function ingest(addresses: string[], { nats, ...flags }: { nats: string } & ProfileFlags): Promise<void> {
  if (addresses.some(isPushAddress)) throw new UsageError('push: needs a port: use "serve push: --nats URL"');
  const { watchProfile } = await import('../profile/watched-profile.ts');
  const profile = flags.profile === undefined ? undefined : await watchProfile(flags.profile);
  const { NatsBus } = await import('../bus/nats.ts');
  const { SourceRelay } = await import('../ingest/relay.ts');
  const { openSource } = await import('../ingest/sources/open.ts');
  const { log } = await import('../log.ts');
  const { clearancesOf } = await import('../ingest/edits.ts');
  const { LiveTracker } = await import('../ingest/live-tracker.ts');
  const live = new LiveTracker(() => []);
  const ownFields = () => profile?.value.profile.fields;
  const clearances = () => clearancesOf(live.traffic, ownFields() ?? {});
  const sources = addresses.map((address) => openSource(address, { ownFields, clearances }));
  const bus = new NatsBus(nats);
  // Only the simulator has any use for what the servers put on the bus.
  const following = profile && addresses.some((text) => /^sim:/i.test(text)) ? live.subscribeTo(bus) : undefined;
  const relay = new SourceRelay(sources, bus);
  const stopped = stopSignal();
  relay.start();
  log.info({ sources: relay.sources.map(({ name }) => name) }, 'publishing');
  log.info({ signal: await stopped }, 'stopping');
  await relay.stop();
  following?.unsubscribe();
  await bus.close();
}
