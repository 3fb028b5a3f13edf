import type { Command } from 'commander';
import { display, type DisplayFlags, now, withDisplayFlags } from './display.ts';
import { say } from './output.ts';

export function addServe(program: Command): void {
  withDisplayFlags(program.command('serve', { isDefault: true }))
    .description('show live traffic')
    .argument('[source...]', 'URLs of feeds; with none, simulated traffic')
    .action(serve);
}

async function serve(urls: string[], flags: DisplayFlags): Promise<void> {
  const [{ openSource }, { Live }] = await Promise.all([import('../sources/index.ts'), import('../viewers/live.ts')]);
  const sources = (urls.length > 0 ? urls : ['sim:']).map((url) => openSource(url));
  const live = new Live(sources, { now, warn: say });
  await display(flags, { live }, () => live.start());
}
