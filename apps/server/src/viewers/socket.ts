import { clientMessageKind, decodeClientMessage, encodeServerMessage } from '@datablock/proto';
import type { WebSocket } from 'ws';
import { monotonicNow, now } from '../clock.ts';
import { messageOf } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { log } from '../log.ts';
import { metrics } from '../metrics.ts';
import type { SessionHandle, ViewerSocket } from '../workers/pool.ts';

/** A socket is not read while this much of what it has sent still waits for its session. */
const MAX_BACKLOG_BYTES = 2 * SERVER_LIMITS.messageBytes;
/** A ping has a tag, a length and one double with its tag. */
const PING_BYTES = 11;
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

/** Passes bytes between a socket and its session. Any failure closes that socket alone. */
export function serveViewer(socket: WebSocket, openSession: (socket: ViewerSocket) => SessionHandle): void {
  let [isCongested, isGreeted] = [false, false];
  const reading = new ReadThrottle(socket);
  function checkCongestion() {
    if (isCongested !== socket.bufferedAmount > CONGESTED_BYTES) session.setCongested((isCongested = !isCongested));
  }
  function send(bytes: Uint8Array) {
    isGreeted = true;
    metrics.sentBytes.inc(bytes.length);
    socket.send(bytes, checkCongestion);
    checkCongestion();
  }
  function end(...how: [code: number, reason: string, cause: string]) {
    session.close();
    reading.stop();
    close(socket, ...how);
  }
  const refuse = (reason: string) => end(CLOSE_CODES.refused, reason, 'message');
  const session = openSession({
    send,
    refuse,
    onBacklog: (bytes) => reading.setBacklog(bytes),
    fail(cause) {
      log.error({ err: cause }, `a viewer could not be served: ${messageOf(cause)}`);
      end(CLOSE_CODES.failed, 'the server failed to plan this view', 'failure');
    },
  });

  /** A ping is answered here, since its wait for a busy thread would skew the viewer's estimate of the server's clock. */
  function receive(bytes: Buffer) {
    const sent = isGreeted && !isCongested ? pingIn(bytes) : undefined;
    if (sent === undefined) session.receive(bytes);
    else send(encodeServerMessage({ pong: { sent, serverTime: now() } }));
  }

  const isWithinRate = tokenBucket();
  /** Every kind of frame counts towards the rate limit. */
  const guarded = (handle: (bytes: Buffer) => void) => (bytes: Buffer) => {
    if (socket.readyState !== socket.OPEN) return;
    try {
      if (!isWithinRate()) throw new Error(`more than ${SERVER_LIMITS.messagesPerSecond} messages a second`);
      reading.charge(bytes.length);
      handle(bytes);
    } catch (error) {
      refuse(messageOf(error));
    }
  };

  let missed = 0;
  const heartbeat = setInterval(() => {
    if (missed++ < HEARTBEAT.missed) return socket.ping();
    metrics.droppedViewers.inc({ cause: 'silence' });
    socket.terminate();
  }, HEARTBEAT.everyMs);

  const onMessage = guarded(receive);
  const onPing = guarded((bytes) => isCongested || socket.pong(bytes));
  const onPong = guarded(() => (missed = 0));
  socket.on('message', onMessage).on('ping', onPing).on('pong', onPong);
  // On a broken or oversized frame ws closes the socket itself, with the proper code.
  socket.on('error', () => session.close());
  metrics.viewers.inc();
  socket.on('close', () => {
    metrics.viewers.dec();
    clearInterval(heartbeat);
    reading.stop();
    session.close();
  });
}

/** Whatever is not plainly a ping is left to the session, which also says what is wrong with it. */
function pingIn(bytes: Buffer): number | undefined {
  if (bytes.length !== PING_BYTES || clientMessageKind(bytes) !== 'ping') return undefined;
  try {
    const sent = (decodeClientMessage(bytes) as { ping?: { sent: number } }).ping?.sent;
    return Number.isFinite(sent) ? sent : undefined;
  } catch {
    return undefined;
  }
}

/** The throttle stops reading a socket that is ahead of its session or of its byte rate, which makes the sender wait. */
class ReadThrottle {
  readonly #socket: WebSocket;
  #backlog = 0;
  /** At the allowed rate, what has been read would have come by this time. */
  #paidAt = -Infinity;
  #timer: NodeJS.Timeout | undefined;

  constructor(socket: WebSocket) {
    this.#socket = socket;
  }

  setBacklog(bytes: number): void {
    this.#backlog = bytes;
    this.#update();
  }

  charge(bytes: number): void {
    this.#paidAt = Math.max(this.#paidAt, monotonicNow()) + bytes / SERVER_LIMITS.messageBytesPerSecond;
    this.#update();
  }

  /** A socket that is closing must be read, or the answer to its close frame would never come. */
  stop(): void {
    this.#paidAt = -Infinity;
    this.setBacklog(0);
  }

  #update(): void {
    clearTimeout(this.#timer);
    const wait = this.#paidAt - MAX_BACKLOG_BYTES / SERVER_LIMITS.messageBytesPerSecond - monotonicNow();
    if (wait > 0) this.#timer = setTimeout(() => this.#update(), 1000 * wait);
    if (wait > 0 || this.#backlog > MAX_BACKLOG_BYTES) this.#socket.pause();
    else this.#socket.resume();
  }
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
