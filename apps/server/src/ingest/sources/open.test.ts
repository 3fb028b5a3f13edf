import { gzipSync } from 'node:zlib';
import { firstValueFrom, take, toArray } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { UsageError } from '../../errors.ts';
import { log } from '../../log.ts';
import { localServer } from '../../testing/http.ts';
import { openSource } from './open.ts';
import { until, watch } from './testing/watch.ts';

/** The snapshots' own clock is years behind the server's. */
const THEN = 1_500_000_000;
const snapshot = (now, ...aircraft) => JSON.stringify({ now, aircraft });
const ONE = snapshot(THEN, { hex: 'aaaaaa', lat: 1, lon: 2 });

async function serve(handler) {
  const server = await localServer(handler);
  return { ...server, url: `${server.url}data/aircraft.json` };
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

test('an unreachable receiver is named with the cause', async () => {
  const { close, url } = await serve();
  await close();
  expect(await watch(url).state('retrying')).toEqual({ name: url, state: 'retrying', problem: 'connection refused' });
});

test('a receiver that was down is live once it is back', async () => {
  let isUp = false;
  const { url } = await serve((_, response) => (isUp ? response.end(ONE) : response.destroy()));
  const { state } = watch(url);
  await state('retrying');
  isUp = true;
  expect((await state('live')).problem).toBeUndefined();
});

test('secrets are sent, through a redirect too, but not shown', async () => {
  const asked = [];
  const { url } = await serve(({ url: path, headers }, response) => {
    asked.push([path, atob(headers.authorization.slice('Basic '.length))]);
    if (path === '/moved') response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(ONE));
    else response.writeHead(302, { location: '/moved' }).end();
  });
  expect((await watch(`${url.replace('//', '//me:s%40cret@')}?key=secret`).state('live')).name).toBe(url);
  expect(asked).toEqual([
    ['/data/aircraft.json?key=secret', 'me:s@cret'],
    ['/moved', 'me:s@cret'],
  ]);
});

test('a redirect to another server gets no password', async () => {
  let sent = 'nothing yet';
  const other = await serve(({ headers }, response) => response.end(((sent = headers.authorization), ONE)));
  const { url } = await serve((_, response) => response.writeHead(302, { location: other.url }).end());
  await watch(url.replace('//', '//me:secret@')).state('live');
  expect(sent).toBeUndefined();
});

test.each([
  ['it answers 404 Not Found', (response) => response.writeHead(404).end()],
  ['it is a web page', (response) => response.setHeader('content-type', 'text/html').end('<!doctype html>')],
  ['it is empty', (response) => response.end()],
  ['its answer cannot be read', (response) => response.end(ONE.slice(0, -5))],
  ['the connection was cut', (response) => response.write('{', () => response.destroy())],
  ['it redirects without end', (response) => response.writeHead(302, { location: '/' }).end()],
  ['its answer is larger than 64 MB', (response) => response.end(Buffer.alloc(65 * 2 ** 20))],
])('%s', async (problem, answer) => {
  const { url } = await serve((_, response) => answer(response));
  expect((await watch(url).state('retrying')).problem).toContain(problem);
});

test('a table can be polled, and its format named', async () => {
  const { url } = await serve((_, response) => response.end('id,lat,lon\nvan,1,2'));
  expect(await firstValueFrom(openSource(`csv+${url}`).reports$)).toMatchObject([{ id: 'van', lat: 1, lon: 2 }]);
});

test('the flags for files are settings of a source, and a guess is logged once', async () => {
  const warn = vi.spyOn(log, 'warn').mockImplementation(() => undefined);
  const { url } = await serve((_, response) => response.end('[{"no":7,"n":1,"e":2,"speed":36,"alt":5}]'));
  expect((await watch(url).problem()).problem).toContain('#columns=lat=NAME,lon=NAME');
  const source = watch(`${url}#columns=id=no,lat=n,lon=e&units=speed=km/h&kind=vessel&every=0.01`);
  expect(await source.first(1)).toMatchObject([{ id: '7', lat: 1, lon: 2, speed: 10, kind: 'vessel' }]);
  await until(() => source.statuses.length > 3);
  expect(warn.mock.calls.map(([, text]) => text)).toEqual([
    `${url}: "alt" is read as m; #units=altitude=UNIT changes that`,
  ]);
});

test.each(['tar1090', 'tar1090/?icao=abc123', 'tar1090/index.html'])(
  "a receiver's map at %s stands for its data",
  async (page) => {
    const asked = [];
    const { url } = await localServer((request, response) => {
      asked.push(request.url.split('?')[0]);
      if (asked.at(-1) === '/tar1090/data/aircraft.json') response.end(ONE);
      else response.setHeader('content-type', 'text/html').end('<!doctype html>');
    });
    expect(await watch(`${url}${page}#every=0.01`).first(1)).toMatchObject([{ id: 'aaaaaa' }]);
    // The map's page is read once more, for the name of its database, and never again.
    await until(() => asked.length >= 7);
    expect(asked.slice(5, 7)).toEqual(Array(2).fill('/tar1090/data/aircraft.json'));
  },
);

test('the data is looked for beside the page at which a redirect ends, on another server without secrets', async () => {
  vi.stubEnv('TRANSIT_KEY', 'secret');
  const asked = [];
  const map = await localServer(({ url, headers }, response) => {
    asked.push(`${url} ${headers['x-key']} ${headers.authorization}`);
    if (url === '/') response.writeHead(302, { location: '/tar1090/' }).end();
    else if (url === '/tar1090/data/aircraft.json') response.end(ONE);
    else response.setHeader('content-type', 'text/html').end('<!doctype html>');
  });
  const front = await localServer((_, response) => response.writeHead(302, { location: map.url }).end());
  const settings = '#every=0.01&header=x-key:TRANSIT_KEY&query=key:TRANSIT_KEY';
  expect(await watch(front.url.replace('//', '//me:secret@') + settings).first(1)).toMatchObject([{ id: 'aaaaaa' }]);
  await until(() => asked.length > 4);
  expect(asked.join()).not.toMatch(/secret|Basic/);
  expect(await watch(map.url).first(1)).toMatchObject([{ id: 'aaaaaa' }]);
});

test('an idle connection that the server closes as it is reused is no failure', async () => {
  const used = new Set();
  const { url } = await serve(({ socket }, response) =>
    used.has(socket) ? socket.destroy() : used.add(socket) && response.end(ONE),
  );
  const { statuses } = watch(`${url}#every=0.02`);
  await until(() => used.size > 2);
  expect(statuses.filter(({ problem }) => problem)).toEqual([]);
});

test('keys come from the environment, and follow no redirect to another server', async () => {
  vi.stubEnv('TRANSIT_KEY', 'secret\n');
  const asked = [];
  const note = ({ url, headers }) => asked.push([url, headers['x-key']]);
  const other = await serve((request, response) => note(request) && response.end(ONE));
  const { url } = await serve(
    (request, response) => note(request) && response.writeHead(302, { location: other.url }).end(),
  );
  expect((await watch(`${url}?agency=A#header=x-key:TRANSIT_KEY&query=key:TRANSIT_KEY`).state('live')).name).toBe(url);
  expect(asked).toEqual([
    ['/data/aircraft.json?agency=A&key=secret', 'secret'],
    ['/data/aircraft.json', undefined],
  ]);
});

test.each([
  ['tracks.csv', 'not a source'],
  ['.', 'datablock replay'],
  ['pi.local:30005', 'did you mean tcp://pi.local:30005 or'],
  ['beast://127.0.0.1:30005', 'did you mean tcp://127.0.0.1:30005 or'],
  ['me:secret@127.0.0.1/tar1090/', 'did you mean http://127.0.0.1/tar1090/?'],
  ['http://127.0.0.1/#kind=secret', 'aircraft, vessel, vehicle'],
  ['http://', 'not a source'],
  ['ftp://me:secret@127.0.0.1/?key=secret', 'not a source'],
  ['morse+http://127.0.0.1/', 'no format'],
  ['sim:secret', 'nothing may follow'],
  ['tcp://127.0.0.1', 'a host and a port'],
  ['udp://me:secret@127.0.0.1:5', 'a host and a port'],
  ['tcp://127.0.0.1:5#secret=1', 'kind, receiver, silence'],
  ['tcp://127.0.0.1:5#receiver=91,0', 'LAT,LON'],
  ['http://127.0.0.1/#every=0', 'seconds'],
  ['http://127.0.0.1/#header=x-key:secret', 'is not set'],
  ['adsb.lol:51.5,-0.4,251', 'up to 250'],
  ['adsb.fi:51.5,,100', 'LAT,LON,RADIUS'],
  ['airplanes.live:1,2,3#server=secret', '#server takes'],
  ['opensky:52,4,50,6', 'SOUTH,WEST,NORTH,EAST'],
  ['aisstream:secret', 'LAT,LON,RADIUS'],
  ['aisstream:', 'AISSTREAM_API_KEY'],
  ['https://opensky-network.org/api/states/all', 'write opensky:'],
])('%s is a wrong call', (address, cause) => {
  vi.stubEnv('AISSTREAM_API_KEY', '');
  expect(() => openSource(address)).toThrow(UsageError);
  expect(() => openSource(address)).toThrow(cause);
  expect(() => openSource(address)).not.toThrow('secret');
});

test('the simulator starts with the last few minutes, and goes on from there', async () => {
  // The past comes in slices, and ends where the source has been heard a second time.
  const [source, deliveries] = [openSource('sim:'), []];
  const subscription = source.status$.subscribe(({ state }) => state === 'live' && deliveries.push([]));
  subscription.add(source.reports$.subscribe((reports) => deliveries.at(-1).push(...reports)));
  onTestFinished(() => subscription.unsubscribe());
  await expect.poll(() => deliveries[1]?.length, { timeout: 60_000 }).toBeGreaterThan(0);
  const [past, next] = deliveries;
  const times = (reports) => reports.map(({ time }) => time).sort((a, b) => a - b);
  expect(times(past).at(-1) - times(past)[0]).toBeCloseTo(180, -1);
  expect(times(next)[0]).toBeGreaterThanOrEqual(times(past).at(-1));
  expect(past.every(({ simulated }) => simulated)).toBe(true);
});
