import { DEFAULT_SETTINGS } from '@datablock/core';
import { encodeClientMessage, WIRE_VERSION } from '@datablock/proto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { logOf, startServer } from '../testing/cli.ts';
import { getJson, localServer, PATIENTLY } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';

describe('with no arguments', () => {
  let server;
  beforeAll(async () => void (server = await startServer([])));
  afterAll(() => server.stop());

  test('pushes labeled, simulated traffic', async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const viewer = await connectViewer(server.url);
    onTestFinished(viewer.close);
    expect(viewer.hello).toMatchObject({ version: WIRE_VERSION, live: true });
    await expect.poll(() => viewer.status().simulated, PATIENTLY).toBe(true);
    viewer.configure({ maxLabels: 20 });
    await expect.poll(() => viewer.frame()?.targets.filter(({ label }) => label).length, PATIENTLY).toBe(20);
  });

  test('lists its targets and its sources', async () => {
    await expect
      .poll(async () => (await getJson(`${server.url}api/targets`)).features.length, PATIENTLY)
      .toBeGreaterThan(100);
    expect(await getJson(`${server.url}healthz?probe=1`)).toMatchObject({ ready: true, sources: [{ state: 'live' }] });
    expect((await fetch(`${server.url}api/targets`, { method: 'DELETE' })).status).toBe(405);
  });

  test('has metrics of its sources, steps and viewers', async () => {
    const viewer = await connectViewer(server.url);
    onTestFinished(viewer.close);
    viewer.configure();
    await expect.poll(() => viewer.all('update').length, PATIENTLY).toBeGreaterThan(0);
    const text = await (await fetch(`${server.url}metrics`)).text();
    for (const name of ['source_up{source="simulator"}', 'targets', 'viewers', 'step_seconds_count'])
      expect(Number(text.split(`\ndatablock_${name} `)[1]?.split('\n')[0]), name).toBeGreaterThan(0);
    expect(text).toMatch(/^datablock_steps_late_total \d+$/m);
  });

  test('serves the page compressed, and nothing from outside it', async () => {
    const page = await fetch(server.url, { headers: { 'Accept-Encoding': 'gzip' } });
    expect(page.headers.get('content-encoding')).toBe('gzip');
    expect(await page.text()).toMatch(/<!doctype html>/i);
    expect((await fetch(server.url, { headers: { Range: 'bytes=9-1' } })).status).toBe(200);
    for (const path of ['..%2fserver%2fcli.js', '%', 'constructor'])
      expect((await fetch(server.url + path)).status, path).toBe(404);
  });

  test('closes the socket of a bad message with the cause, and no other', async () => {
    const bystander = await connectViewer(server.url);
    onTestFinished(bystander.close);
    const view = { lon: 0, lat: 0, zoom: 3, bearing: 0, width: 800, height: 600 };
    const seeing = (changes) =>
      encodeClientMessage({ settings: { ...DEFAULT_SETTINGS, view: { ...view, ...changes } } });
    for (const [message, code, cause] of [
      [seeing({ lat: NaN }), 1008, 'settings.view.lat'],
      [seeing({ width: 1e6 }), 1008, 'settings.view.width'],
      ['{"hello": 1}', 1008, 'protobuf'],
      [new Uint8Array(0), 1008, 'exactly one'],
      [new Uint8Array(100_000), 1009, ''],
    ]) {
      const viewer = await connectViewer(server.url);
      viewer.socket.send(message);
      expect(await viewer.closed).toEqual({ code, reason: expect.stringContaining(cause) });
    }
    bystander.send({ ping: { sent: 5 } });
    await expect.poll(() => bystander.all('pong'), PATIENTLY).toMatchObject([{ sent: 5 }]);
    expect(logOf(server).filter(({ level }) => level !== 'info')).toEqual([]);
  });
});

test('a failing receiver is told in one line and to viewers, and is shown once it answers', async () => {
  const aircraft = [];
  const { port, url } = await localServer((_, response) =>
    aircraft.length > 0
      ? response.end(JSON.stringify({ now: Date.now() / 1000, aircraft }))
      : response.writeHead(502).end(),
  );
  const server = await startServer(['serve', `${url}data/aircraft.json`]);
  onTestFinished(async () => void (await server.stop()));
  const viewer = await connectViewer(server.url);
  await expect
    .poll(() => viewer.status().sources, PATIENTLY)
    .toMatchObject([{ state: 'retrying', problem: expect.any(String) }]);
  await expect
    .poll(() => logOf(server).filter(({ level }) => level === 'warn'), PATIENTLY)
    .toMatchObject([{ source: expect.stringContaining(`${port}`), msg: expect.stringMatching(/502.*retrying$/) }]);

  aircraft.push({ hex: '4ca7b2', flight: 'TEST1', lat: 53.4, lon: -6.2, seen_pos: 0 });
  await expect.poll(() => viewer.status(), PATIENTLY).toMatchObject({ targets: 1, sources: [{ state: 'live' }] });
  expect((await getJson(`${server.url}api/targets`)).features).toMatchObject([
    { id: '4ca7b2', geometry: { coordinates: [-6.2, 53.4] }, properties: { name: 'TEST1', kind: 'aircraft' } },
  ]);
  expect(await server.stop()).toBe(0);
});
