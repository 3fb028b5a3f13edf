import { Command, CommanderError } from 'commander';
import { description, version } from '../../../../package.json';
import { messageOf, UsageError } from '../errors.ts';
import { printDiagnostic } from '../terminal.ts';
import { allowSlowConnections } from '../threads.ts';
import { addConvert } from './convert.ts';
import { addDownload } from './download.ts';
import { addIngest } from './ingest.ts';
import { addInspect } from './inspect.ts';
import { addLabel } from './label.ts';
import { addReplay } from './replay.ts';
import { addServe } from './serve.ts';

function fail(error: unknown): never {
  // Commander has already printed its error, or the help.
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  printDiagnostic(messageOf(error));
  process.exit(error instanceof UsageError ? 2 : 1);
}

process.on('uncaughtException', fail);
// A reader such as `head` may close standard output early, and a server must outlive the reader of its log.
process.stdout.on('error', (error: NodeJS.ErrnoException) => (error.code === 'EPIPE' ? process.exit(0) : fail(error)));
process.stderr.on('error', () => undefined);

allowSlowConnections();

const program = new Command('datablock')
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text) => printDiagnostic(text.replace(/^error: /, '')) });

// Each command imports its heavy modules only when it runs, so that all of them start quickly.
for (const add of [addServe, addReplay, addLabel, addInspect, addConvert, addIngest, addDownload]) add(program);
await program.parseAsync().catch(fail);
