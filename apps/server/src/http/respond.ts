import { formatMegabytes } from '@datablock/feeds';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { finished } from 'node:stream';
import { monotonicNow } from '../clock.ts';
import { HttpError } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';
import type { Credential } from './tokens.ts';

/** A request's `path` starts with a slash and is relative to the page, wherever a proxy has put that. */
export interface RequestContext {
  request: IncomingMessage;
  path: string;
  query: URLSearchParams;
  /** These are the request's valid tokens and cookies. A phone's token at the end of the path is no part of `path`. */
  credentials: Credential[];
  /** If this is above 0, the caller has guessed too often, and what it shows is ignored for so many seconds more. */
  retryAfter: number;
}

export function sendText(response: ServerResponse, type: string, body: string, status = 200): void {
  response.writeHead(status, { 'Content-Type': type, 'Cache-Control': 'no-store' }).end(body);
}

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  sendText(response, 'application/json', JSON.stringify(body), status);
}

export function sendError(response: ServerResponse, { status, headers, message }: HttpError): void {
  response.writeHead(status, headers).end(`${message}\n`);
}

/** A redirect's target is relative, so that it holds under any proxy's path. */
export function redirect(response: ServerResponse, to: string, query: URLSearchParams): void {
  const location = query.size > 0 ? `${to}?${query.toString()}` : to;
  response.writeHead(303, { Location: location, 'Cache-Control': 'no-store' }).end();
}

/**
 * Node starts on all of a connection's pipelined requests at once, so that each would hold a file or a response in
 * memory. This listener takes them in turn, and drops a connection that has too many waiting.
 */
export function oneAtATime(listener: RequestListener): RequestListener {
  const waiting = new WeakMap<Socket, number>();
  return (request, response) => {
    if (response.socket) return listener(request, response);
    const { socket } = request;
    const count = (change: number) => waiting.set(socket, (waiting.get(socket) ?? 0) + change);
    if ((waiting.get(socket) ?? 0) >= SERVER_LIMITS.pipelinedRequests) return void socket.destroy();
    count(1);
    response.once('socket', () =>
      // Node has yet to finish handing over the socket.
      setImmediate(() => {
        count(-1);
        if (!socket.destroyed) listener(request, response);
      }),
    );
  };
}

/** A chunk takes about this much memory beside its bytes, which matters for a body that comes a byte at a time. */
const CHUNK_OVERHEAD_BYTES = 200;

type Upload = { heldBytes: number; since: number; fail(error: HttpError): void };
/** These are all the request bodies that are being received, and the memory that they hold. */
const uploads = { all: new Set<Upload>(), heldBytes: 0 };

const tooMuchAtOnce = () => new HttpError(503, 'Too much is being pushed at once.');

/** The body that has held the most for the longest makes way, so that a stalled sender cannot shut out the others. */
function makeRoom(): void {
  while (uploads.heldBytes > SERVER_LIMITS.totalBodyBytes) {
    const now = monotonicNow();
    const costOf = ({ heldBytes, since }: Upload) => heldBytes * (now - since);
    const costliest = [...uploads.all].reduce((a, b) => (costOf(b) > costOf(a) ? b : a));
    costliest.fail(tooMuchAtOnce());
  }
}

/** These are the bytes of the bodies that have come whole, and still wait for the traffic thread. */
let waitingBytes = 0;
/** A body may wait only if there is room for this many like it, so that large ones cannot shut out small ones. */
const HEADROOM = 4;

export async function withBody<Result>(request: IncomingMessage, use: (body: Uint8Array) => Promise<Result>) {
  const body = await readBody(request);
  if (waitingBytes > 0 && waitingBytes + HEADROOM * body.length > SERVER_LIMITS.totalBodyBytes) throw tooMuchAtOnce();
  waitingBytes += body.length;
  return use(body).finally(() => (waitingBytes -= body.length));
}

async function readBody(request: IncomingMessage): Promise<Uint8Array> {
  const { bodyBytes } = SERVER_LIMITS;
  const tooLarge = () => new HttpError(413, `The body is larger than ${formatMegabytes(bodyBytes)}: send it in parts.`);
  const { 'content-length': length, 'content-encoding': encoding = 'identity' } = request.headers;
  if (Number(length) > bodyBytes) throw tooLarge();
  if (encoding !== 'identity') throw new HttpError(415, 'The body must not be compressed.');
  const chunks: Buffer[] = [];
  let size = 0;
  await new Promise<void>((resolve, reject) => {
    const upload: Upload = { heldBytes: 0, since: monotonicNow(), fail: end };
    function onData(chunk: Buffer) {
      chunks.push(chunk);
      size += chunk.length;
      upload.heldBytes += chunk.length + CHUNK_OVERHEAD_BYTES;
      uploads.heldBytes += chunk.length + CHUNK_OVERHEAD_BYTES;
      if (size > bodyBytes) end(tooLarge());
      else makeRoom();
    }
    // The connection stays open after an error, so that the error response can be sent.
    function end(error?: HttpError) {
      if (!uploads.all.delete(upload)) return;
      uploads.heldBytes -= upload.heldBytes;
      request.off('data', onData);
      if (!error) return resolve();
      chunks.length = 0;
      reject(error);
    }
    uploads.all.add(upload);
    finished(request.on('data', onData), (error) =>
      end(error ? new HttpError(400, 'The body was cut off.') : undefined),
    );
  });
  // The request outlives its body, and its listeners would keep the chunks.
  return Buffer.concat(chunks.splice(0));
}
