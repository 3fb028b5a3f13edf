import { type ReadOptions, ReportReader } from '@datablock/feeds';
import { Readable } from 'node:stream';
import { now, sleep } from '../../clock.ts';
import { UsageError } from '../../errors.ts';
import type { SourceAddress } from './address.ts';
import type { Delivery } from './feed.ts';

/** The watchdog reopens a socket after this much silence. A receiver with no traffic sends a heartbeat every 60 s. */
const WATCHDOG_S = 90;
/** A quiet connection counts as live after this long, since a server that rejects it has closed it by then. */
const LIVE_AFTER_S = 1;
/** Viewers are warned if no byte has come after this long, since the port may well be the wrong one. */
const NO_DATA_WARNING_S = 10;
/** A healthy stream gives its first report within this many bytes, and this many unreadable messages. */
const [MAX_UNKNOWN_BYTES, MAX_UNREADABLE] = [2000, 10];
/** When this many messages await decoding, newer ones are dropped, as they would be on the network. */
const MAX_QUEUED = 10_000;

interface StreamOptions {
  /** The host and port are the id of a target that has none, such as a GPS receiver. */
  name?: string;
  read: ReadOptions;
  silence: number;
}

export const streamOptions = (address: SourceAddress): StreamOptions => ({
  name: address.url.host,
  read: address.readOptions(),
  silence: address.seconds('silence') ?? WATCHDOG_S,
});

export function endpointOf({ url }: SourceAddress, example: string) {
  if (!Number(url.port) || url.username || url.password || url.search || url.pathname.length > 1) {
    throw new UsageError(`${url.protocol}// takes a host and a port, such as ${example}`);
  }
  return { name: `${url.protocol}//${url.host}`, host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) };
}

interface ByteStream extends AsyncIterable<Uint8Array> {
  destroy(error?: Error): void;
}

/** An open socket's bytes are decoded into deliveries, and a watchdog closes the socket when it falls silent. */
export async function* readStream(
  chunks: ByteStream,
  { name, read, silence }: StreamOptions,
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
    if (received === 0 || reader.format) throw new Error('it closed the connection');
  }
  const notices: string[] = [];
  const reader = new ReportReader({ chunks: watched(), name, now, notice: (text) => notices.push(text) }, read);
  const batches = reader[Symbol.asyncIterator]();

  try {
    let next = batches.next();
    // Nothing is decoded until the format is known.
    for (let reported; (await Promise.race([next, sleep(LIVE_AFTER_S, signal)])) === undefined;) {
      const noData = received === 0 && now() - opened > NO_DATA_WARNING_S ? 'it has sent nothing yet' : undefined;
      const problem = received > MAX_UNKNOWN_BYTES ? 'what it sends is in no known format' : noData;
      if (!reported || reported.problem !== problem) yield (reported = { reports: [], problem });
    }
    for (let hasReports = false, batch; !(batch = await next).done; next = batches.next()) {
      hasReports ||= batch.value.length > 0;
      const unreadable = reader.skipped >= MAX_UNREADABLE ? `its data cannot be read (${reader.skips[0]})` : undefined;
      const remarks = hasReports ? { notices: notices.splice(0) } : { problem: notices.at(-1) ?? unreadable };
      yield { reports: batch.value, clock: reader.clock, ...remarks };
    }
  } finally {
    clearTimeout(watchdog);
    chunks.destroy();
  }
}

/** A queue buffers the messages of a UDP socket or a WebSocket, which cannot apply backpressure. */
export class MessageQueue extends Readable {
  constructor(signal: AbortSignal) {
    super({ objectMode: true, signal, read() {} });
    // An error must not go unhandled before the reader starts, which then receives it.
    this.on('error', () => {});
  }

  enqueue(message: Uint8Array): void {
    if (message.length > 0 && this.readableLength < MAX_QUEUED) this.push(message);
  }
}
