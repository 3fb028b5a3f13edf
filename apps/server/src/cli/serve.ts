import { DEFAULT_EXPIRY, type Expiry } from '@datablock/core';
import type { Command } from 'commander';
import { checkAccess } from '../http/access.ts';
import type { RecordingOptions } from '../recording/server-history.ts';
import { displayFlags, type DisplayFlags, openReference, serveDisplay } from './display.ts';
import { flag, webUrl, withFlags } from './flags.ts';
import { expiryFlag, recordingFlags } from './history.ts';
import { natsFlag } from './ingest.ts';
import { followProfile } from './profile.ts';

interface ServeFlags extends DisplayFlags, RecordingOptions {
  nats?: string;
  webhook?: string;
  expire?: Expiry;
}

export function addServe(program: Command): void {
  withFlags(program.command('serve', { isDefault: true }), [
    ...displayFlags(),
    ...recordingFlags(),
    expiryFlag(),
    flag('--ingest-token <token>', 'the secret that senders of reports must show'),
    flag('--operator-token <token>', 'the secret that lets a viewer edit, as well as watch'),
    flag('--webhook <url>', 'POST each event there, as JSON', webUrl),
    natsFlag(),
  ])
    .description('show live traffic')
    .argument('[source...]', 'URLs of feeds, or push: to take reports; with none, simulated traffic')
    .action(serve);
}

async function serve(addresses: string[], { webhook: webhookUrl, ...flags }: ServeFlags): Promise<void> {
  checkAccess(flags);
  const profile = await followProfile(flags);
  const reference = await openReference(flags);
  const { LocalBus } = await import('../bus/bus.ts');
  const { IngestService } = await import('../ingest/ingest-service.ts');
  const { startHistory } = await import('../recording/server-history.ts');
  const { WatchService } = await import('../watch/watch-service.ts');
  const { Webhook } = await import('../watch/webhook.ts');
  const { merge } = await import('rxjs');
  const { log } = await import('../log.ts');
  const bus = flags.nats ? new (await import('../bus/nats.ts')).NatsBus(flags.nats) : new LocalBus();
  const { expire: expiry = DEFAULT_EXPIRY } = flags;
  const ingest = new IngestService(
    addresses.length > 0 || flags.nats ? addresses : ['sim:'],
    bus,
    expiry,
    () => profile?.value.profile.fields,
    reference.lookUp,
  );
  const { live } = ingest;
  const retained = await startHistory(bus, { ...flags, expiry }, (text) => log.warn(text));
  const notices = () => [...live.notices(), ...retained.notices()];
  const watch = new WatchService(ingest, profile);
  const events$ = merge(ingest.events$, watch.events$);
  const webhook = webhookUrl === undefined ? undefined : new Webhook(webhookUrl);
  const posting = webhook && events$.subscribe((event) => webhook.send(event));
  const watchMatches = () => watch.matches;
  try {
    if (flags.record ?? flags.history) await live.restore(retained.history);
    await serveDisplay(
      flags,
      { ...reference, live, history: retained.history, expiry, notices, profile, watchMatches },
      ingest,
      events$,
    );
  } finally {
    posting?.unsubscribe();
    watch.close();
    await Promise.all([ingest.stop(), webhook?.close()]);
    await retained.close().finally(() => bus.close());
  }
}
