import type { IncomingMessage, ServerResponse } from 'node:http';
import { HttpError } from '../errors.ts';

/** A request, with its address taken apart. `path` is relative to the page, and starts with a slash. */
export interface RequestContext {
  request: IncomingMessage;
  path: string;
  query: URLSearchParams;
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

/** `to` is relative, so that it holds under any proxy's path. */
export function redirect(response: ServerResponse, to: string, query: URLSearchParams): void {
  const location = query.size > 0 ? `${to}?${query.toString()}` : to;
  response.writeHead(303, { Location: location, 'Cache-Control': 'no-store' }).end();
}
