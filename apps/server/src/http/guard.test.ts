import { describe, expect, test, vi } from 'vitest';
import { log } from '../log.ts';
import { ask, UPGRADE } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';
import { localProxy } from '../testing/proxy.ts';
import { checkAccess } from './access.ts';
import { Guard } from './guard.ts';
import { GuessLimiter, Token } from './tokens.ts';

log.level = 'silent';
const REPORT = '{"id": "a", "lat": 50, "lon": 8}';
const TOKENS = { token: 'view+ing=', ingestToken: 'pushing' };
const bearer = (token) => ({ Authorization: `Bearer ${token}` });
const statusOf = async (url, headers?, body?) => (await ask(url, headers, body)).status;
const refusedFor = (cause) => ({ status: 403, text: expect.stringContaining(cause) });

test('flags that would open a server by accident are refused', () => {
  for (const host of ['127.0.0.1', '127.8.0.1', 'localhost', '::1']) expect(() => checkAccess({ host })).not.toThrow();
  for (const host of ['0.0.0.0', '::', '192.0.2.1', '127.example', 'localhost.example']) {
    expect(() => checkAccess({ host, ingestToken: 'a' })).toThrow(/exposes.*--token.*--public/);
    expect(() => checkAccess({ host, public: true })).not.toThrow();
  }
  expect(() => checkAccess({ host: '::1', origin: 'https://radar.example' })).toThrow('--origin exposes');
  expect(() => checkAccess({ host: '::1', token: 'a', public: true })).toThrow('choose one');
  expect(() => checkAccess({ host: '::1', token: 'a', ingestToken: 'a' })).toThrow('must differ');
});

describe('by default', () => {
  test('only loopback names are answered, on any port', async () => {
    const { url } = await startInProcessServer();
    for (const Host of ['localhost:1', 'LOCALHOST', '[::1]:9000', '127.0.0.1:80', 'radar.localhost'])
      expect(await statusOf(`${url}api/targets`, { Host }), Host).toBe(200);
    for (const Host of ['rebound.example', 'localhost.example', '127.0.0.1.example', 'a.example@localhost', '['])
      for (const path of ['', 'healthz', 'api/targets'])
        expect(await ask(url + path, { Host }), Host).toMatchObject(refusedFor('--origin'));
    const rebound = { Host: 'rebound.example', Origin: 'http://rebound.example' };
    expect(await statusOf(`${url}ws`, { ...UPGRADE, ...rebound })).toBe(403);
    expect(await statusOf(`${url}api/reports`, rebound, REPORT)).toBe(403);
  });

  test('a page on another origin can neither watch nor push, while scripts and our own page can', async () => {
    const { url, traffic } = await startInProcessServer();
    for (const Origin of ['https://other.example', 'http://127.0.0.1:1', 'null', '']) {
      expect(await ask(`${url}ws`, { ...UPGRADE, Origin }), Origin).toMatchObject(refusedFor('--origin'));
      expect(await statusOf(`${url}api/reports`, { Origin }, REPORT), Origin).toBe(403);
    }
    expect(await statusOf(`${url}api/reports`, { 'Sec-Fetch-Site': 'same-site' }, REPORT)).toBe(403);
    expect(await statusOf(`${url}api/reports?id=a&lat=1&lon=1`)).toBe(405);
    expect(await ask(`${url}api/osmand?id=a&lat=1&lon=1&token=`)).toMatchObject(refusedFor('--ingest-token'));
    expect(traffic.size).toBe(0);

    for (const headers of [{}, { Origin: new URL(url).origin }]) {
      expect(await statusOf(`${url}ws`, { ...UPGRADE, ...headers })).toBe(101);
      expect(await statusOf(`${url}api/reports`, headers, REPORT)).toBe(200);
    }
  });

  test('a forwarded request cannot push, and is not trusted with health details', async () => {
    const { url } = await startInProcessServer();
    for (const name of ['Forwarded', 'X-Forwarded-For', 'X-Forwarded-Proto', 'X-Real-IP', 'Via']) {
      expect(await ask(`${url}api/reports`, { [name]: 'a' }, REPORT)).toMatchObject(refusedFor('--ingest-token'));
      expect((await ask(`${url}healthz`, { [name]: 'a' })).text).toBe('{"ready":true}');
    }
  });

  test('a page that came through a proxy is told to add --origin', async () => {
    const proxy = await localProxy();
    proxy.servers.push((await startInProcessServer()).url);
    expect(await ask(proxy.url, { Accept: 'text/html' })).toMatchObject(refusedFor('--origin'));
  });
});

describe('with tokens', () => {
  test('every route but /healthz needs the right one', async () => {
    const { url, traffic } = await startInProcessServer(TOKENS);
    for (const headers of [{}, bearer('view'), bearer('pushing'), { Cookie: `token=${TOKENS.token}` }]) {
      for (const path of ['', '?token=wrong', 'index.html', 'assets/a.js', 'api/targets', 'metrics', 'ws'])
        expect(await statusOf(url + path, headers), path).toBe(401);
      expect(await statusOf(`${url}ws`, { ...UPGRADE, ...headers })).toBe(401);
      expect((await ask(`${url}healthz`, headers)).text).toBe('{"ready":true}');
    }
    const viewer = bearer(TOKENS.token);
    expect(await statusOf(`${url}ws`, { ...UPGRADE, ...viewer })).toBe(101);
    expect((await ask(`${url}healthz`, viewer)).text).toContain('"sources":[{"name":"push"');
    expect(await statusOf(`${url}api/reports`, viewer, REPORT)).toBe(401);
    expect(await statusOf(`${url}api/osmand?id=a&lat=1&lon=1&token=${TOKENS.token}`)).toBe(401);
    expect(traffic.size).toBe(0);
    expect(await statusOf(`${url}api/reports`, bearer('pushing'), REPORT)).toBe(200);
  });

  test('the token in the address is traded for a cookie, which allows viewing alone', async () => {
    const { url } = await startInProcessServer({ ...TOKENS, origin: 'https://radar.example' });
    const { status, headers } = await ask(`${url}?token=${TOKENS.token}&a=b`);
    expect([status, headers.location]).toEqual([303, './?a=b']);
    const [cookie] = headers['set-cookie'];
    expect(cookie).toMatch(/^datablock-\w{8}=\w{64}; Max-Age=\d+; HttpOnly; SameSite=Lax; Secure$/);
    const Cookie = `other=1; ${cookie.split(';')[0]}`;
    expect(await statusOf(`${url}ws`, { ...UPGRADE, Cookie, Origin: 'https://radar.example' })).toBe(101);
    expect(await statusOf(`${url}ws`, { ...UPGRADE, Cookie, Origin: 'https://shop.radar.example' })).toBe(403);
    expect(await statusOf(`${url}api/reports`, { Cookie }, REPORT)).toBe(401);
  });

  test("a viewer's token alone allows no pushing", async () => {
    const { url } = await startInProcessServer({ token: 'a' });
    expect(await ask(`${url}api/reports`, bearer('a'), REPORT)).toMatchObject(refusedFor('--ingest-token'));
  });
});

describe('guesses', () => {
  const cookieOf = (secret) => ({ Cookie: new Token(secret).cookie(false).split(';')[0] });
  const ALL = { ...TOKENS, operatorToken: 'editing' };
  const fewGuesses = () => withLimits({ guessBurst: 2, guessSeconds: 1000 });

  test.each([
    ['the page', (url, token) => ask(`${url}?token=${token}`), TOKENS.token],
    ['the socket', (url, token) => ask(`${url}ws`, { ...UPGRADE, ...bearer(token) }), TOKENS.token],
    ['a push', (url, token) => ask(`${url}api/reports`, bearer(token), REPORT), 'pushing'],
    ["a phone's path", (url, token) => ask(`${url}api/osmand/${token}?id=a&lat=1&lon=1`), 'pushing'],
    ['an edit', (url, token) => ask(`${url}api/targets/a`, bearer(token), '{}', 'PATCH'), 'editing'],
    ['a forged cookie', (url, token) => ask(`${url}metrics`, cookieOf(token)), TOKENS.token],
  ])('at %s are limited, and then the right token is not told apart', async (_, guess, right) => {
    fewGuesses();
    const { url } = await startInProcessServer(ALL);
    for (const wrong of ['a', 'a', 'a', 'b']) expect((await guess(url, wrong)).status).toBe(401);
    for (const token of ['c', right]) {
      const { status, headers } = await guess(url, token);
      expect([status, Math.ceil(headers['retry-after'] / 100)]).toEqual([429, 10]);
    }
  });

  test('count on routes that need no token, which then treat the guesser as a stranger', async () => {
    fewGuesses();
    const { url } = await startInProcessServer({ public: true, origin: 'https://a.example', operatorToken: 'editing' });
    const health = async (token) => (await ask(`${url}healthz`, bearer(token))).text;
    expect(await health('editing')).toContain('sources');
    for (const token of ['a', 'b', 'editing']) expect(await health(token)).toBe('{"ready":true}');
    expect([await statusOf(`${url}?token=editing`), await statusOf(`${url}api/targets`)]).toEqual([429, 200]);
  });

  test.each([
    ['short', [bearer]],
    ['sixteen-or-more-characters', [bearer, cookieOf]],
  ])('do not lock out a browser that is signed in with the token "%s"', async (token, ways) => {
    fewGuesses();
    const { url } = await startInProcessServer({ token });
    for (const way of ways) for (const wrong of 'abc') await ask(`${url}api/targets`, way(wrong));
    const Cookie = [...'wxyz', token].map((secret) => cookieOf(secret).Cookie).join('; ');
    expect(await statusOf(`${url}api/targets`, bearer(token))).toBe(429);
    expect(await statusOf(`${url}?token=${token}`, { Cookie })).toBe(303);
    expect(await statusOf(`${url}ws`, { ...UPGRADE, Cookie })).toBe(101);
  });

  test('are counted by the address that a proxy adds, but only with --origin', async () => {
    fewGuesses();
    for (const origin of [undefined, 'https://a.example']) {
      const { url } = await startInProcessServer({ token: 'right', origin });
      const from = (address, token) => statusOf(`${url}api/targets`, { ...bearer(token), 'X-Forwarded-For': address });
      for (const i of [1, 2]) await from(`10.0.0.${i}, 192.0.2.1`, `wrong ${i}`);
      expect(await from('10.0.0.3, 192.0.2.1', 'right')).toBe(429);
      // Any one other address may happen to share the guesser's bucket.
      const others = await Promise.all([2, 3, 4].map((i) => from(`192.0.2.${i}`, 'right')));
      expect(others.includes(200)).toBe(origin !== undefined);
    }
  });

  test('come back with time, count for a whole /64, and take bounded memory', () => {
    const limiter = new GuessLimiter();
    for (let i = 0; i < 20; i++) limiter.charge(`2001:db8::${i}`, `${i}`, 100);
    expect([100, 104, 106].map((now) => limiter.waitOf('[2001:0db8:0:0:1::]:443', now))).toEqual([6, 2, 0]);
    for (let i = 0; i < 20; i++) limiter.charge(`192.0.2.1:${i}`, `${i}`, 1000);
    expect(limiter.waitOf('::ffff:192.0.2.1', 1000)).toBe(6);
    for (let i = 0; i < 3000; i++) limiter.charge(`10.0.${i >> 8}.${i & 255}`, 'a', 100);
    expect(limiter.size).toBeLessThanOrEqual(1024);
  });

  test('are warned of for a short token, which is not quoted', () => {
    const warn = vi.spyOn(log, 'warn');
    new Guard({ host: '::1', token: 'sixteen-or-more-characters', ingestToken: 'hush' });
    expect(warn.mock.calls).toEqual([
      ['--ingest-token is short enough to be guessed: use at least 16 random characters'],
    ]);
  });
});

describe('in public', () => {
  test('a proxy needs --origin and nothing else, whether or not it strips its path', async () => {
    const proxy = await localProxy();
    const { url } = await startInProcessServer({ public: true, origin: proxy.url });
    proxy.servers.push(url);
    const { origin, host } = new URL(proxy.url);
    for (const page of [proxy.url, `${url}radar/`]) {
      expect(await statusOf(`${page}ws`, { ...UPGRADE, Origin: origin })).toBe(101);
      expect(await statusOf(`${page}api/targets`)).toBe(200);
      expect(await statusOf(`${page}api/reports`, {}, REPORT)).toBe(403);
    }
    expect((await ask(`${url}radar`)).headers.location).toBe('./radar/');
    expect(await statusOf(`${url}ws`, { ...UPGRADE, Host: host, Origin: `https://${host}` })).toBe(403);
    expect((await ask(`${url}healthz`)).text).toBe('{"ready":true}');
  });

  test('a page may use the address of the server, but not a name that was rebound to it', () => {
    const guard = new Guard({ host: '0.0.0.0', public: true });
    const open = (host) => () =>
      guard.checkViewing(guard.admit({ socket: {}, headers: { host, origin: `http://${host}` } }));
    for (const host of ['192.0.2.7:8080', '[2001:db8::1]', 'localhost:9']) expect(open(host)).not.toThrow();
    expect(open('rebound.example:8080')).toThrow('--origin');
  });
});
