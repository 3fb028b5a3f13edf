import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { now } from '../../clock.ts';
import { log } from '../../log.ts';
import { localServer } from '../../testing/http.ts';
import { sent, until, watch } from './testing/watch.ts';

log.level = 'silent';
const iso = () => new Date().toISOString();
const rmc = () =>
  sent.nmea(`GPRMC,${iso().slice(11, 19).replaceAll(':', '')},A,5200.0,N,00400.0,E,1,2,,,`).replace('!', '$');
const near = (lat, lon) => ({ lat: expect.closeTo(lat), lon: expect.closeTo(lon), time: expect.closeTo(now(), -1.5) });
const POSITION = { latitude: 52, longitude: 4 };

test.each([
  ['NMEA', () => `${rmc()}\r\n`, /^127\.0\.0\.1:\d+$/],
  ['raw UAT', () => `${sent.uatMessage({ lat: 52, lon: 4 })}\n`, /^abc123$/],
  [
    'UAT as JSON',
    () => '{"address":"abc123","address_qualifier":"adsb_icao","position":{"lat":52,"lon":4}}\n',
    /^abc123$/,
  ],
  ['Virtual Radar Server', () => '{"acList":[{"Icao":"ABC123","Lat":52,"Long":4}]}', /^abc123$/],
  ['AIS-catcher', () => JSON.stringify({ class: 'AIS', nmea: [sent.aisPosition({ lat: 52, lon: 4 })] }), /^244000001$/],
  ['OwnTracks', () => `owntracks/a/b {"_type":"location","tst":${now()},"lat":52,"lon":4}\n`, /^a\/b$/],
])('the first message of %s over TCP gives a fix', async (_, message, id) => {
  const server = createServer((socket) => socket.on('error', () => {}).write(message()));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const source = watch(`tcp://127.0.0.1:${server.address().port}`);
  expect(await source.first(1)).toMatchObject([{ id: expect.stringMatching(id), ...near(52, 4) }]);
});

const plot = () => sent.block(48, sent.plot048({ time: now() % 86_400, range: 0 }));
test.each([
  ['NMEA with no line end', '', () => [rmc()], [52, 4]],
  ['a radar that states its site', '', () => [plot(), sent.northMarker()], [45, -22.5]],
  ['a radar at the receiver', '#receiver=52,4', () => [plot()], [52, 4]],
  ['a named radar', '#receiver=1/1=10,10,1/2=52,4', () => [plot()], [52, 4]],
])('%s is read over UDP', async (_, settings, datagrams, [lat, lon]) => {
  const [sender, spare] = [createSocket('udp4'), createSocket('udp4')];
  onTestFinished(() => void sender.close());
  await once(spare.bind(0, '127.0.0.1'), 'listening');
  const { port } = spare.address();
  await once(spare.close(), 'close');
  const { reports } = watch(`udp://127.0.0.1:${port}${settings}`);
  await until(() => {
    for (const datagram of datagrams()) sender.send(datagram, port, '127.0.0.1');
    return reports.length > 0;
  });
  expect(reports[0]).toMatchObject(near(lat, lon));
});

test.each([
  [
    'SIRI-VM',
    () => sent.siriDelivery(sent.siriActivity({ operator: 'OP', lat: 52, time: iso() })).replace('-1.5', '4'),
    /^\w{5}:OP:B7$/,
  ],
  [
    'GTFS-Realtime as JSON',
    () => ({ entity: [{ id: 'e1', vehicle: { position: POSITION, vehicle: { id: '7' } } }] }),
    /^\w{5}:7$/,
  ],
  ['Virtual Radar Server', () => ({ acList: [{ Icao: 'ABC123', Lat: 52, Long: 4 }], stm: Date.now() }), /^abc123$/],
  ["AIS-catcher's ships", () => ({ ships: [{ mmsi: 244_000_001, lat: 52, lon: 4, last_signal: 1 }] }), /^244000001$/],
  [
    "OwnTracks's Recorder",
    () => [{ _type: 'location', tst: now(), lat: 52, lon: 4, topic: 'owntracks/a/b' }],
    /^a\/b$/,
  ],
])('%s is polled', async (_, answer, id) => {
  const body = answer();
  const { url } = await localServer((_, response) =>
    response.end(typeof body === 'string' ? body : JSON.stringify(body)),
  );
  expect(await watch(url).first(1)).toMatchObject([{ id: expect.stringMatching(id), ...near(52, 4) }]);
});

test('vatsim: gives the flights in its area, and nothing about their pilots', async () => {
  const body = sent.vatsimData(iso(), { callsign: 'FAR1', latitude: 10 }, {});
  const { url } = await localServer((request, response) =>
    response.writeHead(request.url === '/v3/vatsim-data.json' ? 200 : 404).end(body),
  );
  const source = watch(`vatsim:50,8,100#server=${url}`);
  expect(await source.first(1)).toMatchObject([{ id: 'TST12', simulated: true, ...near(50, 8) }]);
  expect(JSON.stringify(source.reports)).not.toMatch(/Pat Example|7654321|FAR1/);
  expect(source.statuses.at(-1)).toMatchObject({ name: 'vatsim:50,8,100', credit: expect.stringContaining('VATSIM') });
});
