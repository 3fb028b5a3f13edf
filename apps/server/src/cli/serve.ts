import type { Expiry } from '@datablock/core';
import type { Command } from 'commander';
import type { RecordingOptions } from '../recording/server-history.ts';
import { displayFlags, type DisplayFlags, serveDisplay } from './display.ts';
import { flag, webUrl, withFlags } from './flags.ts';
import { expiryFlag, recordingFlags } from './history.ts';
import { natsFlag } from './ingest.ts';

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
    .action((addresses: string[], flags: ServeFlags) => serveDisplay({ ...flags, addresses }));
}
