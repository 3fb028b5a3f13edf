import type { Command } from 'commander';
import { LIMITS } from '../viewers/limits.ts';
import { display, type DisplayFlags, withDisplayFlags } from './display.ts';
import { flag, numberIn, time } from './flags.ts';
import { openHistory } from './history.ts';

interface ReplayFlags extends DisplayFlags {
  speed: number;
  from?: number;
  loop?: boolean;
}

export function addReplay(program: Command): void {
  const command = program
    .command('replay')
    .description('play recorded traffic')
    .argument('<file...>', 'files of tracks')
    .addOption(flag('--speed <n>', 'times as fast as life; 0 starts paused', numberIn(0, LIMITS.speed)).default(1))
    .addOption(flag('--from <iso>', 'the time at which to start', time))
    .addOption(flag('--loop', 'start again at the end'));
  withDisplayFlags(command).action(replay);
}

async function replay(paths: string[], flags: ReplayFlags): Promise<void> {
  const { openingOf } = await import('@datablock/viewer');
  const history = await openHistory(paths, flags.from);
  await display(flags, { history, opening: await openingOf(history, flags) });
}
