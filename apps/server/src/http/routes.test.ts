import { expect, onTestFinished, test } from 'vitest';
import { LocalBus } from '../bus/bus.ts';
import { log } from '../log.ts';
import { startServer } from '../testing/cli.ts';
import { ask, getJson, PATIENTLY } from '../testing/http.ts';
import { startInProcessServer, withLimits } from '../testing/in-process-server.ts';
import { connectViewer } from '../testing/viewer.ts';

log.level = 'silent';
const report = (id, more?) => JSON.stringify({ id, lat: 50, lon: 8, ...more });
const idsAt = async (url) => (await getJson(`${url}api/targets`)).features.map(({ id }) => id);

test('one report, an array or JSON Lines are there as soon as they are acknowledged', async () => {
  const { url } = await startInProcessServer();
  const push = async (body) => JSON.parse((await ask(`${url}api/reports`, {}, body)).text);
  expect(await idsAt(url)).toEqual([]);
  expect(await push(`\ufeff${report('a')}`)).toEqual({ accepted: 1 });
  expect(await push(`[${report('b')},${report('ç')}]`)).toEqual({ accepted: 2 });
  const many = Array.from({ length: 2500 }, (_, i) => `v${i}`);
  expect(await push(many.map((id) => report(id)).join('\n'))).toEqual({ accepted: 2500 });
  expect(await idsAt(url)).toEqual(['a', 'b', 'ç', ...many]);
});

test('a bad report is refused with its cause, and none of its batch is taken', async () => {
  const { url } = await startInProcessServer();
  for (const [body, cause] of [
    [`[${report('a')},${report('b', { lat: 95 })}]`, /latitude 95/],
    [report(undefined), /id/],
    ['{"id":', /JSON/],
  ])
    expect(await ask(`${url}api/reports`, {}, body)).toMatchObject({ status: 400, text: expect.stringMatching(cause) });
  expect(await idsAt(url)).toEqual([]);
});

test('nothing is taken unless push: is a source', async () => {
  const { url } = await startInProcessServer({}, []);
  expect(await ask(`${url}api/reports`, {}, report('a'))).toMatchObject({
    status: 404,
    text: expect.stringContaining('push:'),
  });
});

test('a sender is told to try again if the bus does not take its reports', async () => {
  const away = Object.assign(new LocalBus(), { publish: () => Promise.reject(new Error('it is away')) });
  const { url } = await startInProcessServer({}, ['push:'], away);
  expect(await ask(`${url}api/reports`, {}, report('a'))).toMatchObject({
    status: 503,
    text: expect.stringMatching(/send them again: it is away/),
  });
});

test('health tells when each source was last heard', async () => {
  const { url } = await startInProcessServer();
  await ask(`${url}api/reports`, {}, report('a'));
  const sources = [{ name: 'push', state: 'live', lastHeard: expect.stringMatching(/^\d{4}-.*Z$/) }];
  expect(await getJson(`${url}healthz`)).toEqual({ ready: true, sources, notices: [] });
});

test('a phone reports by GET, by form or in JSON, and is answered with nothing', async () => {
  const { url } = await startInProcessServer({ ingestToken: 'secret' });
  const osmand = `${url}api/osmand?token=secret`;
  const json = JSON.stringify({ device_id: 'c', location: { coords: { latitude: 50, longitude: 8 } } });
  for (const [query, body] of [['&id=a&lat=50&lon=8'], ['', 'id=b&lat=50&lon=8'], ['', json], ['&id=idle']])
    expect(await ask(osmand + query, {}, body)).toMatchObject({ status: 200, text: '' });
  expect((await ask(`${url}api/osmand?id=d&lat=50&lon=8`)).status).toBe(401);
  expect(await idsAt(url)).toEqual(['a', 'b', 'c']);
});

test('a body past the limit is refused, whether or not it says its length', async () => {
  withLimits({ bodyBytes: 1000, totalBodyBytes: 1500 });
  const { url } = await startInProcessServer();
  for (const headers of [{}, { 'Transfer-Encoding': 'chunked' }, { 'Transfer-Encoding': 'chunked' }])
    expect((await ask(`${url}api/reports`, headers, report('a').padEnd(1001))).status).toBe(413);
  expect((await ask(`${url}api/reports`, {}, report('a').padEnd(1000))).status).toBe(200);
});

test('at the limit of targets, known ones go on, and senders and viewers are told', async () => {
  withLimits({ targets: 2 });
  const { url, traffic } = await startInProcessServer();
  const viewer = await connectViewer(url);
  const push = (...lines) => ask(`${url}api/reports`, {}, lines.join('\n'));
  expect((await push(report('a'), report('a'), report('b'))).status).toBe(200);
  const refused = await push(report('c'), report('a', { name: 'STILL' }));
  expect([refused.status, refused.text]).toEqual([429, expect.stringMatching(/limit.*1 of these 2/)]);
  expect([await idsAt(url), traffic.track('a').identity.name]).toEqual([['a', 'b'], 'STILL']);
  await expect.poll(() => viewer.status().notices, PATIENTLY).toEqual([expect.stringContaining('leaves out new')]);
});

test("a phone's token may be in the path, under a proxy's path too, and is never logged", async () => {
  const token = 'se/cr+et=';
  const server = await startServer([
    'push:',
    '--ingest-token',
    token,
    '--origin',
    'https://a.example/map/',
    '--public',
  ]);
  onTestFinished(async () => void (await server.stop()));
  const send = async (path, id) => (await ask(server.url + path, {}, `id=${id}&lat=50&lon=8`)).status;
  const paths = [
    `api/osmand/${token}`,
    `map/api/osmand/${encodeURIComponent(token)}/`,
    'api/osmand/se%zz',
    'api/osmand/',
  ];
  expect(await Promise.all(paths.map(send))).toEqual([200, 200, 401, 401]);
  expect(await ask(`${server.url}api/osmand/${token}?lat=1`)).toMatchObject({ status: 400, text: 'no id\n' });
  expect((await idsAt(server.url)).sort()).toEqual(['0', '1']);
  expect(server.output.stderr + (await ask(`${server.url}metrics`)).text).not.toMatch(/cr(\+|%2B)et/);
});

test("a phone's SOS is an emergency, with or without a fix", async () => {
  const { url, traffic } = await startInProcessServer({ ingestToken: 'secret' });
  const send = async (body) => (await ask(`${url}api/osmand/secret`, {}, body), traffic.track('a').identity.emergency);
  expect(await send('id=a&lat=50&lon=8')).toBeUndefined();
  expect(await send('id=a&alarm=sos')).toBe('distress');
  expect(await send('id=a&lat=50&lon=8')).toBe('distress');
  expect(await send('id=a&alarm=none')).toBe('none');
});

test('a client that offers an upgrade to HTTP/2 is served like any other', async () => {
  const { url } = await startInProcessServer();
  const h2c = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'HTTP2-Settings': 'AAMAAABk' };
  expect((await ask(`${url}healthz`, h2c)).status).toBe(200);
  expect((await ask(`${url}api/reports`, h2c, report('a'))).status).toBe(200);
  const chunked = { ...h2c, 'Transfer-Encoding': 'chunked' };
  expect((await ask(`${url}api/reports`, chunked, report('b').padStart(300_000))).status).toBe(200);
  expect((await ask(`${url}ws`, h2c)).status).toBe(426);
  expect(await idsAt(url)).toEqual(['a', 'b']);
});
