import type { Command } from 'commander';
import { readFlags } from '../files/flags.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { displayFlags, type DisplayFlags, openReference, serveDisplay } from './display.ts';
import { flag, isoTime, numberBetween, withFlags } from './flags.ts';
import { expiryFlag, type HistoryFlags, openHistory } from './history.ts';
import { followProfile } from './profile.ts';

interface ReplayFlags extends HistoryFlags, DisplayFlags {
  speed: number;
  loop?: boolean;
}

export function addReplay(program: Command): void {
  withFlags(program.command('replay'), [
    flag('--speed <n>', 'times as fast as life; 0 starts paused', numberBetween(0, SERVER_LIMITS.speed)).default(1),
    flag('--from <iso>', 'the time at which to start', isoTime),
    flag('--loop', 'start again at the end'),
    expiryFlag(),
    ...displayFlags(),
    ...readFlags(),
  ])
    .description('play recorded traffic')
    .argument('<file...>', 'files of tracks, or folders of them')
    .action(replay);
}

async function replay(paths: string[], flags: ReplayFlags, command: Command): Promise<void> {
  const { initialPlayback } = await import('@datablock/session');
  const profile = await followProfile(flags);
  const reference = await openReference(flags);
  const history = await openHistory(paths, { ...flags, ownFields: profile?.value.profile.fields }, { follow: true });
  const speed = command.getOptionValueSource('speed') === 'default' ? undefined : flags.speed;
  await serveDisplay(flags, {
    ...reference,
    history,
    profile,
    expiry: flags.expire,
    initialPlayback: await initialPlayback(history, { ...flags, speed }),
  });
}
