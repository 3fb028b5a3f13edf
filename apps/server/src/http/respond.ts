import { formatMegabytes } from '@datablock/feeds';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { HttpError } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';

/** A request's `path` starts with a slash and is relative to the page, wherever a proxy has put that. */
export interface RequestContext {
  request: IncomingMessage;
  path: string;
  query: URLSearchParams;
  /** A phone may have its token at the end of the path. It is then kept here, and is no part of `path`. */
  pathToken?: string;
}

export function sendText(response: ServerResponse, type: string, body: string, status = 200): void {
  response.writeHead(status, { 'Content-Type': type, 'Cache-Control': 'no-store' }).end(body);
}

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  sendText(response, 'application/json', JSON.stringify(body), status);
}

export function sendError(response: ServerResponse, status: number, cause: string): void {
  response.writeHead(status, new HttpError(status, cause).headers).end(`${cause}\n`);
}

/** A redirect's target is relative, so that it holds under any proxy's path. */
export function redirect(response: ServerResponse, to: string, query: URLSearchParams): void {
  const location = query.size > 0 ? `${to}?${query.toString()}` : to;
  response.writeHead(303, { Location: location, 'Cache-Control': 'no-store' }).end();
}

/** This count covers all the request bodies that are being received at once. */
let bufferedBytes = 0;

export async function readBody(request: IncomingMessage): Promise<string> {
  const { bodyBytes, totalBodyBytes } = SERVER_LIMITS;
  const tooLarge = () => new HttpError(413, `The body is larger than ${formatMegabytes(bodyBytes)}: send it in parts.`);
  const { 'content-length': length, 'content-encoding': encoding = 'identity' } = request.headers;
  if (Number(length) > bodyBytes) throw tooLarge();
  if (encoding !== 'identity') throw new HttpError(415, 'The body must not be compressed.');
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // The connection must stay open after an error, so that the error response can be sent.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      bufferedBytes += chunk.length;
      if (size > bodyBytes) throw tooLarge();
      if (bufferedBytes > totalBodyBytes) throw new HttpError(503, 'Too much is being pushed at once.');
    }
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, 'The body was cut off.');
  } finally {
    bufferedBytes -= size;
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
