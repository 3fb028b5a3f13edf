import type { ReadOptions } from '@datablock/feeds';
import type { Command } from 'commander';
import { readFlags } from '../files/flags.ts';
import { print, printDiagnostic } from '../terminal.ts';
import { flag, withFlags } from './flags.ts';
import { openProfile, profileFlag, type ProfileFlags } from './profile.ts';

const MAX_NAME_WIDTH = 40;

export function addInspect(program: Command): void {
  withFlags(program.command('inspect'), [flag('--json', 'print the figures as JSON'), profileFlag(), ...readFlags()])
    .description('say what a file of tracks holds')
    .argument('<file>', 'a file, a folder, or - for standard input')
    .allowExcessArguments(false)
    .action(inspect);
}

async function inspect(path: string, flags: ReadOptions & ProfileFlags & { json?: boolean }): Promise<void> {
  const { summarizeFile } = await import('../files/summary.ts');
  const ownFields = (await openProfile(flags))?.fields;
  const summary = await summarizeFile(path, { ...flags, ownFields, notice: printDiagnostic });
  if (flags.json) return print(JSON.stringify(summary));
  const { columns = [], fields, edits, ...figures } = summary;
  const bbox = `${summary.bbox.map((edge) => edge.toFixed(4)).join(', ')} (west, south, east, north)`;
  for (const [name, value] of Object.entries({ ...figures, bbox })) await print(name.padEnd(9) + (value ?? 'no date'));
  if (fields) await print('fields'.padEnd(9) + fields.join(', '));
  if (edits) await print('edits'.padEnd(9) + edits);

  const names = columns.map(({ name }) => name.slice(0, 100).replace(/\p{Cc}/gu, ' '));
  const width = Math.min(
    MAX_NAME_WIDTH,
    names.reduce((most, { length }) => Math.max(most, length), 0),
  );
  for (const [i, { fields, own, unit }] of columns.entries()) {
    const builtIn = fields.join(' and ') + (fields.length > 0 && unit ? `, in ${unit}` : '');
    const use = [builtIn, own && `own field ${own}`].filter(Boolean).join('; ') || 'not read';
    await print(`${(i === 0 ? 'columns' : '').padEnd(9)}${names[i].padEnd(width)}  ${use}`);
  }
}
