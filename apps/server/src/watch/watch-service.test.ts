import { writeFileSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { pushFleet } from '../../../../e2e/testing/fleet.ts';
import { startServer } from '../testing/cli.ts';
import { temporaryFile } from '../testing/files.ts';
import { localServer, PATIENTLY, readEvents } from '../testing/http.ts';
import { connectViewer } from '../testing/viewer.ts';

const CORNERS = [
  [7.9, 49.9],
  [8.1, 49.9],
  [8.1, 50.1],
  [7.9, 50.1],
  [7.9, 49.9],
];
const flight = (id, lon, course, more) => ({
  id,
  kind: 'aircraft',
  lon,
  lat: 40,
  altitude: 10_000,
  speed: 230,
  course,
  ...more,
});

test('rules and alerts reach the webhook and the stream with no page open, and matches reach viewers who ask', async () => {
  const depot = temporaryFile('depot.geojson', JSON.stringify({ type: 'Polygon', coordinates: [CORNERS] }));
  const profile = {
    version: 1,
    fields: { cargo: {} },
    layers: [{ name: 'Depot', file: depot }],
    watch: [{ name: 'Milk is in', when: { cargo: 'milk' }, inside: 'Depot', for: 1 }],
    // The two flights pass 6 NM apart, which only these limits make a conflict.
    alerts: { lateralNm: 8 },
  };
  const path = temporaryFile('profile.json', JSON.stringify(profile));
  const posted = [];
  let failures = 1;
  const hook = await localServer(async (request, response) => {
    const event = await json(request);
    if (failures-- > 0) return void response.writeHead(503).end();
    posted.push(event);
    response.end();
  });
  const server = await startServer(['push:', '--profile', path, '--webhook', `${hook.url}the-hooks-secret`]);
  onTestFinished(async () => void (await server.stop()));
  const streamed = await readEvents(server.url);
  await pushFleet(server.url, [
    { id: 'milk', name: 'Van 1', kind: 'vehicle', lon: 8, lat: 50, cargo: 'milk' },
    { id: 'bread', kind: 'vehicle', lon: 8, lat: 50, cargo: 'bread' },
    flight('a', 0, 90),
    flight('b', 0.7, 270, { lat: 40.1 }),
    flight('c', 20, 0, { squawk: '7600' }),
  ]);
  await expect.poll(() => posted.length, PATIENTLY).toBe(3);
  expect(posted.toSorted((a, b) => a.id.localeCompare(b.id))).toMatchObject([
    {
      type: 'alert',
      alert: 'separation',
      id: 'a',
      other: 'b',
      eta: expect.any(Number),
      range: expect.closeTo(11_100, -3),
    },
    { type: 'alert', alert: 'emergency', id: 'c', emergency: 'nordo' },
    {
      type: 'enter',
      rule: 'Milk is in',
      id: 'milk',
      name: 'Van 1',
      lon: 8,
      lat: 50,
      time: expect.stringMatching(/Z$/),
    },
  ]);

  const [viewer, older] = [await connectViewer(server.url), await connectViewer(server.url)];
  for (const one of [viewer, older]) {
    onTestFinished(one.close);
    one.configure({
      follow: 'a',
      view: { lon: 0, lat: 40, zoom: 13, bearing: 0, width: 800, height: 600 },
      alertLimits: { lateral: 15_000, vertical: 300, lookAhead: 120, vesselRange: 0, vesselLookAhead: 0 },
    });
  }
  const zones = [{ name: 'Yard', corners: CORNERS.map(([lon, lat]) => ({ lon, lat })) }];
  viewer.send({ watch: { targets: ['C'], zones } });
  const listed = (list) =>
    viewer
      .all('watchMatches')
      .at(-1)
      ?.[list].map(({ rule, id }) => `${rule}:${id}`)
      .sort();
  await expect.poll(() => listed('own'), PATIENTLY).toEqual([':c', 'Yard:bread', 'Yard:milk']);
  expect(listed('profile')).toEqual(['Milk is in:milk']);
  await expect
    .poll(() => (older.frame(), older.plan.alerts.map(({ ids }) => ids)), PATIENTLY)
    .toEqual([['c'], ['a', 'b']]);
  expect(older.all('watchMatches')).toEqual([]);

  writeFileSync(path, JSON.stringify({ ...profile, watch: [] }));
  await expect.poll(() => posted.slice(3), PATIENTLY).toMatchObject([{ type: 'leave', id: 'milk', cause: 'removed' }]);
  await expect.poll(() => listed('profile'), PATIENTLY).toEqual([]);
  expect(streamed()).toEqual(posted);

  const pages = await Promise.all(
    ['healthz', 'metrics'].map(async (route) => (await fetch(server.url + route)).text()),
  );
  expect(pages[1]).toContain('datablock_webhook_events_total{outcome="sent"}');
  expect(server.output.stderr).toContain('webhook: it answered 503');
  expect(JSON.stringify([pages, viewer.hello, viewer.status(), server.output])).not.toContain('the-hooks-secret');
});

test('a rule matches a field that is looked up', async () => {
  const watch = [{ name: 'Danish', when: { country: 'DK' }, for: 1 }];
  const server = await startServer([
    'push:',
    '--profile',
    temporaryFile('profile.json', JSON.stringify({ version: 1, watch })),
  ]);
  onTestFinished(async () => void (await server.stop()));
  const streamed = await readEvents(server.url);
  await pushFleet(
    server.url,
    ['244000001', '219000001'].map((id) => ({ id, kind: 'vessel', lon: 8, lat: 55 })),
  );
  await expect.poll(streamed, PATIENTLY).toMatchObject([{ type: 'enter', rule: 'Danish', id: '219000001' }]);
});
