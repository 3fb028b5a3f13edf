import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { filter, firstValueFrom, take, toArray } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { UsageError } from '../errors.ts';
import { openSource } from './open.ts';

/** Years ago. */
const THEN = 1_500_000_000;
const snapshot = (now, ...aircraft) => JSON.stringify({ now, aircraft });
const ONE = snapshot(THEN, { hex: 'aaaaaa', lat: 1, lon: 2 });

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const { port } = server.address();
  return { server, port, url: `http://127.0.0.1:${port}/data/aircraft.json` };
}

/** Runs a source until the test ends. The result waits for a state. */
function watch(url) {
  const source = openSource(url);
  const subscription = source.reports$.subscribe();
  onTestFinished(() => subscription.unsubscribe());
  return (state) => firstValueFrom(source.status$.pipe(filter((status) => status.state === state)));
}

test("old snapshots arrive on the server's clock, and a repeated fix only once", async () => {
  let poll = 0;
  const { url } = await serve((_, response) => {
    const still = { hex: 'aaaaaa', lat: 1, lon: 2, seen_pos: 5 + poll + poll / 10 };
    response.end(snapshot(THEN + poll, still, { hex: 'bbbbbb', lat: 3, lon: 4 + poll++, seen_pos: 0 }));
  });
  const before = Date.now() / 1000;
  const batches = await firstValueFrom(openSource(url).reports$.pipe(take(2), toArray()));
  expect(batches.map((batch) => batch.map(({ id }) => id))).toEqual([['aaaaaa', 'bbbbbb'], ['bbbbbb']]);
  const [still, moving] = batches[0];
  expect(moving.time - still.time).toBeCloseTo(5);
  expect(moving.time).toBeGreaterThanOrEqual(before);
  expect(moving.time).toBeLessThanOrEqual(Date.now() / 1000);
});

test('an unreachable receiver is named with the cause, and is live once it is back', async () => {
  const { server, port, url } = await serve((_, response) => response.end(ONE));
  await once(server.close(), 'close');
  const state = watch(url);
  expect(await state('retrying')).toEqual({ name: url, state: 'retrying', problem: 'connection refused' });
  server.listen(port, '127.0.0.1');
  expect((await state('live')).problem).toBeUndefined();
});

test('secrets are sent, through a redirect too, but not shown', async () => {
  const asked = [];
  const { url } = await serve(({ url: path, headers }, response) => {
    asked.push([path, atob(headers.authorization.slice('Basic '.length))]);
    if (path === '/moved') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(ONE));
    else response.writeHead(302, { location: '/moved' }).end();
  });
  expect((await watch(`${url.replace('//', '//me:s%40cret@')}?key=secret`)('live')).name).toBe(url);
  expect(asked).toEqual([
    ['/data/aircraft.json?key=secret', 'me:s@cret'],
    ['/moved', 'me:s@cret'],
  ]);
});

test('a redirect to another server gets no password', async () => {
  let sent = 'nothing yet';
  const other = await serve(({ headers }, response) => response.end(((sent = headers.authorization), ONE)));
  const { url } = await serve((_, response) => response.writeHead(302, { location: other.url }).end());
  await watch(url.replace('//', '//me:secret@'))('live');
  expect(sent).toBeUndefined();
});

test.each([
  ['it answers 404 Not Found', (response) => response.writeHead(404).end()],
  ['it is a web page', (response) => response.end('<!doctype html>')],
  ['it is empty', (response) => response.end()],
  ['its answer cannot be read', (response) => response.end(ONE.slice(0, -5))],
  ['the connection was cut', (response) => response.write('{', () => response.destroy())],
  ['it redirects without end', (response) => response.writeHead(302, { location: '/' }).end()],
  ['its answer is larger than 64 MB', (response) => response.end(Buffer.alloc(65 * 2 ** 20))],
])('%s', async (problem, answer) => {
  const { url } = await serve((_, response) => answer(response));
  expect((await watch(url)('retrying')).problem).toContain(problem);
});

test('a table can be polled, and its format named', async () => {
  const { url } = await serve((_, response) => response.end('id,lat,lon\nvan,1,2'));
  expect(await firstValueFrom(openSource(`csv+${url}`).reports$)).toMatchObject([{ id: 'van', lat: 1, lon: 2 }]);
});

test.each(['tracks.csv', 'http://', 'ftp://me:secret@127.0.0.1/?key=secret', 'morse+http://127.0.0.1/', 'sim:secret'])(
  '%s is a wrong call',
  (address) => {
    expect(() => openSource(address)).toThrow(UsageError);
    expect(() => openSource(address)).not.toThrow('secret');
  },
);

test('the simulator starts with the last few minutes, and goes on from there', async () => {
  const [past, next] = await firstValueFrom(openSource('sim:').reports$.pipe(take(2), toArray()));
  const times = (reports) => reports.map(({ time }) => time).sort((a, b) => a - b);
  expect(times(past).at(-1) - times(past)[0]).toBeCloseTo(180, -1);
  expect(times(next)[0]).toBeGreaterThanOrEqual(times(past).at(-1));
  expect(past.every(({ simulated }) => simulated)).toBe(true);
});
