import { filledFixes, writeCsv, writeGeoJson, type ReadOptions } from '@datablock/feeds';
import type { Batches } from '@datablock/viewer';
import type { Command } from 'commander';
import { UsageError } from '../errors.ts';
import { readFlags } from '../files/flags.ts';
import { flag, withFlags } from './flags.ts';
import { say } from './output.ts';

type Read = () => Batches;

/** Each may read the reports more than once, in time order, and gives pieces of text or bytes. */
const WRITERS = {
  csv: (read: Read) => writeCsv(filledFixes(read)),
  geojson: (read: Read) => writeGeoJson(filledFixes(read)),
  async *mcap(read: Read) {
    const { encodeRecording } = await import('../history/encode.ts');
    yield* encodeRecording(read());
  },
};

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
  const [{ openFiles }, { checkOutput, writeOutput }] = await Promise.all([
    import('../history/files.ts'),
    import('../files/write.ts'),
  ]);
  const path = output === '-' ? undefined : output;
  if (path !== undefined) await checkOutput(path, paths);
  else if (to === 'mcap' && process.stdout.isTTY) throw new UsageError('MCAP is binary; give -o FILE');
  const history = await openFiles(paths, { ...flags, notice: say });
  await writeOutput(
    WRITERS[to](() => history.read(-Infinity, Infinity)),
    path,
  );
}
