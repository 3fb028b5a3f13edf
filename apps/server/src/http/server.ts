import { once } from 'node:events';
import { createServer, IncomingMessage, STATUS_CODES } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { HttpError, messageOf } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { CLOSE_CODES, rejectViewer, serveViewer } from '../viewers/socket.ts';
import type { Caller } from '../workers/messages.ts';
import type { AccessOptions } from './access.ts';
import { Guard } from './guard.ts';
import { oneAtATime } from './respond.ts';
import { type Backend, createRouter, toHttpError } from './routes.ts';

const SHUTDOWN_GRACE_MS = 1000;
/** An idle connection outlasts the 60 s for which proxies keep theirs, so that they never reuse a closing one. */
const TIMEOUTS_MS = { headersTimeout: 20_000, requestTimeout: 60_000, keepAliveTimeout: 65_000 };
/** A browser opens up to six connections beside its socket. */
const MAX_CONNECTIONS = 8 * SERVER_LIMITS.viewers;

const NO_SUCH_HOST = 'it is not an address of this machine; choose another with --host';
const LISTEN_PROBLEMS: Partial<Record<string, string>> = {
  EADDRINUSE: 'the port is in use; choose another with --port',
  EACCES: 'the port needs privileges; choose another with --port',
  EADDRNOTAVAIL: NO_SUCH_HOST,
  ENOTFOUND: NO_SUCH_HOST,
};

/**
 * Node takes every request that offers an upgrade away from the router, and only later versions have an option against
 * that. This request declines all but WebSocket, such as the h2c that Java's client offers (RFC 9110, 7.8).
 */
class HttpRequest extends IncomingMessage {
  declare private offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && (this.method === 'CONNECT' || this.headers.upgrade?.toLowerCase() === 'websocket');
  }

  set upgrade(isOffered: boolean) {
    this.offersUpgrade = isOffered;
  }
}

interface RunningServer {
  url: string;
  close(): Promise<void>;
}

export async function listen(backend: Backend, options: AccessOptions & { port: number }): Promise<RunningServer> {
  const [{ traffic, pool }, { host, port }] = [backend, options];
  const guard = new Guard(options);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: SERVER_LIMITS.messageBytes, autoPong: false });
  const server = createServer(
    { ...TIMEOUTS_MS, IncomingMessage: HttpRequest },
    oneAtATime(await createRouter(backend, guard)),
  );
  server.maxConnections = MAX_CONNECTIONS;
  server.timeout = SERVER_LIMITS.stalledSeconds * 1000;
  server.on('upgrade', (request, socket, head) => {
    let caller: Caller;
    try {
      const context = guard.admit(request);
      guard.checkViewing(context);
      if (context.path !== '/ws') throw new HttpError(404, 'Only /ws can be upgraded');
      const mayEdit = traffic.facts.isLive && guard.mayEdit(context);
      caller = { address: guard.addressOf(request), mayEdit, isStranger: guard.isStranger(context) };
    } catch (error) {
      return rejectUpgrade(socket, toHttpError(error));
    }
    // A rejected viewer's socket is opened first, since a page can read the reason only from a close frame.
    sockets.handleUpgrade(request, socket, head, (viewer) => {
      if (sockets.clients.size > SERVER_LIMITS.viewers)
        rejectViewer(viewer, `The server has its limit of ${SERVER_LIMITS.viewers} viewers`);
      else if (pool.loadShedder.isSaturated)
        rejectViewer(viewer, 'The server is overloaded, and takes no new viewers for now');
      else serveViewer(viewer, (socket) => pool.open(socket, caller));
    });
  });

  const name = isIPv6(host) ? `[${host}]` : host;
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Error(`cannot listen on ${name}:${port}: ${LISTEN_PROBLEMS[error.code ?? ''] ?? messageOf(error)}`);
  });

  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const closed = once(server.close(), 'close');
      for (const viewer of sockets.clients) viewer.close(CLOSE_CODES.goingAway, 'the server is stopping');
      const deadline = setTimeout(() => {
        server.closeAllConnections();
        for (const viewer of sockets.clients) viewer.terminate();
      }, SHUTDOWN_GRACE_MS);
      await closed;
      clearTimeout(deadline);
    },
  };
}

function rejectUpgrade(socket: Duplex, { status, headers, message }: HttpError): void {
  const fields = { ...headers, 'Content-Length': Buffer.byteLength(message), Connection: 'close' };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}`);
  socket.on('error', () => socket.destroy());
  const response = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...lines, '', message].join('\r\n');
  socket.end(response, () => socket.destroy());
}
