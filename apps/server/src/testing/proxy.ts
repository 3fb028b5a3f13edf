import { type IncomingMessage, request as forward } from 'node:http';
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import { onTestFinished } from 'vitest';
import { localServer } from './http.ts';

/**
 * Like nginx, this reverse proxy strips its path and puts the server's name in Host. It sends everything to the first
 * of `servers`, which are the pages' URLs.
 */
export async function localProxy(path = '/radar/') {
  const servers: string[] = [];
  const tunnels = new Set<Duplex>();
  const inward = ({ url = '', headers, method }: IncomingMessage, { host }: URL) => ({
    method,
    path: url.slice(path.length - 1),
    headers: { ...headers, host, 'x-forwarded-host': headers.host, 'x-forwarded-for': '127.0.0.1' },
  });

  const proxy = await localServer((request, response) => {
    if (!request.url?.startsWith(path)) return void response.writeHead(404).end();
    const [server] = servers;
    const onward = forward(server, inward(request, new URL(server)), (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    request.pipe(onward).on('error', () => response.destroy());
  });
  proxy.server.on('upgrade', (request: IncomingMessage, socket: Duplex) => {
    const url = new URL(servers[0]);
    const { path, headers } = inward(request, url);
    const onward = connect(Number(url.port), url.hostname);
    onward.write(
      [`GET ${path} HTTP/1.1`, ...Object.entries(headers).map((pair) => pair.join(': ')), '\r\n'].join('\r\n'),
    );
    socket.pipe(onward.on('error', () => socket.destroy())).pipe(socket);
    tunnels.add(socket.on('error', () => undefined).on('close', () => onward.destroy()));
  });
  onTestFinished(() => tunnels.forEach((socket) => socket.destroy()));
  return { url: new URL(path, proxy.url).href, servers };
}
