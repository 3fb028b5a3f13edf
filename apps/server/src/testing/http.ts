import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback that lasts as long as the running test. */
export async function localServer(listener?: RequestListener, wantedPort = 0) {
  const server = createServer(listener);
  await once(server.listen(wantedPort, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await close()));
  return { port, url: `http://127.0.0.1:${port}/`, close };
}

export const getJson = async (url: string) => (await fetch(url)).json();

/** For `expect.poll`: long enough for a slow, busy machine. */
export const PATIENTLY = { timeout: 60_000, interval: 50 };
