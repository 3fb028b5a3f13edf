import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { log } from '../../log.ts';
import { startServer } from '../../testing/cli.ts';
import { localServer } from '../../testing/http.ts';
import { SourceAddress } from './address.ts';
import { boxesOf } from './area.ts';
import { CreditBudget, creditCost } from './opensky.ts';
import { RateLimiter } from './rate-limiter.ts';
import { sent, until, watch } from './testing/watch.ts';

beforeEach(() => {
  vi.stubEnv('OPENSKY_CLIENT_ID', '').stubEnv('OPENSKY_CLIENT_SECRET', '').stubEnv('AISSTREAM_API_KEY', 'hush');
});
afterEach(() => void vi.unstubAllEnvs().restoreAllMocks());

const T = 1_700_000_000;
const V2 = JSON.stringify({ ac: [{ hex: 'abc123', lat: 51, lon: 0, seen_pos: 1 }], msg: 'No error', now: T * 1000 });

test.each([
  ['adsb.lol', '/v2/point/51.5/-0.4/100'],
  ['adsb.fi', '/api/v3/lat/51.5/lon/-0.4/dist/100'],
  ['airplanes.live', '/v2/point/51.5/-0.4/100'],
])('%s is asked for %s, and credited', async (name, path) => {
  const { url } = await localServer((request, response) =>
    response.writeHead(request.url === path ? 200 : 404).end(V2),
  );
  const source = watch(`${name}:51.5,-0.4,99.5#server=${url}`);
  expect(await source.first(1)).toMatchObject([{ id: 'abc123' }]);
  expect(source.statuses.at(-1)).toMatchObject({
    name: `${name}:51.5,-0.4,99.5`,
    credit: expect.stringContaining(name),
  });
});

test('a service gets the headers that the user names, and its 403 is explained', async () => {
  vi.stubEnv('AGENT', 'datablock (me@example.org)');
  const agents = [];
  const { url } = await localServer(({ headers }, response) => {
    agents.push(headers['user-agent']);
    response.writeHead(403).end();
  });
  const { problem } = await watch(`adsb.lol:1,2,3#server=${url}&header=User-Agent:AGENT`).problem();
  expect([problem, agents]).toEqual([expect.stringMatching(/403.*a way to reach you/), ['datablock (me@example.org)']]);
});

test('sources on one service share its rate limit, and its Retry-After', async () => {
  const asked = [];
  const { url } = await localServer((_, response) => {
    if (asked.push(performance.now()) === 2) response.writeHead(429, { 'retry-after': '1.2' });
    response.end(V2);
  });
  for (const lat of [1, 2, 3]) watch(`adsb.fi:${lat},0,50#server=${url}`);
  await until(() => asked.length >= 3);
  expect(asked[1] - asked[0]).toBeGreaterThanOrEqual(1000);
  expect(asked[2] - asked[1]).toBeGreaterThanOrEqual(1200);
});

test.each([
  ['', [[-180, -90, 180, 90]]],
  ['50,3,54,8', [[3, 50, 8, 54]]],
  ['60,10,60', [[8.001, 59.0007, 11.999, 60.9993]]],
  [
    '0,180,60',
    [
      [179.0007, -0.9993, 180, 0.9993],
      [-180, -0.9993, -179.0007, 0.9993],
    ],
  ],
  ['90,0,60', [[-180, expect.closeTo(89), 180, 90]]],
])('the area %j', (area, boxes) => {
  expect(boxesOf(new SourceAddress(`opensky:${area}`))).toEqual(boxes);
});

test("OpenSky's credit budget starts with a burst and lasts all day, whatever the area and the allowance", () => {
  expect([5, 5.1, 10, 20, 21].map((side) => creditCost([0, 0, side, side]))).toEqual([1, 2, 2, 3, 4]);
  for (const [assumed, allowance, cost] of [
    [400, 400, 1],
    [400, 400, 4],
    [4000, 4000, 3],
    [4000, 8000, 1],
  ]) {
    const credits = new CreditBudget(assumed);
    const delays = [];
    let remaining = allowance;
    for (let time = 0; time < 86_400; time += delays.at(-1)) delays.push(credits.delayAfter(cost, (remaining -= cost)));
    expect([delays[0], remaining >= 0, remaining < allowance / 5]).toEqual([10, true, true]);
  }
  expect(new CreditBudget(400).delayAfter(1, NaN)).toBe(270);
});

/** The stand-in follows OpenSky's documentation. Each of its tokens is good for two requests. */
async function opensky() {
  const log = [];
  let [tokens, uses] = [0, 0];
  const { url } = await localServer(async (request, response) => {
    const { authorization } = request.headers;
    if (request.method === 'POST' && request.url === '/auth/realms/opensky-network/protocol/openid-connect/token') {
      log.push('sign in');
      const known = (await text(request)) === 'grant_type=client_credentials&client_id=me&client_secret=hush%26';
      uses = 0;
      return response
        .writeHead(known ? 200 : 401)
        .end(JSON.stringify({ access_token: `hush${++tokens}`, expires_in: 1800 }));
    }
    log.push(authorization ?? request.url);
    if (authorization && (authorization !== `Bearer hush${tokens}` || ++uses > 2)) return response.writeHead(401).end();
    const states = [['abc123', 'KLM1', 'NL', T, T, 4 + log.length, 52]];
    response.setHeader('x-rate-limit-remaining', '100').end(JSON.stringify({ time: T, states }));
  });
  return { address: `opensky:50,3,54,8#server=${url}`, log };
}

/** The rate limiter is replaced by one that never waits, and records the delays that were asked for. */
function withoutRest() {
  const delays = [];
  vi.spyOn(RateLimiter.prototype, 'schedule').mockImplementation(async (send, delay) => {
    const answer = await send();
    delays.push(delay(answer));
    return answer;
  });
  return delays;
}

test('OpenSky answers without an account, at the pace that its credits allow', async () => {
  const delays = withoutRest();
  const { address, log } = await opensky();
  expect(await watch(address).first(1)).toMatchObject([{ id: 'abc123', name: 'KLM1' }]);
  expect([log[0], delays[0]]).toEqual(['/api/states/all?lamin=50&lomin=3&lamax=54&lomax=8&extended=1', 270]);
});

test('a token is kept, and renewed without a fault when OpenSky stops taking it', async () => {
  vi.stubEnv('OPENSKY_CLIENT_ID', 'me').stubEnv('OPENSKY_CLIENT_SECRET', 'hush&');
  const delays = withoutRest();
  const { address, log } = await opensky();
  const source = watch(`${address}&every=0.02`);
  await source.first(3);
  expect(log.slice(0, 6)).toEqual([
    'sign in',
    'Bearer hush1',
    'Bearer hush1',
    'Bearer hush1',
    'sign in',
    'Bearer hush2',
  ]);
  expect(delays[0]).toBe(5);
  expect(JSON.stringify(source.statuses)).not.toMatch(/hush|retrying/);
});

test('credentials that are wrong or half there are named, and not shown', async () => {
  const { address } = await opensky();
  vi.stubEnv('OPENSKY_CLIENT_ID', 'me');
  expect(() => watch(address)).toThrow('set both');
  vi.stubEnv('OPENSKY_CLIENT_SECRET', 'wrong');
  expect((await watch(address).problem()).problem).toBe('it refuses OPENSKY_CLIENT_ID and OPENSKY_CLIENT_SECRET');
});

test('spent credits are reported with the wait', async () => {
  const { url } = await localServer((_, response) =>
    response.writeHead(429, { 'x-rate-limit-retry-after-seconds': '7200' }).end(),
  );
  expect((await watch(`opensky:#server=${url}`).problem()).problem).toBe('its credits are spent for the next 120 min');
});

async function aisstream(onSubscription) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, path: '/v0/stream' });
  onTestFinished(() => void (server.clients.forEach((client) => client.terminate()), server.close()));
  server.on('connection', (socket) => socket.once('message', (data) => onSubscription(JSON.parse(data), socket)));
  await new Promise((resolve) => server.on('listening', resolve));
  return { address: `aisstream:58,4,61,12#server=ws://127.0.0.1:${server.address().port}`, server };
}

test('aisstream gets its subscription, again after it has fallen silent, and a close frame each time', async () => {
  const [subscriptions, codes] = [[], []];
  const { address } = await aisstream((subscription, socket) => {
    socket.on('close', (code) => codes.push(code));
    if (subscriptions.push(subscription) === 1) return;
    socket.send('{"MessageType":"SubscriptionConfirmation","Message":{"CompressionEnabled":true}}');
    socket.send(Buffer.from(sent.aisstreamMessage('PositionReport', { Latitude: 60, Longitude: 5 })));
  });
  const began = Date.now() / 1000;
  const source = watch(`${address}&silence=0.3`);
  const [report] = await source.first(1);
  expect(report).toMatchObject({ id: '002579999', name: 'AURORA', lat: 60 });
  expect(report.time).toBeGreaterThan(began);
  expect(subscriptions[1]).toEqual({
    APIKey: 'hush',
    BoundingBoxes: [
      [
        [58, 4],
        [61, 12],
      ],
    ],
  });
  source.stop();
  await until(() => codes.length === 2);
  expect(codes).toEqual([1000, 1000]);
});

test('a key that aisstream refuses is named, and not shown', async () => {
  const { address } = await aisstream(({ APIKey }, socket) => {
    socket.send(JSON.stringify({ error: `Api Key Is Not Valid: ${APIKey}` }));
    socket.close();
  });
  expect((await watch(address).problem()).problem).toBe('it refuses AISSTREAM_API_KEY');
});

test('a server that is stopped leaves aisstream with a close frame', async () => {
  let closed;
  const { address } = await aisstream((_, socket) => (closed = once(socket, 'close')));
  const server = await startServer([address]);
  await until(() => closed !== undefined);
  expect([await server.stop(), (await closed)[0]]).toEqual([0, 1000]);
});

test.each([
  ['aisstream:#server=ws', 429],
  ['adsb.fi:1,2,3#server=http', 404],
  ['airplanes.live:1,2,3#server=http', 400],
  ['opensky:#server=http', 403],
])('%s is left alone for minutes after a %d', async (address, status) => {
  const info = vi.spyOn(log, 'info').mockImplementation(() => undefined);
  const { port } = await localServer((_, response) => response.writeHead(status).end());
  await watch(`${address}://127.0.0.1:${port}`).problem();
  expect(info.mock.calls.map(([, text]) => text)).toEqual([expect.stringContaining('the next attempt is in 5 min')]);
});

test("a service's snapshot keeps its age", async () => {
  const time = Math.floor(Date.now() / 1000) - 45;
  const states = [['abc123', 'KLM1', 'NL', time, time, 4, 52]];
  const { url } = await localServer((_, response) => response.end(JSON.stringify({ time, states })));
  expect(await watch(`opensky:#server=${url}`).first(1)).toMatchObject([{ time }]);
});

test('a handshake that aisstream refuses is told', async () => {
  const { port } = await localServer((_, response) => response.writeHead(503).end());
  expect((await watch(`aisstream:#server=ws://127.0.0.1:${port}`).problem()).problem).toBe(
    'it answers 503 Service Unavailable',
  );
});
