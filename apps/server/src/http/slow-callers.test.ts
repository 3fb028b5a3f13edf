import { once } from 'node:events';
import { truncateSync } from 'node:fs';
import { get, request } from 'node:http';
import { connect } from 'node:net';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Subject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { log } from '../log.ts';
import { temporaryFile } from '../testing/files.ts';
import { ask, localServer, PATIENTLY, readEvents } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';
import { connectViewer } from '../testing/viewer.ts';
import { eventStream } from './event-stream.ts';
import { oneAtATime, withBody } from './respond.ts';
import { serveStaticFiles } from './static-files.ts';

log.level = 'silent';
/** This is more than the system buffers for a socket. */
const LARGE = 32 * 2 ** 20;

async function stalledReader(url) {
  const [response] = await once(get(url, { agent: false }), 'response');
  onTestFinished(() => void response.destroy());
  return response.on('error', () => undefined).pause();
}

function largeFile(name) {
  const path = temporaryFile(name, '');
  truncateSync(path, LARGE);
  return path;
}

test('a response that makes no progress is dropped, and a quiet WebSocket is not', async () => {
  withLimits({ stalledSeconds: 0.2, unsentEventBytes: Infinity });
  const events$ = new Subject();
  const { url } = await startInProcessServer({ events$ });
  const viewer = await connectViewer(url);
  await stalledReader(`${url}api/events`);
  events$.next({ id: 'x'.repeat(LARGE / 2) });
  // The events go on, and must not pass for progress.
  await expect.poll(() => (events$.next({ id: 'x' }), events$.observed), PATIENTLY).toBe(false);
  expect(viewer.socket.readyState).toBe(viewer.socket.OPEN);
  viewer.close();
});

test('a burst of events is serialised once, and all its readers share one buffer', async () => {
  const [events$, writes] = [new Subject(), []];
  const send = eventStream(events$);
  const { url } = await localServer((_, response) => (send(response), writes.push(vi.spyOn(response, 'write'))));
  const readers = await Promise.all(Array.from({ length: 60 }, () => readEvents(url)));
  const toJSON = vi.fn(() => ({ id: 'a' }));
  for (let i = 0; i < 100; i++) events$.next({ toJSON });
  await setImmediate();
  const buffers = () => writes.flatMap(({ mock }) => mock.calls.map(([buffer]) => buffer));
  expect(buffers().length).toBeLessThan(60);
  await expect.poll(() => readers.every((events) => events().length === 100), PATIENTLY).toBe(true);
  expect([toJSON.mock.calls.length, buffers().length, new Set(buffers()).size]).toEqual([100, 60, 1]);
});

test('a body that stalls makes way for one that comes at once', async () => {
  withLimits({ bodyBytes: 10_000, totalBodyBytes: 12_000 });
  const { url, server } = await localServer((request, response) =>
    withBody(request, async () => undefined).then(
      () => response.end(),
      ({ status }) => response.writeHead(status).end(),
    ),
  );
  const stalled = request(url, { method: 'POST', agent: false }).on('error', () => undefined);
  const refused = once(stalled, 'response');
  stalled.write('x'.repeat(9000));
  await once(server, 'request');
  for (let i = 0; i < 3; i++) expect((await ask(url, {}, 'x'.repeat(9000))).status).toBe(200);
  expect((await refused)[0].statusCode).toBe(503);
});

test('a file is closed when its reader goes away', async () => {
  const serve = serveStaticFiles(dirname(largeFile('large.js')));
  let file;
  const { url } = await localServer((request, response) =>
    serve(
      request,
      response.on('pipe', (from) => (file = from)),
    ),
  );
  (await stalledReader(`${url}large.js`)).destroy();
  await expect.poll(() => file.closed, PATIENTLY).toBe(true);
  expect(file.bytesRead).toBeLessThan(LARGE);
});

test('pipelined requests are answered one at a time, and too many drop the connection', async () => {
  const handled = [];
  const { port } = await localServer(oneAtATime((request, response) => handled.push({ url: request.url, response })));
  function pipeline(count) {
    const socket = connect(port, '127.0.0.1').on('error', () => undefined);
    socket.write(Array.from({ length: count }, (_, i) => `GET /${i} HTTP/1.1\r\nHost: a\r\n\r\n`).join(''));
    return socket.resume();
  }
  pipeline(3);
  for (const i of [0, 1, 2]) {
    await expect.poll(() => handled.map(({ url }) => url), PATIENTLY).toEqual([`/${i}`]);
    handled.pop().response.end();
  }
  await new Promise((resolve) => pipeline(500).on('close', resolve));
  expect(handled).toHaveLength(1);
});
