import { describe, expect, test } from 'vitest';
import { ask, UPGRADE } from '../testing/http.ts';
import { startInProcessServer } from '../testing/in-process-server.ts';
import { localProxy } from '../testing/proxy.ts';
import { checkAccess } from './access.ts';
import { Guard } from './guard.ts';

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
    const open = (host) => () => guard.checkViewing(guard.admit({ headers: { host, origin: `http://${host}` } }));
    for (const host of ['192.0.2.7:8080', '[2001:db8::1]', 'localhost:9']) expect(open(host)).not.toThrow();
    expect(open('rebound.example:8080')).toThrow('--origin');
  });
});
