import type { Command } from 'commander';
import { isPush } from '../bus/push.ts';
import { UsageError } from '../errors.ts';
import { flag, withFlags } from './flags.ts';
import { stopSignal } from './stopping.ts';

export const natsFlag = () => flag('--nats <url>', 'the NATS server, with JetStream, by which machines share traffic');

export function addIngest(program: Command): void {
  withFlags(program.command('ingest'), [natsFlag().makeOptionMandatory()])
    .description('publish live traffic for servers to show')
    .argument('<source...>', 'URLs of feeds, or sim: for simulated traffic')
    .action(ingest);
}

async function ingest(addresses: string[], { nats }: { nats: string }): Promise<void> {
  if (addresses.some(isPush)) throw new UsageError('push: needs a port: use "serve push: --nats URL"');
  const [{ NatsBus }, { Relay }, { openSource }, { log }] = await Promise.all([
    import('../bus/nats.ts'),
    import('../bus/relay.ts'),
    import('../sources/open.ts'),
    import('../log.ts'),
  ]);
  const sources = addresses.map((address) => openSource(address));
  const bus = new NatsBus(nats);
  const relay = new Relay(sources, bus);
  const stopped = stopSignal();
  relay.start();
  log.info({ sources: relay.sources.map(({ name }) => name) }, 'publishing');
  log.info({ signal: await stopped }, 'stopping');
  await relay.stop();
  await bus.close();
}
