import type { Command } from 'commander';
import { readFlags } from '../files/flags.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { displayFlags, type DisplayFlags, serveDisplay } from './display.ts';
import { flag, isoTime, numberBetween, withFlags } from './flags.ts';
import { expiryFlag, type HistoryFlags } from './history.ts';

interface ReplayFlags extends HistoryFlags, DisplayFlags {
  speed?: number;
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

function replay(paths: string[], flags: ReplayFlags, command: Command): Promise<void> {
  const speed = command.getOptionValueSource('speed') === 'default' ? undefined : flags.speed;
  return serveDisplay({ ...flags, paths, speed });
}
