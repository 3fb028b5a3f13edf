import { Command } from 'commander';
import { addConvert } from '../../apps/server/src/cli/convert.ts';
import { addDownload } from '../../apps/server/src/cli/download.ts';
import { addIngest } from '../../apps/server/src/cli/ingest.ts';
import { addInspect } from '../../apps/server/src/cli/inspect.ts';
import { addLabel } from '../../apps/server/src/cli/label.ts';
import { addReplay } from '../../apps/server/src/cli/replay.ts';
import { addServe } from '../../apps/server/src/cli/serve.ts';

export interface Flag {
  /** A flag's usage looks like `-o, --output <file>`. */
  usage: string;
  name: string;
  variable?: string;
  choices?: string[];
  default?: string;
}

const program = new Command();
for (const add of [addServe, addReplay, addLabel, addInspect, addConvert, addIngest, addDownload]) add(program);

export const COMMAND_FLAGS: Record<string, Flag[]> = Object.fromEntries(
  program.commands.map((command) => [
    command.name(),
    command.options.map((option) => ({
      usage: option.flags,
      name: option.long,
      variable: option.envVar,
      choices: option.argChoices,
      default: option.defaultValueDescription ?? option.defaultValue?.toString(),
    })),
  ]),
);
