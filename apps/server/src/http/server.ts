import type { Stage } from '@datablock/viewer';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { WebSocketServer } from 'ws';
import { messageOf } from '../errors.ts';
import { LIMITS } from '../viewers/limits.ts';
import { CLOSE, serveViewer } from '../viewers/socket.ts';
import { createRouter } from './routes.ts';

/** How long viewers get to answer the close frame at shutdown. */
const FAREWELL_MS = 1000;

const NO_SUCH_HOST = 'it is not an address of this machine; choose another with --host';
const LISTEN_PROBLEMS: Partial<Record<string, string>> = {
  EADDRINUSE: 'the port is in use; choose another with --port',
  EACCES: 'the port needs privileges; choose another with --port',
  EADDRNOTAVAIL: NO_SUCH_HOST,
  ENOTFOUND: NO_SUCH_HOST,
};

export interface Listening {
  url: string;
  close(): Promise<void>;
}

/** Serves the page, the routes and the viewers' sockets. */
export async function listen(
  stage: Stage,
  { host, port, warn }: { host: string; port: number; warn: (text: string) => void },
): Promise<Listening> {
  const sockets = new WebSocketServer({ noServer: true, path: '/ws', maxPayload: LIMITS.messageBytes });
  const server = createServer(createRouter(stage, warn));
  server.on('upgrade', (request, socket, head) =>
    sockets.handleUpgrade(request, socket, head, (viewer) => serveViewer(viewer, stage, warn)),
  );

  const name = isIPv6(host) ? `[${host}]` : host;
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Error(`cannot listen on ${name}:${port}: ${LISTEN_PROBLEMS[error.code ?? ''] ?? messageOf(error)}`);
  });

  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      for (const viewer of sockets.clients) viewer.close(CLOSE.goingAway, 'the server is stopping');
      const deadline = setTimeout(() => sockets.clients.forEach((viewer) => viewer.terminate()), FAREWELL_MS);
      await closed;
      clearTimeout(deadline);
    },
  };
}
