import { once } from 'node:events';
import { WebSocket } from 'ws';
import { UsageError } from '../../errors.ts';
import { secret, type SourceAddress } from './address.ts';
import { boxesOf } from './area.ts';
import { UpstreamError, USER_AGENT } from './download.ts';
import { type Feed, RetryAfterError } from './feed.ts';
import { MessageQueue, readStream } from './stream.ts';

const ORIGIN = 'wss://stream.aisstream.io';
/** The service's sockets can stay open but silent. The watchdog outlasts the 180 s between a moored ship's reports. */
const WATCHDOG_S = 200;
const CONNECT_TIMEOUT_S = 10;
const REJECTED_RETRY_S = 60;
/** A message from aisstream.io has about a kilobyte, which is well within this limit. */
const MAX_MESSAGE_BYTES = 64 * 1024;

export function aisstreamFeed(address: SourceAddress): Feed {
  // prettier-ignore
  const boxes = boxesOf(address).map(([west, south, east, north]) => [[south, west], [north, east]]);
  const url = new URL('/v0/stream', address.server('ws:', 'wss:') ?? ORIGIN);
  const options = { read: { format: 'aisstream' }, silence: address.seconds('silence') ?? WATCHDOG_S };
  const key = secret('AISSTREAM_API_KEY');
  if (!key) throw new UsageError('aisstream: needs a key from aisstream.io in the variable AISSTREAM_API_KEY');

  return {
    name: `aisstream:${address.url.pathname}`,
    credit: 'Vessels: aisstream.io',
    async *connect(signal) {
      const limits = { handshakeTimeout: CONNECT_TIMEOUT_S * 1000, maxPayload: MAX_MESSAGE_BYTES };
      const socket = new WebSocket(url, { headers: USER_AGENT, ...limits });
      const queue = new MessageQueue(signal);
      signal.addEventListener('abort', () => socket.terminate());
      socket.on('unexpected-response', (_, response) => socket.emit('error', new UpstreamError(response)));
      socket.on('error', (error) => queue.destroy(error)).on('close', () => queue.push(null));
      socket.on('message', (message: Buffer) => {
        const rejection = rejectionIn(message);
        if (rejection) queue.destroy(new RetryAfterError(rejection, REJECTED_RETRY_S));
        else queue.enqueue(Buffer.concat([message, Buffer.from('\n')]));
      });
      await once(socket, 'open');
      socket.send(JSON.stringify({ APIKey: key, BoundingBoxes: boxes }));
      yield* readStream(queue, options, signal);
    },
  };
}

/** The service's own error text is not passed on, because it might quote the key. */
function rejectionIn(message: Buffer): string | undefined {
  const start = message.toString('utf8', 0, 200);
  if (!/^\s*\{\s*"error"\s*:/i.test(start)) return undefined;
  if (/concurrent|connections/i.test(start)) return 'it allows no more connections with this key';
  return /key/i.test(start) ? 'it refuses AISSTREAM_API_KEY' : 'it refuses the subscription';
}
