import { type ReadOptions, ReportReader } from '@datablock/feeds';
import { Readable } from 'node:stream';
import { now, sleep } from '../../clock.ts';
import { UsageError } from '../../errors.ts';
import type { SourceAddress } from './address.ts';
import type { Delivery } from './retry.ts';

/** Seconds of silence after which a socket is opened anew. A receiver with no traffic sends a heartbeat every 60. */
const SILENCE = 90;
/** Seconds after which a quiet connection counts as live. One that is to be refused has been closed by then. */
const SETTLED = 1;
/** Seconds without a first byte, after which the viewer is told. It may well be the wrong port. */
const MUTE = 10;
/** Bytes, and unreadable messages, that a sound stream does not reach before its first report. */
const [UNKNOWN_BYTES, UNREADABLE] = [2000, 10];

interface StreamOptions {
  read: ReadOptions;
  silence: number;
}

export const streamOptions = (address: SourceAddress): StreamOptions => ({
  read: address.readOptions(),
  silence: address.seconds('silence') ?? SILENCE,
});

export function endpointOf({ url }: SourceAddress, example: string) {
  if (!Number(url.port) || url.username || url.password || url.search || url.pathname.length > 1) {
    throw new UsageError(`${url.protocol}// takes a host and a port, such as ${example}`);
  }
  return { name: `${url.protocol}//${url.host}`, host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) };
}

export interface ByteStream extends AsyncIterable<Uint8Array> {
  destroy(error?: Error): void;
}

/** Decodes what an open socket sends, and gives the socket up when it falls silent. */
export async function* readStream(
  chunks: ByteStream,
  { read, silence }: StreamOptions,
  signal: AbortSignal,
): AsyncGenerator<Delivery> {
  const watchdog = setTimeout(() => chunks.destroy(new Error(`nothing heard for ${silence} s`)), silence * 1000);
  const opened = now();
  let received = 0;
  async function* watched() {
    for await (const chunk of chunks) {
      watchdog.refresh();
      received += chunk.length;
      yield chunk;
    }
    // A line that was cut off must not be read as if it were whole.
    if (received === 0 || reading.format) throw new Error('it closed the connection');
  }
  const notices: string[] = [];
  const reading = new ReportReader({ chunks: watched(), now, notice: (text) => notices.push(text) }, read);
  const batches = reading[Symbol.asyncIterator]();

  try {
    let next = batches.next();
    // Nothing is decoded until the format is known.
    for (let told; (await Promise.race([next, sleep(SETTLED, signal)])) === undefined;) {
      const mute = received === 0 && now() - opened > MUTE ? 'it has sent nothing yet' : undefined;
      const problem = received > UNKNOWN_BYTES ? 'what it sends is in no known format' : mute;
      if (!told || told.problem !== problem) yield (told = { reports: [], problem });
    }
    for (let fruitful = false, batch; !(batch = await next).done; next = batches.next()) {
      fruitful ||= batch.value.length > 0;
      const unreadable = reading.skipped >= UNREADABLE ? `its data cannot be read (${reading.skips[0]})` : undefined;
      const remarks = fruitful ? { notices: notices.splice(0) } : { problem: notices.at(-1) ?? unreadable };
      yield { reports: batch.value, clock: reading.clock, ...remarks };
    }
  } finally {
    clearTimeout(watchdog);
    chunks.destroy();
  }
}

/** Messages that may wait to be decoded. Beyond them, the newest are lost, as they would be on the network. */
const MAX_WAITING = 10_000;

/** Whole messages from a socket that cannot be told to wait. */
export class MessageQueue extends Readable {
  constructor(signal: AbortSignal) {
    super({ objectMode: true, signal, read() {} });
    // An error waits here for whoever reads.
    this.on('error', () => {});
  }

  deliver(message: Uint8Array): void {
    if (message.length > 0 && this.readableLength < MAX_WAITING) this.push(message);
  }
}
