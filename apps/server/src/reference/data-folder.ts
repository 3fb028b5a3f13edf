/** The data folder holds the reference tables, which `datablock download` or the user has put there. */
import type { LookUp } from '@datablock/core';
import {
  lookUpIn,
  readAddressBlocks,
  readAircraftTypes,
  readAirlines,
  readNavaids,
  readRunways,
} from '@datablock/feeds';
import { existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { causeOf, UsageError } from '../errors.ts';

export const TABLE_READERS = {
  'address-blocks': readAddressBlocks,
  airlines: readAirlines,
  'aircraft-types': readAircraftTypes,
  runways: readRunways,
  navaids: readNavaids,
};

export type TableName = keyof typeof TABLE_READERS;
type TableOf<Name extends TableName> = ReturnType<(typeof TABLE_READERS)[Name]>;

/** The largest table has 4 MB. */
const MAX_UNPACKED_BYTES = 64 * 2 ** 20;

/** Returns the text of a table or of a receiver's file, which may be gzipped whatever its name says. */
export const unpackedText = (bytes: Buffer) =>
  (bytes[0] === 0x1f && bytes[1] === 0x8b
    ? gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES })
    : bytes
  ).toString();

export function userDataFolder(): string {
  const usual: Partial<Record<string, string>> = {
    win32: process.env.LOCALAPPDATA,
    darwin: join(homedir(), 'Library', 'Application Support'),
  };
  return join(process.env.XDG_DATA_HOME || usual[process.platform] || join(homedir(), '.local', 'share'), 'datablock');
}

export class DataFolder {
  readonly #folder: string;
  readonly #warn: (text: string) => void;
  /** The page offers `datablock download` until there is a table. */
  readonly hasTables: boolean;

  /** A folder that the user has named must exist. Any table may be missing from it. */
  constructor(named: string | undefined, warn: (text: string) => void) {
    if (named !== undefined && !statSync(named, { throwIfNoEntry: false })?.isDirectory())
      throw new UsageError(`--data: there is no folder ${named}; datablock download --data makes it`);
    this.#folder = named ?? userDataFolder();
    this.#warn = warn;
    this.hasTables = Object.keys(TABLE_READERS).some((name) => this.#pathOf(name));
  }

  #pathOf(name: string): string | undefined {
    return [`${name}.csv`, `${name}.csv.gz`].map((file) => join(this.#folder, file)).find(existsSync);
  }

  /** A damaged table costs a warning, and only what would have come from it. */
  async read<Name extends TableName>(name: Name): Promise<TableOf<Name> | undefined> {
    const path = this.#pathOf(name);
    if (!path) return undefined;
    try {
      return TABLE_READERS[name](unpackedText(await readFile(path))) as TableOf<Name>;
    } catch (error) {
      this.#warn(`${path} is left out: ${causeOf(error)}; datablock download replaces it`);
      return undefined;
    }
  }

  async lookUp(): Promise<LookUp> {
    const reads = [this.read('address-blocks'), this.read('airlines'), this.read('aircraft-types')] as const;
    const [blocks, airlines, types] = await Promise.all(reads);
    return lookUpIn({ blocks, airlines, types });
  }
}
