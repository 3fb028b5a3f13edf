import { once } from 'node:events';
import { WebSocket } from 'ws';
import { UsageError } from '../../errors.ts';
import { secret, type SourceAddress } from './address.ts';
import { boxesOf } from './area.ts';
import { UpstreamError, USER_AGENT } from './download.ts';
import { type Feed, RetryAfterError } from './retry.ts';
import { MessageQueue, readStream } from './stream.ts';

const ORIGIN = 'wss://stream.aisstream.io';
/** Seconds. Its sockets are known to stay open and silent, but a harbour's moored ships report only every 180. */
const SILENCE = 200;
/** Seconds that connecting may take, and before a subscription that was refused is tried again. */
const DIALLING = 10;
const AFTER_REFUSAL = 60;
/** Bytes. A message has about a thousand. */
const LONGEST_MESSAGE = 64 * 1024;

/** The vessels of aisstream.io, over its WebSocket. */
export function aisstreamFeed(address: SourceAddress): Feed {
  // prettier-ignore
  const boxes = boxesOf(address).map(([west, south, east, north]) => [[south, west], [north, east]]);
  const url = new URL('/v0/stream', address.server('ws:', 'wss:') ?? ORIGIN);
  const options = { read: { format: 'aisstream' }, silence: address.seconds('silence') ?? SILENCE };
  const key = secret('AISSTREAM_API_KEY');
  if (!key) throw new UsageError('aisstream: needs a key from aisstream.io in the variable AISSTREAM_API_KEY');

  return {
    name: `aisstream:${address.url.pathname}`,
    credit: 'Vessels: aisstream.io',
    async *connect(signal) {
      const limits = { handshakeTimeout: DIALLING * 1000, maxPayload: LONGEST_MESSAGE };
      const socket = new WebSocket(url, { headers: USER_AGENT, ...limits });
      const inbox = new MessageQueue(signal);
      signal.addEventListener('abort', () => socket.terminate());
      socket.on('unexpected-response', (_, response) => socket.emit('error', new UpstreamError(response)));
      socket.on('error', (error) => inbox.destroy(error)).on('close', () => inbox.push(null));
      socket.on('message', (message: Buffer) => {
        const refusal = refusalIn(message);
        if (refusal) inbox.destroy(new RetryAfterError(refusal, AFTER_REFUSAL));
        else inbox.deliver(Buffer.concat([message, Buffer.from('\n')]));
      });
      await once(socket, 'open');
      socket.send(JSON.stringify({ APIKey: key, BoundingBoxes: boxes }));
      yield* readStream(inbox, options, signal);
    },
  };
}

/** The service's own words are not passed on: they might quote the key. */
function refusalIn(message: Buffer): string | undefined {
  const start = message.toString('utf8', 0, 200);
  if (!/^\s*\{\s*"error"\s*:/i.test(start)) return undefined;
  if (/concurrent|connections/i.test(start)) return 'it allows no more connections with this key';
  return /key/i.test(start) ? 'it refuses AISSTREAM_API_KEY' : 'it refuses the subscription';
}
