import type { ServerResponse } from 'node:http';

export function sendJson(response: ServerResponse, body: unknown, type = 'application/json'): void {
  response.writeHead(200, { 'Content-Type': type, 'Cache-Control': 'no-store' }).end(JSON.stringify(body));
}

export function refuse(response: ServerResponse, status: number, cause: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${cause}\n`);
}
