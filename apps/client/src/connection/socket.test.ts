import { NEVER } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { localServer, PATIENTLY } from '../../../server/src/testing/http.ts';
import { Store } from '../store/store.ts';
import { connect } from './connect.ts';
import { openSocket } from './socket.ts';

/** This socket, like a browser's, tells of a failure only by the close event. */
class PageSocket extends WebSocket {
  constructor(url) {
    super(url);
    this.on('error', () => undefined);
  }
}

function pageAt(url) {
  vi.stubGlobal('location', { href: `${url}radar/#mode=all` });
  vi.stubGlobal('WebSocket', PageSocket);
  const store = new Store(openSocket, 800, 600);
  const running = connect(store, NEVER);
  onTestFinished(() => (running.unsubscribe(), void vi.unstubAllGlobals()));
  const seen = [];
  store.connection.subscribe((connection) => seen.push(connection));
  return seen;
}

test('tries a full server again, and stops at a refusal, giving the reason for each', async () => {
  const { url, server } = await localServer();
  const closes = [
    [1013, 'The server is full'],
    [1008, 'too many messages'],
  ];
  new WebSocketServer({ server, path: '/radar/ws' }).on('connection', (socket) => socket.close(...closes.shift()));
  const seen = pageAt(url);
  await expect
    .poll(() => seen.slice(1), PATIENTLY)
    .toEqual([
      { phase: 'lost', reason: 'The server is full' },
      { phase: 'refused', reason: 'The server refused this page: too many messages' },
    ]);
});

test.each([
  [200, /proxy must pass WebSockets/],
  [401, /token/],
  [502, /cannot be reached/],
])('says why the socket does not open, when the page answers %d', async (status, reason) => {
  const { url } = await localServer((_, response) => response.writeHead(status).end());
  const seen = pageAt(url);
  await expect.poll(() => seen[1], PATIENTLY).toEqual({ phase: 'lost', reason: expect.stringMatching(reason) });
});
