import { seededRandom } from '@datablock/core';
import { expect, test } from 'vitest';
import { InputError } from '../decoder/format.ts';
import { JSON_DIALECTS, LIVE_FORMATS } from '../reader/registry.ts';
import * as sent from '../testing/encoders.ts';
import { bytesOf, readInput } from '../testing/read.ts';
import { decodePayload } from './ais/payload.ts';

const T = 1_700_000_000;
const now = () => T;
const six = (make) => sent.join(...Array.from({ length: 6 }, (_, i) => bytesOf(make(i))));
const sixLines = (make) => six((i) => `${JSON.stringify(make(i))}\n`);
const frame = (i) => sent.position({ address: 0x1a1a1a, lat: 52 + i / 1000, lon: 4, odd: i % 2 });
const track = (i) => sent.block(62, sent.track062({ number: i }));
const position = { latitude: 52, longitude: 4 };
const state = ['abc123', 'A', '', T, T, 4, 52];

const STREAMS = [
  ['beast', six((i) => sent.beastFrame(frame(i), 0x1a + i * 6e6))],
  ['avr', six((i) => `*${sent.toHex(frame(i))};\n`)],
  ['mode-s', six((i) => `${T + i},${sent.toHex(frame(i))}\n`)],
  ['sbs', six((i) => `${sent.sbsLine({ lat: i + 1 })}\r\n`)],
  ['ais', six((i) => `\\c:${T + i}*00\\${sent.aisPosition({ lat: i })}\r\n`)],
  ['nmea', six((i) => `${sent.nmea(`GPRMC,22132${i},A,5200.0,N,0040${i}.0,E,1,2,141123,,`).replace('!', '$')}\r\n`)],
  ['uat', six((i) => `${sent.uatMessage({ lat: i + 1, text: 'N1' })}t=${T + i};\n`)],
  ['asterix', six((i) => sent.join(sent.northMarker(), sent.block(48, sent.plot048({ time: i }))))],
  ['asterix', six(track)],
  ['asterix', six((i) => sent.finalFrame(track(i)))],
];
const ALL = [
  ...STREAMS,
  ['uat', sixLines((i) => ({ address: 'abc123', address_qualifier: 'adsb_icao', position: { lat: i, lon: 1 } }))],
  ['ais-json', sixLines((i) => ({ class: 'AIS', rxuxtime: T + i, nmea: [sent.aisPosition({ lat: i })] }))],
  ['vrs', sixLines((i) => ({ acList: [{ Icao: 'ABC123', Lat: i, Long: 1, Cos: [1, 2, 3] }] }))],
  ['asterix', sent.pcap(T, ...[1, 2].map(track).map(sent.ethernet))],
  ['asterix', sent.pcapng(T, ...[1, 2].map(track).map(sent.ethernet))],
  ['aisstream', six((i) => `${sent.aisstreamMessage('PositionReport', { Latitude: i, Longitude: 1 })}\n`)],
  ['opensky', six(() => JSON.stringify({ time: T, states: [state] }))],
  ['gtfs-rt', six((i) => sent.gtfsFeed(T + i, sent.gtfsVehicle()))],
  [
    'gtfs-rt',
    sixLines((i) => ({
      header: { gtfsRealtimeVersion: '2.0', timestamp: T + i },
      entity: [{ id: 'a', vehicle: { position } }],
    })),
  ],
  ['opensky', sixLines((i) => ({ icao24: 'abc123', path: [[T + i, 52, 4, 0, 0, true]] }))],
  ['siri-vm', bytesOf(sent.siriDelivery(...['a', 'b'].map((vehicle) => sent.siriActivity({ vehicle }))))],
  [
    'siri-vm',
    sixLines((i) => ({
      Siri: { ResponseTimestamp: T + i, MonitoredVehicleJourney: { VehicleRef: 'a', VehicleLocation: position } },
    })),
  ],
  ['vatsim', six((i) => sent.vatsimData(T + i, { flight_plan: { arrival: 'EDDF' } }))],
  ['owntracks', six((i) => `x\t*\t${JSON.stringify({ _type: 'location', tst: T + i, lat: 1, lon: 2 })}\n`)],
  ['google', sixLines((i) => ({ locations: [{ latitudeE7: 1e7, longitudeE7: 2e7, timestamp: T + i }] }))],
  ['google', sixLines((i) => ({ semanticSegments: [{ timelinePath: [{ point: '1, 2', time: T + i }] }] }))],
  ['trips', sixLines((i) => ({ path: [[1, 2]], timestamps: [T + i] }))],
];

test('every live format and JSON dialect is tried here', () => {
  expect(new Set(ALL.map(([name]) => name))).toEqual(
    new Set([...LIVE_FORMATS, ...JSON_DIALECTS].map(({ name }) => name)),
  );
});

test.each(ALL)('%s is sniffed, and read alike whatever the chunking', async (format, bytes) => {
  for (const live of [undefined, now]) {
    const whole = await readInput(bytes, { now: live });
    expect([whole.format, whole.skipped, whole.reports.length > 1]).toEqual([format, 0, true]);
    for (const chunkSize of [1, 5, 33]) expect(await readInput(bytes, { now: live, chunkSize })).toEqual(whole);
  }
});

test.each(STREAMS)('%s may be joined within a message', async (format, bytes) => {
  const last = (await readInput(bytes, { now })).reports.at(-1);
  for (let from = 1; from <= bytes.length / 6; from++) {
    const joined = await readInput(bytes.subarray(from), { now, chunkSize: 40 });
    expect([from, joined.format, joined.reports.at(-1)]).toEqual([from, format, last]);
  }
});

test.each(ALL)('damaged %s is skipped or rejected, and nothing else is thrown', async (format, bytes) => {
  const random = seededRandom(4);
  const below = (limit) => Math.floor(random() * limit);
  for (let run = 0; run < 150; run++) {
    const damaged = [...bytes];
    for (let hits = 1 + below(8); hits > 0; hits--) {
      const noise = Array.from({ length: below(4) }, () => [0, 0xff, below(256), bytes[below(bytes.length)]][below(4)]);
      damaged.splice(below(damaged.length), run % 2 ? noise.length : below(20), ...noise);
    }
    const options = {
      format: run % 5 ? format : undefined,
      now: run % 3 ? undefined : now,
      chunkSize: 20 + below(300),
    };
    await readInput(Uint8Array.from(damaged), options).catch((error) => expect(error).toBeInstanceOf(InputError));
  }
});

// Damage to the bytes mostly breaks the JSON, so this puts values of every type in the places of the right ones.
test.each(ALL.filter(([, bytes]) => bytes[0] === 0x7b))('%s takes any value for any key', async (format, bytes) => {
  const random = seededRandom(7);
  const values = [null, true, -1, 1e300, '', 'x', '__proto__', [], [null], [[]], {}, { value: {} }];
  const [first] = new TextDecoder().decode(bytes).replaceAll('}{', '}\n{').split('\n');
  for (let run = 0; run < 60; run++) {
    const mutate = (key, value) => (key && random() < 0.15 ? values[Math.floor(random() * values.length)] : value);
    const text = `${first}\n${JSON.stringify(JSON.parse(first, mutate))}`;
    await readInput(text, { format }).catch((error) => expect(error).toBeInstanceOf(InputError));
  }
});

test('any content behind a valid checksum is read without a throw', async () => {
  const random = seededRandom(5);
  const below = (limit) => Math.floor(random() * limit);
  const squitter = () =>
    sent.modeS([
      [0x88 + below(16), 8],
      [below(3), 24],
      [below(2 ** 28), 28],
      [below(2 ** 28), 28],
    ]);
  const { reports } = await readInput(
    sent.join(...Array.from({ length: 1500 }, (_, i) => sent.beastFrame(squitter(), 1 + i * 1e6))),
  );
  expect(reports.length).toBeGreaterThan(100);
  for (let run = 0; run < 3000; run++) {
    const payload = String.fromCharCode(...Array.from({ length: below(80) }, () => 48 + below(40)));
    expect(decodePayload(payload, below(6))?.report?.id ?? '123456789').toMatch(/^\d{9,10}$/);
  }
});

test('noise is no live format, and when one is named, no tracks come of it', async () => {
  const random = seededRandom(6);
  const noise = Uint8Array.from({ length: 60_000 }, () => random() * 256);
  await expect(readInput(noise)).rejects.toThrow('not recognised');
  for (const name of new Set(ALL.map(([name]) => name))) {
    const outcome = await readInput(noise, { format: name }).catch((error) => error);
    expect(outcome instanceof InputError || outcome.reports.length === 0).toBe(true);
  }
});

test.each([
  ['sbs', [], 'longer than 1 MB'],
  ['ais', [], 'longer than 1 MB'],
  ['avr', [], 'longer than 1 MB'],
  ['nmea', [], 'longer than 1 MB'],
  ['uat', [], 'longer than 1 MB'],
  ['owntracks', [], 'longer than 1 MB'],
  ['gtfs-rt', [0x12, 0xff, 0xff, 0xff, 0x7f], 'over 1 MB'],
])('a %s message without end is rejected', async (format, start, cause) => {
  const bytes = new Uint8Array(1.2 * 2 ** 20).fill(65);
  bytes.set(start);
  await expect(readInput(bytes, { format })).rejects.toThrow(cause);
});
