import type { Command } from 'commander';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { causeOf, diskCauseOf, messageOf } from '../errors.ts';
import { writeOutput } from '../files/write.ts';
import type { TableName } from '../reference/data-folder.ts';
import { print, printDiagnostic } from '../terminal.ts';
import { dataFlag, flag, webUrl, withFlags } from './flags.ts';

const STANDING_DATA = 'https://raw.githubusercontent.com/vradarserver/standing-data/main/';
const OUR_AIRPORTS = 'https://davidmegginson.github.io/ourairports-data/';

/** Each table is at these paths under its publisher's address. The types have a file for each first character. */
const PUBLISHED: Record<TableName, { publisher: string; paths: string[] }> = {
  'address-blocks': { publisher: STANDING_DATA, paths: ['code-blocks/schema-01/code-blocks.csv'] },
  airlines: { publisher: STANDING_DATA, paths: ['airlines/schema-01/airlines.csv'] },
  'aircraft-types': {
    publisher: STANDING_DATA,
    paths: Array.from('-ABCDEFGHIJKLMNOPQRSTUVWXYZ', (first) => `model-type/schema-01/${first}.csv`),
  },
  runways: { publisher: OUR_AIRPORTS, paths: ['runways.csv'] },
  navaids: { publisher: OUR_AIRPORTS, paths: ['navaids.csv'] },
};

export function addDownload(program: Command): void {
  withFlags(program.command('download'), [
    dataFlag(),
    flag('--mirror <url>', "a server that has the publishers' files, to ask in their place", webUrl),
  ])
    .description('fetch the public tables of countries, airlines, aircraft types, runways and navaids')
    .action(download);
}

async function download({ data, mirror }: { data?: string; mirror?: string }): Promise<void> {
  const { TABLE_READERS, userDataFolder } = await import('../reference/data-folder.ts');
  const folder = data ?? userDataFolder();
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw new Error(`${folder}: ${diskCauseOf(error)}`);
  });
  const names = Object.keys(PUBLISHED) as TableName[];
  let failures = 0;
  for (const [i, name] of names.entries()) {
    const { publisher, paths } = PUBLISHED[name];
    const base = new URL(mirror ?? publisher);
    base.pathname = base.pathname.replace(/\/?$/, '/');
    const path = join(folder, `${name}.csv`);
    printDiagnostic(`fetching ${name} from ${base.host} (${i + 1} of ${names.length})`);
    try {
      const text = await fetchTable(base, paths);
      // Reading the table first keeps an error page, sent with status 200, from replacing a good one.
      TABLE_READERS[name](text);
      await writeOutput([text], path);
      await print(path);
    } catch (error) {
      failures++;
      printDiagnostic(`${name}.csv is left as it was: ${messageOf(error)}`);
    }
  }
  if (failures > 0) throw new Error(`${failures} of ${names.length} tables could not be fetched`);
}

/** Joins a table's files under one header. */
async function fetchTable(base: URL, paths: string[]): Promise<string> {
  const { unpackedText } = await import('../reference/data-folder.ts');
  const { downloadUrl } = await import('../ingest/sources/download.ts');
  const headerOf = (text: string) => text.slice(0, text.indexOf('\n') + 1);
  let table = '';
  for (const path of paths) {
    try {
      const { body } = await downloadUrl({ url: new URL(path, base) }, new AbortController().signal);
      const text = unpackedText(body ?? Buffer.alloc(0)).replace(/\n?$/, '\n');
      if (table && headerOf(text).trim() !== headerOf(table).trim())
        throw new Error(`its columns are not those of ${paths[0]}`);
      table += table ? text.slice(headerOf(text).length) : text;
    } catch (error) {
      throw new Error(`${base.host}${base.pathname}${path}: ${causeOf(error)}`, { cause: error });
    }
  }
  return table;
}
