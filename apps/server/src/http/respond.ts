import type { IncomingMessage, ServerResponse } from 'node:http';

/** A request, with its address taken apart. `path` is relative to the page, and starts with a slash. */
export interface Call {
  request: IncomingMessage;
  path: string;
  query: URLSearchParams;
}

/** Thrown to answer a request with a status and its cause. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    cause: string,
  ) {
    super(cause);
  }

  get headers(): Record<string, string> {
    return {
      'Content-Type': 'text/plain; charset=utf-8',
      'Cache-Control': 'no-store',
      ...(this.status === 401 && { 'WWW-Authenticate': 'Bearer' }),
      ...((this.status === 429 || this.status === 503) && { 'Retry-After': '2' }),
    };
  }
}

export function send(response: ServerResponse, type: string, body: string, status = 200): void {
  response.writeHead(status, { 'Content-Type': type, 'Cache-Control': 'no-store' }).end(body);
}

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  send(response, 'application/json', JSON.stringify(body), status);
}

export function refuse(response: ServerResponse, status: number, cause: string): void {
  response.writeHead(status, new Refusal(status, cause).headers).end(`${cause}\n`);
}

/** `to` is relative, so that it holds under any proxy's path. */
export function redirect(response: ServerResponse, to: string, query: URLSearchParams): void {
  const location = query.size > 0 ? `${to}?${query.toString()}` : to;
  response.writeHead(303, { Location: location, 'Cache-Control': 'no-store' }).end();
}
