import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { WebSocket } from 'ws';
import { monotonicNow } from '../../clock.ts';
import { UsageError } from '../../errors.ts';
import { secret, type SourceAddress } from './address.ts';
import { boxesOf } from './area.ts';
import { UpstreamError, USER_AGENT } from './download.ts';
import { type Backoff, type Feed, RetryAfterError, SERVICE_MAX_AGE_S } from './feed.ts';
import { MessageQueue, readStream } from './stream.ts';

const ORIGIN = 'wss://stream.aisstream.io';
/** The service's sockets can stay open but silent. The watchdog outlasts the 180 s between a moored ship's reports. */
const WATCHDOG_S = 200;
const CONNECT_TIMEOUT_S = 10;
const CLOSE_TIMEOUT_S = 2;
/** Users report that the service blocks an address for days after it has retried every minute or two. */
export const AISSTREAM_BACKOFF: Backoff = { min: 5, max: 1800, factor: 3, resetAfter: 300, resetOnReports: false };
const REJECTED_RETRY_S = 300;
/** A message from aisstream.io has about a kilobyte, which is well within this limit. */
const MAX_MESSAGE_BYTES = 64 * 1024;

export function aisstreamFeed(address: SourceAddress): Feed {
  // prettier-ignore
  const boxes = boxesOf(address).map(([west, south, east, north]) => [[south, west], [north, east]]);
  const url = new URL('/v0/stream', address.server('ws:', 'wss:') ?? ORIGIN);
  const watchdog = address.seconds('silence') ?? WATCHDOG_S;
  let silence = watchdog;
  const key = secret('AISSTREAM_API_KEY');
  if (!key) throw new UsageError('aisstream: needs a key from aisstream.io in the variable AISSTREAM_API_KEY');

  return {
    name: `aisstream:${address.url.pathname}`,
    credit: 'Vessels: aisstream.io',
    backoff: AISSTREAM_BACKOFF,
    async *connect(signal) {
      const limits = { handshakeTimeout: CONNECT_TIMEOUT_S * 1000, maxPayload: MAX_MESSAGE_BYTES };
      const socket = new WebSocket(url, { headers: USER_AGENT, ...limits });
      const queue = new MessageQueue(signal);
      signal.addEventListener('abort', () => close(socket));
      socket.on('unexpected-response', (_, response) => socket.emit('error', handshakeError(response)));
      socket.on('error', (error) => queue.destroy(error)).on('close', () => queue.push(null));
      socket.on('message', (message: Buffer) => {
        const rejection = rejectionIn(message);
        if (rejection) queue.destroy(new RetryAfterError(rejection, REJECTED_RETRY_S));
        else queue.enqueue(Buffer.concat([message, Buffer.from('\n')]));
      });
      await once(socket, 'open');
      socket.send(JSON.stringify({ APIKey: key, BoundingBoxes: boxes }));
      const subscribedAt = monotonicNow();
      let hasReports = false;
      try {
        for await (const delivery of readStream(queue, { read: { format: 'aisstream' }, silence }, signal)) {
          hasReports ||= delivery.reports.length > 0;
          yield { ...delivery, clockAge: SERVICE_MAX_AGE_S };
        }
      } finally {
        // An empty area looks like an outage, so the watchdog backs off, and the feed keeps listening meanwhile.
        if (hasReports) silence = watchdog;
        else if (monotonicNow() - subscribedAt > silence / 2)
          silence = Math.min(2 * silence, Math.max(AISSTREAM_BACKOFF.max, watchdog));
      }
    },
  };
}

/** A socket that is dropped without a close frame can hold one of the account's three connections for days. */
function close(socket: WebSocket): void {
  if (socket.readyState === WebSocket.CLOSED) return;
  const deadline = setTimeout(() => socket.terminate(), CLOSE_TIMEOUT_S * 1000);
  socket.on('close', () => clearTimeout(deadline)).close(1000);
}

function handshakeError(response: IncomingMessage): RetryAfterError {
  const error = new UpstreamError(response);
  return error.status >= 500 ? error : new RetryAfterError(error.message, Math.max(error.seconds, REJECTED_RETRY_S));
}

/** The service's own error text is not passed on, because it might quote the key. */
function rejectionIn(message: Buffer): string | undefined {
  const start = message.toString('utf8', 0, 200);
  if (!/^\s*\{\s*"error"\s*:/i.test(start)) return undefined;
  if (/concurrent|connections/i.test(start)) return 'it allows no more connections with this key';
  return /key/i.test(start) ? 'it refuses AISSTREAM_API_KEY' : 'it refuses the subscription';
}
