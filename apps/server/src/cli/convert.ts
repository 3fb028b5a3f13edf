import type { Report } from '@datablock/core';
import { filledFixes, writeCsv, writeGeoJson, type ReadOptions } from '@datablock/feeds';
import type { Command } from 'commander';
import { readFlags } from '../files/flags.ts';
import { flag, withFlags } from './flags.ts';
import { say } from './output.ts';

/** Each takes the reports in time order, and gives pieces of text or bytes. */
const WRITERS = {
  csv: (reports: Report[]) => writeCsv(filledFixes(() => inBatches(reports))),
  geojson: (reports: Report[]) => writeGeoJson(filledFixes(() => inBatches(reports))),
};

function* inBatches(reports: Report[], size = 1000) {
  for (let at = 0; at < reports.length; at += size) yield reports.slice(at, at + size);
}

interface ConvertFlags extends ReadOptions {
  to: keyof typeof WRITERS;
  output?: string;
}

export function addConvert(program: Command): void {
  withFlags(program.command('convert'), [
    flag('--to <format>', 'the format to write').choices(Object.keys(WRITERS)).makeOptionMandatory(),
    flag('-o, --output <file>', 'left out, standard output'),
    ...readFlags(),
  ])
    .description('write tracks in another format, in time order')
    .argument('<file...>', 'files of tracks, folders of them, or - for standard input')
    .action(convert);
}

async function convert(paths: string[], { to, output, ...flags }: ConvertFlags): Promise<void> {
  const [{ loadReports }, { checkOutput, writeOutput }] = await Promise.all([
    import('../files/read.ts'),
    import('../files/write.ts'),
  ]);
  const path = output === '-' ? undefined : output;
  if (path !== undefined) await checkOutput(path, paths);
  await writeOutput(WRITERS[to](await loadReports(paths, { ...flags, notice: say })), path);
}
