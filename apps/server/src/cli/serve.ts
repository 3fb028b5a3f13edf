import type { Command } from 'commander';
import { checkAccess } from '../http/access.ts';
import type { RecordingOptions } from '../recording/server-history.ts';
import { displayFlags, type DisplayFlags, serveDisplay } from './display.ts';
import { flag, withFlags } from './flags.ts';
import { recordingFlags } from './history.ts';
import { natsFlag } from './ingest.ts';

interface ServeFlags extends DisplayFlags {
  nats?: string;
}

export function addServe(program: Command): void {
  withFlags(program.command('serve', { isDefault: true }), [
    ...displayFlags(),
    ...recordingFlags(),
    flag('--ingest-token <token>', 'the secret that senders of reports must show'),
    natsFlag(),
  ])
    .description('show live traffic')
    .argument('[source...]', 'URLs of feeds, or push: to take reports; with none, simulated traffic')
    .action(serve);
}

async function serve(addresses: string[], flags: RecordingOptions & ServeFlags): Promise<void> {
  checkAccess(flags);
  const [{ LocalBus }, { IngestService }] = await Promise.all([
    import('../bus/local.ts'),
    import('../ingest/ingest-service.ts'),
  ]);
  const bus = flags.nats ? new (await import('../bus/nats.ts')).NatsBus(flags.nats) : new LocalBus();
  const station = new IngestService(addresses.length > 0 || flags.nats ? addresses : ['sim:'], bus);
  const { live } = station;
  const [{ startHistory }, { log }] = await Promise.all([
    import('../recording/server-history.ts'),
    import('../log.ts'),
  ]);
  const kept = await startHistory(bus, flags, (text) => log.warn(text));
  const notices = () => [...live.notices(), ...kept.notices()];
  try {
    await serveDisplay(flags, { live, history: kept.history, notices }, station);
  } finally {
    await station.stop();
    await kept.close().finally(() => bus.close());
  }
}
