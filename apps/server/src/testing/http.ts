import { once } from 'node:events';
import { createServer, type IncomingMessage, request, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback that lasts as long as the running test. */
export async function localServer(listener?: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await close()));
  return { port, url: `http://127.0.0.1:${port}/`, close, server };
}

export const getJson = async (url: string) => (await fetch(url)).json();

/** For `expect.poll`: long enough for a slow, busy machine. */
export const PATIENTLY = { timeout: 60_000, interval: 50 };

/** A request with any headers, also those that fetch keeps to itself. An upgrade is answered with 101 and dropped. */
export function ask(url: string, headers: Record<string, string> = {}, body?: string) {
  return new Promise<{ status?: number; headers: IncomingMessage['headers']; text: string }>((resolve, reject) => {
    const answer = ({ statusCode, headers }: IncomingMessage, text: string) =>
      resolve({ status: statusCode, headers, text });
    request(url, { method: body === undefined ? 'GET' : 'POST', headers, agent: false })
      .on('response', (response) => text(response).then((text) => answer(response, text), reject))
      .on('upgrade', (response, socket) => (socket.destroy(), answer(response, '')))
      .on('error', reject)
      .end(body);
  });
}

export const UPGRADE = {
  Connection: 'Upgrade',
  Upgrade: 'websocket',
  'Sec-WebSocket-Version': '13',
  'Sec-WebSocket-Key': Buffer.alloc(16).toString('base64'),
};
