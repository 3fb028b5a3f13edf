/** What the page and the worker that plays a file say to each other. */
import type { ClientMessage } from '@datablock/proto';

/** First the file. Once it is ready, a port for each conversation. */
export type ToWorker = File | MessagePort;

/** `share` is how much of the file has been read. A problem or `ready` is the last word. */
export type FromWorker = { share: number } | { problem: string } | { ready: true; notices: string[] };

/** On a port. Null ends the conversation. */
export type ToSession = ClientMessage | null;

/** An encoded ServerMessage, or why the conversation has ended. */
export type FromSession = Uint8Array | string;
