import type { Command } from 'commander';
import { checkAccess } from '../http/access.ts';
import { display, type DisplayFlags, displayFlags } from './display.ts';
import { flag, withFlags } from './flags.ts';
import { keepFlags, type KeepFlags } from './history.ts';
import { natsFlag } from './ingest.ts';

interface ServeFlags extends DisplayFlags {
  nats?: string;
}

export function addServe(program: Command): void {
  withFlags(program.command('serve', { isDefault: true }), [
    ...displayFlags(),
    ...keepFlags(),
    flag('--ingest-token <token>', 'the secret that senders of reports must show'),
    natsFlag(),
  ])
    .description('show live traffic')
    .argument('[source...]', 'URLs of feeds, or push: to take reports; with none, simulated traffic')
    .action(serve);
}

async function serve(addresses: string[], flags: KeepFlags & ServeFlags): Promise<void> {
  checkAccess(flags);
  const [{ LocalBus }, { Station }] = await Promise.all([import('../bus/local.ts'), import('../bus/station.ts')]);
  const bus = flags.nats ? new (await import('../bus/nats.ts')).NatsBus(flags.nats) : new LocalBus();
  const station = new Station(addresses.length > 0 || flags.nats ? addresses : ['sim:'], bus);
  const { live } = station;
  const [{ keepHistory }, { log }] = await Promise.all([import('../history/keep.ts'), import('../log.ts')]);
  const kept = await keepHistory(bus, flags, (text) => log.warn(text));
  const notices = () => [...live.notices(), ...kept.notices()];
  try {
    await display(flags, { live, history: kept.history, notices }, station);
  } finally {
    await station.stop();
    await kept.close().finally(() => bus.close());
  }
}
