import { destination, rangeAndBearing } from '@datablock/core';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../testing/cli.ts';
import { ask, getJson, localServer, PATIENTLY } from '../../testing/http.ts';
import { RangeOutline } from './range-outline.ts';
import { ReceiverMap } from './receiver-map.ts';
import { until, watch } from './testing/watch.ts';

const packed = (value) => gzipSync(JSON.stringify(value));

/** This receiver's map has the layout of tar1090, and hears three aircraft to its north. */
async function tar1090() {
  const files = {
    '': '<script>let databaseFolder = "db-1a2b";</script>',
    'db-1a2b/4.js': packed({ '00001': ['G-ONE', 'C172', '00', null], children: ['4C'] }),
    'db-1a2b/4C.js': packed({ A2D6: ['EI-TWO', 'B738', '10', 'BOEING 737-800'] }),
    'data/receiver.json': '{ "lat": 52, "lon": 0 }',
  };
  const asked = [];
  const { url } = await localServer((request, response) => {
    const path = request.url.replace('/tar1090/', '');
    const aircraft = [{ hex: '4ca2d6' }, { hex: '400001', r: 'OWN' }, { hex: '400002' }];
    const listed = aircraft.map((one) => ({ ...one, lat: 53, lon: 0.01, seen_pos: 0 }));
    if (path === 'data/aircraft.json')
      return response.end(JSON.stringify({ now: Date.now() / 1000, aircraft: listed }));
    asked.push(path);
    response
      .writeHead(path in files ? 200 : 404, path && path !== '/' ? {} : { 'Content-Type': 'text/html' })
      .end(files[path]);
  });
  return { url: `${url}tar1090/`, files, asked };
}

test("a receiver's database fills in what its feed leaves out, and each file is fetched once", async () => {
  const { url, asked } = await tar1090();
  const { reports } = watch(`${url}#every=0.05`);
  const known = (id) => Object.assign({}, ...reports.filter((report) => report.id === id));
  await until(() => known('4ca2d6').type && known('400001').type);
  expect(known('4ca2d6')).toMatchObject({
    registration: 'EI-TWO',
    type: 'B738',
    military: true,
    model: 'BOEING 737-800',
  });
  expect(known('400001')).toMatchObject({ registration: 'OWN', type: 'C172' });
  expect(known('400002').registration).toBeUndefined();
  expect(asked.filter((path) => path.startsWith('db-'))).toEqual(['db-1a2b/4.js', 'db-1a2b/4C.js']);
});

test("a receiver's map is found from its front page", async () => {
  const { url, files } = await tar1090();
  files['/'] = '<h1>It works</h1>';
  const { reports } = watch(`${new URL(url).origin}#every=0.05`);
  await until(() => reports.some(({ registration }) => registration === 'EI-TWO'));
});

test("a public server shows a receiver's site and range to an operator, and not to a stranger", async () => {
  const { url, files } = await tar1090();
  const server = await startServer([`${url}#every=0.05`, '--public', '--operator-token', 'the-owners-secret']);
  onTestFinished(async () => void (await server.stop()));
  const coverages = () => getJson(`${server.url}coverage?token=the-owners-secret`);
  await expect
    .poll(coverages, PATIENTLY)
    .toEqual([{ site: [0, 52], outline: [[expect.any(Number), expect.closeTo(53, 2)]] }]);
  files['data/outline.json'] = JSON.stringify({ actualRange: { last24h: { points: [[54, 1, 30_000]] } } });
  expect(await coverages()).toEqual([{ site: [0, 52], outline: [[1, 54]] }]);
  expect((await ask(`${server.url}coverage`, { Via: 'a proxy' })).text).toBe('[]');
});

test('viewers who ask for the outline at once share one request to the receiver', async () => {
  let requests = 0;
  const map = new ReceiverMap(async () => (requests++, Buffer.from('{}')));
  await Promise.all([map.outline(), map.outline(), map.outline()]);
  expect(requests).toBe(1);
});

test('the outline has the longest believable range of the last day in each direction', () => {
  const [site, outline] = [[179.9, -17], new RangeOutline()];
  const heard = (bearing, km, hour) => {
    const [lon, lat] = destination(site, bearing, km * 1000);
    outline.add(site, [{ id: 'a', time: 0, lon, lat }], hour * 3600);
  };
  const kmAt = (hour) =>
    outline.around(site, hour * 3600).map((at) => Math.round(rangeAndBearing(site, at).range / 1000));
  heard(91, 300, 0);
  heard(91, 100, 10);
  heard(200, 50, 10);
  heard(200, 5000, 10);
  expect([kmAt(24), kmAt(25), kmAt(35)]).toEqual([[300, 50], [100, 50], []]);
});
