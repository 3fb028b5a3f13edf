import { encodeServerMessage } from '@datablock/proto';
import { Session, type SessionContext } from '@datablock/session';
import type { WebSocket } from 'ws';
import { messageOf } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import { readClientMessage } from './client-message.ts';

/** A viewer with this much unsent, beyond what the system buffers, is sent nothing until it has caught up. */
const CONGESTED_BYTES = 64 * 1024;
/** Pings come well within the 60 s after which proxies close an idle connection. A viewer that misses three is dead. */
const HEARTBEAT = { everyMs: 15_000, missed: 3 };
/** The close codes and the longest reason come from RFC 6455, sections 7.4.1 and 5.5, and from IANA's list. */
export const CLOSE_CODES = { goingAway: 1001, refused: 1008, failed: 1011, tryLater: 1013 };
const MAX_REASON_LENGTH = 123;
/** A viewer gets only this long to answer a close frame, because until then whatever it sends must still be read. */
const CLOSE_TIMEOUT_MS = 2000;

function close(socket: WebSocket, code: number, reason: string, cause: string): void {
  if (socket.readyState !== socket.OPEN) return;
  metrics.droppedViewers.inc({ cause });
  socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_LENGTH));
  setTimeout(() => socket.terminate(), CLOSE_TIMEOUT_MS).unref();
}

export function rejectViewer(socket: WebSocket, reason: string): void {
  socket.on('error', () => socket.terminate());
  close(socket, CLOSE_CODES.tryLater, reason, 'busy');
}

/** Each viewer's session runs on its own socket, and any failure closes that socket alone. */
export function serveViewer(socket: WebSocket, context: SessionContext): void {
  const congested = () => socket.bufferedAmount > CONGESTED_BYTES;
  const session = new Session(context, {
    congested,
    send(message) {
      const bytes = message instanceof Uint8Array ? message : encodeServerMessage(message);
      metrics.sentBytes.inc(bytes.length);
      socket.send(bytes);
    },
  });

  const isWithinRate = tokenBucket();
  /** Every kind of frame counts towards the rate limit. */
  const guarded = (handle: (bytes: Buffer) => void) => (bytes: Buffer) => {
    if (socket.readyState !== socket.OPEN) return;
    try {
      if (!isWithinRate()) throw new Error(`more than ${SERVER_LIMITS.messagesPerSecond} messages a second`);
      handle(bytes);
    } catch (error) {
      session.close();
      close(socket, CLOSE_CODES.refused, messageOf(error), 'message');
    }
  };

  let missed = 0;
  const heartbeat = setInterval(() => {
    if (missed++ < HEARTBEAT.missed) return socket.ping();
    metrics.droppedViewers.inc({ cause: 'silence' });
    socket.terminate();
  }, HEARTBEAT.everyMs);

  const onMessage = guarded((bytes) => session.receive(readClientMessage(bytes)));
  const onPing = guarded((bytes) => congested() || socket.pong(bytes));
  const onPong = guarded(() => (missed = 0));
  socket.on('message', onMessage).on('ping', onPing).on('pong', onPong);
  // On a broken or oversized frame ws closes the socket itself, with the proper code.
  socket.on('error', () => session.close());
  metrics.viewers.inc();
  socket.on('close', () => {
    metrics.viewers.dec();
    clearInterval(heartbeat);
    session.close();
  });

  session.run().catch((error: unknown) => {
    log.error({ err: error }, `a viewer could not be served: ${messageOf(error)}`);
    close(socket, CLOSE_CODES.failed, 'the server failed to plan this view', 'failure');
  });
}

function tokenBucket(): () => boolean {
  let [tokens, last] = [SERVER_LIMITS.messageBurst, performance.now()];
  return () => {
    const now = performance.now();
    tokens = Math.min(tokens + ((now - last) / 1000) * SERVER_LIMITS.messagesPerSecond, SERVER_LIMITS.messageBurst) - 1;
    last = now;
    return tokens >= 0;
  };
}
