import { destination, FOOT, FOOT_PER_MINUTE, isFix, KNOT, rangeAndBearing } from '@datablock/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { SHARED } from '../../../../scripts/shared-folder.js';
import { epochSeconds, readInput } from '../testing/read.ts';
import { decodePayload } from './ais/payload.ts';
import { SentenceAssembler } from './ais/sentences.ts';
import { decodeModeS } from './mode-s/message.ts';

const file = (path) => readFileSync(join(SHARED, 'data', path));
const expected = JSON.parse(file('expected.json')).filter(({ path }) =>
  /^(sbs|beast|frames|ais|asterix|gtfs)/.test(path),
);
const extent = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
const fixesOf = async (content, options) => (await readInput(content, options)).reports.filter(isFix);

test.each(expected)('$path reads alike in small chunks', async ({ path }) => {
  const outline = async (chunkSize) => JSON.stringify(await readInput(file(path), { chunkSize }));
  expect((await outline(97)) === (await outline(65_536))).toBe(true);
});

test.each(expected.filter(({ path, reports }) => !/gtfs|\.gz/.test(path) && (reports ?? Infinity) > 50))(
  '$path is known when it is joined anywhere',
  async ({ path }) => {
    const { format } = await readInput(file(path).subarray(0, 4000));
    for (let from = 1; from < 400; from += 23) {
      const joined = await readInput(file(path).subarray(from, 6000), { chunkSize: 211, now: () => 1.8e9 });
      expect([from, joined.format, joined.reports.length > 0]).toEqual([from, format, true]);
    }
  },
);

test('the plots of the one radar that states its site are placed', async () => {
  const { reports, notices } = await readInput(file('asterix/croatia-cat048-cat034.pcap'));
  const plot = reports.find(({ id }) => id === '02a1a0');
  expect(plot).toMatchObject({ lat: expect.closeTo(43.8832, 3), lon: expect.closeTo(16.2061, 3) });
  expect(notices).toEqual([expect.stringContaining('do not state their sites')]);
});

test("dump978's sample gives its published first fix, and its one message of noise is left out", async () => {
  const fixes = await fixesOf(file('../reference/bay-area.uat.gz'));
  const near = (value) => expect.closeTo(value, 4);
  expect(fixes[0]).toMatchObject({
    ...{ id: 'a66ef1', lat: near(37.45338), lon: near(-122.09643), altitude: near(1000 * FOOT) },
    ...{ speed: near(Math.hypot(99, 65) * KNOT), verticalRate: near(-192 * FOOT_PER_MINUTE) },
  });
  expect(new Set(fixes.map(({ id }) => id)).size).toBe(22);
  expect(extent(fixes.map(({ lat }) => lat))).toEqual([expect.closeTo(37.26), expect.closeTo(37.91)]);
});

test("each of VATSIM's flights is a target", async () => {
  const fixes = await fixesOf(file('../reference/vatsim-2024-02-20.json'));
  expect([new Set(fixes.map(({ id }) => id)).size, fixes.filter(({ onGround }) => onGround).length]).toEqual([
    702, 201,
  ]);
});

test('ASTERIX gives the published names, levels and times', async () => {
  const [one] = await fixesOf(file('asterix/one-cat021.raw'));
  expect(one).toMatchObject({
    name: 'EZS14ZH',
    altitude: expect.closeTo(35_000 * FOOT),
    time: expect.closeTo(33_502.88),
  });
  expect((await fixesOf(file('asterix/croatia-cat062-cat065.raw')))[1]).toMatchObject({ name: 'SXD4723' });
  const times = extent((await fixesOf(file('asterix/baltic-cat062.ff'))).map(({ time }) => time));
  expect(times).toEqual(
    ['14:44:41.8', '15:14:40.0'].map((time) => expect.closeTo(epochSeconds(`1970-01-01T${time}Z`), 1)),
  );
});

const dump1090 = () =>
  gunzipSync(file('frames/st-petersburg-2018-04-03.decoded.txt.gz'))
    .toString()
    .split(/^(?=\*)/m);

test("each Mode S frame decodes to dump1090's answer", () => {
  const compared = {};
  for (const answer of dump1090().filter((answer) => answer.startsWith('*'))) {
    const { address, fields } = decodeModeS(Buffer.from(/\w+/.exec(answer)[0], 'hex'));
    const check = (pattern, ours, within) => {
      const theirs = pattern.exec(answer)?.[1];
      if (theirs === undefined) return;
      compared[pattern.source] = (compared[pattern.source] ?? 0) + 1;
      if (within ? !(Math.abs(ours - theirs) <= within) : ours !== theirs)
        expect.fail(`${ours} for ${pattern}:\n${answer}`);
    };
    check(/Address: +(\w{6})/, (address % 2 ** 24).toString(16).toUpperCase().padStart(6, '0'));
    check(/Altitude: +(-?\d+) ft barometric/, fields.altitude / FOOT, 1e-6);
    check(/Squawk: +(\d+)/, fields.squawk);
    check(/Ident: +(\w+)/, fields.name);
    check(/Speed: +(\d+) kt groundspeed/, fields.speed / KNOT, 1);
    // dump1090 adds a half and cuts towards zero, so its westward tracks are up to 1.5 degrees high.
    const track = fields.course ?? fields.heading;
    check(/Heading: +(\d+)/, track > 358.5 ? track - 360 : track, 1.5);
    check(/Vertical rate: +(-?\d+)/, fields.verticalRate / FOOT_PER_MINUTE, 1e-6);
  }
  expect(Object.values(compared).filter((count) => count > 100)).toHaveLength(7);
});

test.each(['beast/st-petersburg-2018-04-03.beast', 'frames/st-petersburg-2018-04-03.avr'])(
  '%s has every position that dump1090 found, over about a minute',
  async (path) => {
    const fixes = await fixesOf(file(path));
    const places = dump1090().flatMap((answer) => {
      const found = /Address: +(\w{6}).*latitude: +([\d.]+) .*longitude: +([\d.]+) /s.exec(answer);
      return found ? [{ id: found[1].toLowerCase(), lat: +found[2], lon: +found[3] }] : [];
    });
    const same = (a, b) => a.id === b.id && Math.abs(a.lat - b.lat) < 1e-5 && Math.abs(a.lon - b.lon) < 1e-5;
    expect(places).toHaveLength(1456);
    expect(places.filter((place) => !fixes.some((fix) => same(fix, place)))).toEqual([]);
    expect(fixes.filter((fix) => !places.some((place) => same(fix, place)))).toEqual([]);
    expect(Math.abs(fixes.at(-1).time - 61)).toBeLessThan(10);
  },
);

test("the two fixes beyond Atlanta's published box lie where their aircraft's own velocity puts them", async () => {
  const fixes = await fixesOf(file('frames/atlanta-2025-07-29.csv'));
  const beyond = fixes.filter(({ lat }) => lat > 34.3522);
  const from = fixes.findLast(({ id, lat }) => id === beyond[0].id && lat <= 34.3522);
  const close = beyond.map(({ lon, lat, time }) => {
    const reckoned = destination([from.lon, from.lat], from.course, from.speed * (time - from.time));
    return rangeAndBearing(reckoned, [lon, lat]).range < 150;
  });
  expect(close).toEqual([true, true]);
});

test('each frame of one flight has its published address', () => {
  for (const row of file('frames/one-flight-2016-03-14.csv').toString().trim().split('\n')) {
    const [, frame, address, type] = JSON.parse(`[${row}]`);
    const message = decodeModeS(Buffer.from(frame, 'hex'));
    expect([message.address, Boolean(message.cpr)]).toEqual([parseInt(address, 16), type >= 9 && type <= 18]);
  }
});

test("each vessel's message decodes to gpsd's answer", () => {
  const ours = [];
  const sentences = new SentenceAssembler({
    message: (payload, fill) => ours.push(decodePayload(payload, fill)),
    skip() {},
  });
  file('ais/gpsd-sample.aivdm')
    .toString()
    .split('\n')
    .forEach((line, i) => sentences.push(line, i));
  const reports = ours.flatMap((message) => message?.report ?? []);
  const answers = file('ais/gpsd-sample.answers.jsonl')
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const vessels = answers.filter(({ type }) => [1, 2, 3, 5, 18, 19, 24, 27].includes(type));
  expect(vessels.length).toBeGreaterThan(15);

  for (const answer of vessels) {
    // gpsd joins the two parts of type 24, and leaves out a part that is alone.
    const next = () =>
      reports.splice(
        reports.findIndex(({ id }) => Number(id) === answer.mmsi),
        1,
      )[0];
    const report = { ...next(), ...(answer.type === 24 && next()) };
    const near = (value, unknown) =>
      value === undefined || value === unknown ? undefined : expect.closeTo(value, 3.9);
    const { id, lat, lon, speed, course, heading, name, registration, destination } = report;
    expect({ id, lat, lon, knots: speed && speed / KNOT, course, heading, name, registration, destination }).toEqual({
      id: String(answer.mmsi).padStart(9, '0'),
      lat: near(answer.lat, 91),
      lon: near(answer.lon, 181),
      knots: near(answer.speed, 'nan'),
      course: near(answer.course, 360),
      heading: near(answer.heading, 511),
      name: answer.shipname,
      registration: answer.callsign,
      destination: answer.destination || undefined,
    });
  }
});
