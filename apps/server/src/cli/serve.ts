import type { Command } from 'commander';
import { display, type DisplayFlags, displayFlags } from './display.ts';
import { withFlags } from './flags.ts';
import { say } from './output.ts';

export function addServe(program: Command): void {
  withFlags(program.command('serve', { isDefault: true }), displayFlags())
    .description('show live traffic')
    .argument('[source...]', 'URLs of feeds; with none, simulated traffic')
    .action(serve);
}

async function serve(urls: string[], flags: DisplayFlags): Promise<void> {
  const [{ openSource }, { Live }] = await Promise.all([import('../sources/open.ts'), import('../viewers/live.ts')]);
  const sources = (urls.length > 0 ? urls : ['sim:']).map((url) => openSource(url));
  const live = new Live(sources, say);
  await display(flags, { live }, () => live.start());
}
