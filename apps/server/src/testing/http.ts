import { once } from 'node:events';
import { createServer, get, type IncomingMessage, request, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** The server listens on loopback, and closes when the running test ends. */
export async function localServer(listener?: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await close()));
  return { port, url: `http://127.0.0.1:${port}/`, close, server };
}

export const getJson = async (url: string) => (await fetch(url)).json();

/** These options make `expect.poll` wait long enough for a slow, busy machine. */
export const PATIENTLY = { timeout: 60_000, interval: 50 };

/** Unlike fetch, this request may have any header. An upgrade resolves with status 101, and is then dropped. */
export function ask(
  url: string,
  headers: Record<string, string> = {},
  body?: string,
  method = body === undefined ? 'GET' : 'POST',
) {
  return new Promise<{ status?: number; headers: IncomingMessage['headers']; text: string }>((resolve, reject) => {
    const answer = ({ statusCode, headers }: IncomingMessage, text: string) =>
      resolve({ status: statusCode, headers, text });
    request(url, { method, headers, agent: false })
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

/** Returns a function that gives the events that a server has streamed so far. */
export async function readEvents(url) {
  const [response] = await once(get(`${url}api/events`), 'response');
  onTestFinished(() => void response.on('error', () => undefined).destroy());
  let text = '';
  response.setEncoding('utf8').on('data', (part) => (text += part));
  return () => [...text.matchAll(/^data: (.*)\n\n/gm)].map(([, json]) => JSON.parse(json));
}
