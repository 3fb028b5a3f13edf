import { FOOT, FOOT_PER_MINUTE, isFix, KNOT, rangeAndBearing, seededRandom } from '@datablock/core';
import { expect, test } from 'vitest';
import { beastFrame, hex, join, modeS, position, toHex } from '../../testing/encoders.ts';
import { readInput } from '../../testing/read.ts';
import { decodeAltitudeFeet, decodeMovementKnots } from './codes.ts';
import { decodeModeS } from './message.ts';

const T = 1.7e9;
const near = (value, digits = 4) => expect.closeTo(value, digits);
/** The frames are a second apart, unless they come as [seconds, frame]. */
const log = (...frames) =>
  frames
    .map((frame, i) => (Array.isArray(frame) ? frame : [i, frame]))
    .map(([at, frame]) => `${T + at},${frame.map ? toHex(frame) : frame}\n`)
    .join('');
const pair = (place) => [0, 1].map((odd) => position({ ...place, odd }));
const fixes = async (content, options) => (await readInput(content, options)).reports.filter(isFix);

// These are the worked examples of Sun's "The 1090 Megahertz Riddle".
test.each([
  ['8D4840D6202CC371C32CE0576098', 0x4840d6, { name: 'KLM1023' }],
  [
    '8D485020994409940838175B284F',
    0x485020,
    { speed: near(159.2 * KNOT, 2), course: near(182.88, 2), verticalRate: near(-832 * FOOT_PER_MINUTE) },
  ],
  ['8DA05F219B06B6AF189400CBC33F', 0xa05f21, { heading: near(243.98, 2), verticalRate: near(-2304 * FOOT_PER_MINUTE) }],
  ['2000171806A983', 0x4ca7e8, { altitude: near(36_000 * FOOT) }],
  ['2A00516D492B80', 0x510af9, { squawk: '0356' }],
])('%s', (frame, address, fields) => {
  expect(decodeModeS(hex(frame))).toEqual(expect.objectContaining({ address, fields }));
});

test('a fix carries the altitude, and a damaged frame is counted', async () => {
  const { reports, skips } = await readInput(
    log('8D40621D58C386435CC412692AD6', '8D4CA251204994B1C36E60A5343D', '8D40621D58C382D690C8AC2863A7'),
  );
  expect(reports).toMatchObject([
    { id: '40621d', time: T + 2, lat: near(52.257202), lon: near(3.919373), altitude: near(38_000 * FOOT) },
  ]);
  expect(skips).toEqual(['line 2: a Mode S frame fails its checksum']);
});

test("Gillham's code has each hundred feet once, and changes by one pulse at a time", () => {
  const codes = Array.from({ length: 8192 }, (_, code) => code).filter(
    (code) => !(code & 0x10) && decodeAltitudeFeet(code) !== undefined,
  );
  codes.sort((a, b) => decodeAltitudeFeet(a) - decodeAltitudeFeet(b));
  expect(codes.map(decodeAltitudeFeet)).toEqual(Array.from({ length: 1280 }, (_, i) => 100 * i - 1200));
  expect(codes.slice(1).every((code, i) => Number.isInteger(Math.log2(code ^ codes[i])))).toBe(true);
});

test('movement codes give surface speeds', () => {
  expect([0, 1, 2, 12, 38, 93, 108, 123, 124, 125].map(decodeMovementKnots)).toEqual([
    undefined,
    0,
    0.125,
    1.75,
    14.5,
    69,
    98,
    170,
    175,
    undefined,
  ]);
});

test.each([false, true])('positions all over the world are found to a few metres (surface: %s)', async (surface) => {
  const random = seededRandom(1);
  const places = [
    [0.001, 0.001],
    [179.9999, -0.001],
    [-179.9999, 88],
    [20, -89],
  ];
  while (places.length < 100) places.push([360 * random() - 180, 160 * random() - 80]);
  for (const [lon, lat] of places) {
    const frames = pair({ lat, lon, surface });
    const found = await fixes(log(...frames, frames[0]), { receiver: { lat: lat * 0.98, lon: lon * 0.99 } });
    expect(found).toHaveLength(2);
    for (const fix of found) expect(rangeAndBearing([lon, lat], [fix.lon, fix.lat]).range).toBeLessThan(12);
  }
});

const SCHIPHOL = ['8C4841753AAB238733C8CD4020B1', '8C4841753A8A35323FAEBDAC702D'];
const TAXIING = { id: '484175', lat: near(52.320607), lon: near(4.734735), onGround: true };

test('a CPR surface position is resolved by the receiver, or by traffic in the air, and is never guessed', async () => {
  expect(await fixes(log(...SCHIPHOL), { receiver: { lat: 51.99, lon: 4.375 } })).toMatchObject([TAXIING]);
  expect((await fixes(log(...pair({ lat: 51, lon: 2 }), ...SCHIPHOL)))[1]).toMatchObject(TAXIING);
  expect(await readInput(log(...SCHIPHOL))).toMatchObject({
    reports: [],
    skips: [expect.stringContaining("the receiver's place")],
  });
  const worldwide = [...pair({ lat: 51, lon: 2 }), ...pair({ address: 1, lat: 52, lon: -85 })];
  expect(await fixes(log(...worldwide, ...SCHIPHOL))).toHaveLength(2);
});

test('an aircraft that lands is followed from its first message on the ground, and loses its altitude', async () => {
  const place = { lat: -33.94, lon: 151.17 };
  const [, landed] = await fixes(log(...pair(place), position({ ...place, odd: 0, surface: true })));
  expect([landed.lat, landed.onGround, landed.altitude]).toEqual([near(-33.94), true, undefined]);
});

test('a stale CPR pair gives nothing, and a wrong reference is corrected', async () => {
  const [even, odd] = pair({ lat: 52, lon: 4 });
  expect(await fixes(log([0, even], [11, odd]))).toEqual([]);
  const found = await fixes(log(position({ lat: 52.3, lon: 4, odd: 0 }), odd, even, odd, even, odd));
  expect(found[0].lat).not.toBeCloseTo(52, 0);
  expect(found.slice(1).map(({ lat }) => lat)).toEqual([near(52), near(52)]);
});

test('a reply to a radar is accepted only from a recently verified address', async () => {
  const [reply, allCall] = [
    '2A00516D492B80',
    modeS([
      [0x5d, 8],
      [0x510af9, 24],
    ]),
  ];
  const squawks = async (...frames) => (await readInput(log(...frames))).reports.map(({ squawk }) => squawk);
  expect(await squawks(reply, reply, allCall)).toEqual([]);
  expect(await squawks(allCall, reply, reply)).toEqual(['0356']);
  expect(await squawks(allCall, [61, reply], [62, reply])).toEqual([]);
});

// prettier-ignore
test('a squawk or callsign from a reply to a radar counts only when it is heard twice in a row', async () => {
  const [usual, distress] = [0b0000000001010, 0b0101010101010].map((code) => modeS([[5, 5], [0, 14], [code, 13]], 0xabc123));
  const named = (letter) => modeS([[20, 5], [0, 27], [0x20, 8], ...Array(8).fill([letter, 6])], 0xabc123);
  const [start] = pair({ lat: 52, lon: 4 });
  const heard = async (field, ...frames) => (await readInput(log(start, ...frames))).reports.map((report) => report[field]);
  expect(await heard('squawk', usual, usual, distress, usual, distress, usual)).toEqual(['0600']);
  expect(await heard('squawk', usual, usual, distress, distress)).toEqual(['0600', '7700']);
  expect(await heard('name', named(1), named(1), named(2), named(1))).toEqual(['AAAAAAAA']);
});

test('a GNSS height is the altitude of an aircraft that sends no barometric one', async () => {
  const frames = ['8da00002a01bc2bbbd3333faca8b', '8da00002a01bc649ad9e273c96e2'];
  expect(await fixes(log(...frames))).toMatchObject([{ altitude: near(4500 * FOOT) }]);
  const barometric = position({ address: 0xa00002, lat: 1, lon: 1, odd: 0 });
  expect(await fixes(log(barometric, ...frames))).toMatchObject([{ altitude: near(38_000 * FOOT) }]);
});

test('status, selected altitude and non-ICAO addresses are decoded', async () => {
  const squitter = (...fields) => modeS([[0x91, 8], [0xabc123, 24], ...fields]);
  const emergency = squitter([28, 5], [1, 3], [3, 3], [0b0101010101010, 13], [0, 32]);
  const selected = squitter([29, 5], [1, 2], [0, 2], [1095, 11], [0, 36]);
  expect((await fixes(log(emergency, selected, ...pair({ lat: 1, lon: 1, head: 0x91 }))))[0]).toMatchObject({
    id: '~abc123',
    emergency: 'minfuel',
    squawk: '7700',
    selectedAltitude: near(35_000 * FOOT),
  });
});

const FLIGHT = Array.from({ length: 9 }, (_, i) =>
  position({ address: 0x1a1a1a, lat: 52 + i / 1000, lon: 4, odd: i % 2 }),
);
const counted = (count) => join(...FLIGHT.map((frame, i) => beastFrame(frame, count(i))));
const lines = (line) => FLIGHT.map((frame, i) => line(toHex(frame).toUpperCase(), i)).join('\r\n');

test.each([
  ['beast', 'a 12 MHz counter', counted((i) => 0x1a1a + i * 6e6), 0],
  ['beast', 'GPS time', counted((i) => (40_000 + Math.floor(i / 2)) * 2 ** 30 + (i % 2) * 5e8), 0],
  ['beast', 'no counter', counted(() => 0), 0],
  ['avr', 'no times', lines((frame) => `*${frame};`), 0],
  ['avr', 'a counter', lines((frame, i) => `@${(1 + i * 6e6).toString(16).padStart(12, '0')}${frame};`), 0],
  ['mode-s', 'no times', lines((frame) => frame), 0],
  ['mode-s', 'seconds from the start', lines((frame, i) => `${(i / 2).toFixed(3)},${frame}`), 0],
  ['mode-s', 'a header and quotes', `ts,msg\n${lines((frame, i) => `${T + i / 2},"${frame}",11`)}`, T],
  ['mode-s', 'milliseconds after', lines((frame, i) => `${frame};${T * 1000 + i * 500}`), T],
  ['mode-s', 'ISO times', lines((frame, i) => `${new Date(T * 1000 + i * 500).toISOString()} *${frame};`), T],
])('%s with %s', async (format, _, content, start) => {
  const result = await readInput(content);
  expect(result).toMatchObject({ format, skipped: 0, dated: start > 0 });
  expect(result.notices.length > 0).toBe(start === 0);
  expect(result.reports.map(({ time }) => time - start)).toEqual(
    [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4].map((time) => near(time)),
  );
});

test('a Beast frame that is cut short is skipped alone, and a counter that restarts does not stop the clock', async () => {
  const frames = FLIGHT.map((frame, i) => beastFrame(frame, i < 5 ? 1e12 + i * 6e6 : i * 6e6));
  frames[2] = frames[2].subarray(0, 5);
  const { reports, skips } = await readInput(join(beastFrame([0, 0]), ...frames));
  expect([reports.map(({ time }) => time), skips]).toEqual([
    [0.5, 1.5, 2, 2, 2.5, 3, 3.5].map((time) => near(time)),
    ['a Beast frame is cut short'],
  ]);
});

test.each([0xff004d4c4154, 0xff004d4c4155, 0xff004d4c4160, 0xffffffffffff])(
  'the magic count %d does not stop the clock',
  async (magic) => {
    const { reports } = await readInput(counted((i) => (i % 3 === 1 ? magic : 1 + i * 6e6)));
    expect(reports.at(-1).time).toBeCloseTo(4);
  },
);
