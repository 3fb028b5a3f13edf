import { type Fix, isFix } from '@datablock/core';
import { mergeIntoFixes, type ReadOptions, writeCsv, writeGeoJson } from '@datablock/feeds';
import type { ReportBatches } from '@datablock/history';
import type { Command } from 'commander';
import { UsageError } from '../errors.ts';
import { readFlags } from '../files/flags.ts';
import type { FileOptions } from '../files/read.ts';
import { printDiagnostic } from '../terminal.ts';
import { flag, withFlags } from './flags.ts';
import { openProfile, profileFlag, type ProfileFlags } from './profile.ts';

/** A writer reads the traffic in time order, either as raw reports or as fixes with their identity filled in. */
interface ConvertInput {
  reports(): ReportBatches;
  fixes(): AsyncIterable<Fix[]>;
  /** The profile's own fields come first, and then any others that a recording has. */
  ownNames: Set<string>;
}

const WRITERS = {
  csv: (input: ConvertInput) => writeCsv(input.fixes(), input.ownNames),
  geojson: (input: ConvertInput) => writeGeoJson(input.fixes(), input.ownNames),
  async *mcap(input: ConvertInput) {
    const { encodeRecording } = await import('../recording/encode.ts');
    yield* encodeRecording(input.reports());
  },
};

interface ConvertFlags extends ReadOptions, ProfileFlags {
  to: keyof typeof WRITERS;
  output?: string;
}

export function addConvert(program: Command): void {
  withFlags(program.command('convert'), [
    flag('--to <format>', 'the format to write').choices(Object.keys(WRITERS)).makeOptionMandatory(),
    flag('-o, --output <file>', 'left out, standard output'),
    profileFlag(),
    ...readFlags(),
  ])
    .description('write tracks in another format, in time order')
    .argument('<file...>', 'files of tracks, folders of them, or - for standard input')
    .action(convert);
}

async function convert(paths: string[], { to, output, ...flags }: ConvertFlags): Promise<void> {
  const ownFields = (await openProfile(flags))?.fields;
  const ownNames = new Set(Object.keys(ownFields ?? {}));
  const { openFiles } = await import('../recording/open-files.ts');
  const { checkOutput, writeOutput } = await import('../files/write.ts');
  const path = output === '-' ? undefined : output;
  if (path !== undefined) await checkOutput(path, paths);
  else if (to === 'mcap' && process.stdout.isTTY) throw new UsageError('MCAP is binary; give -o FILE');
  // Whether every report is a plain fix stays unknown for a recording, which is not read in advance.
  let allFixes: boolean | undefined;
  const options = {
    ...flags,
    ownFields,
    notice: printDiagnostic,
    onBatch: (batch) => (allFixes = allFixes !== false && batch.every((report) => isFix(report) && !report.own)),
  } satisfies FileOptions;
  const history = await openFiles(paths, options);
  const reports = () => history.read(-Infinity, Infinity);
  await writeOutput(
    WRITERS[to]({ reports, ownNames, fixes: () => mergeIntoFixes(reports, { allFixes, ownNames }) }),
    path,
  );
}
