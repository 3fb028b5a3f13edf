import type { Fix } from '@datablock/core';
import type { ReadOptions, TableDescription } from '@datablock/feeds';
import type { ClientMessage } from '@datablock/proto';

/** The page sends the file first, and once it is ready a port for each session. A preview is all that its worker does. */
export type ToWorker = { file: File; options: ReadOptions; preview?: true } | MessagePort;

/** A file that is a table comes with its description, and with the format in which it can be read again. */
export interface FoundTable {
  format?: string;
  table?: TableDescription;
}

/** The worker reports the share of the file that it has read, and ends with a problem or with `ready`. */
export type FromWorker = { share: number } | (FoundTable & ({ problem: string } | { ready: true; notices: string[] }));

/** A preview shows how the start of a file is read. It counts that part's positions, and has the first few. */
export interface Preview extends FoundTable {
  fixes: Fix[];
  targets: number;
  reports: number;
  isWhole: boolean;
  notices: string[];
  problem?: string;
}

/** The page sends null on a port to end its session. */
export type ToSession = ClientMessage | null;

/** A session sends encoded ServerMessages, or a string that says why it has ended. */
export type FromSession = Uint8Array | string;
