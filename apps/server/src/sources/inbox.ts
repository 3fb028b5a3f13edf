import { Readable } from 'node:stream';

/** Messages that may wait to be decoded. Beyond them, the newest are lost, as they would be on the network. */
const MAX_WAITING = 10_000;

/** Whole messages from a socket that cannot be told to wait. */
export class Inbox extends Readable {
  constructor(signal: AbortSignal) {
    super({ objectMode: true, signal, read() {} });
    // An error waits here for whoever reads.
    this.on('error', () => {});
  }

  deliver(message: Uint8Array): void {
    if (message.length > 0 && this.readableLength < MAX_WAITING) this.push(message);
  }
}
