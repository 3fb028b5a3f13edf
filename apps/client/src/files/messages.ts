import type { ClientMessage } from '@datablock/proto';

/** The page sends the file first, and once it is ready a port for each session. */
export type ToWorker = File | MessagePort;

/** The worker reports the share of the file that it has read, and ends with a problem or with `ready`. */
export type FromWorker = { share: number } | { problem: string } | { ready: true; notices: string[] };

/** The page sends null on a port to end its session. */
export type ToSession = ClientMessage | null;

/** A session sends encoded ServerMessages, or a string that says why it has ended. */
export type FromSession = Uint8Array | string;
