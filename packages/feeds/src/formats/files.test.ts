import { KNOT } from '@datablock/core';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { InputError } from '../decoder/format.ts';
import { validate } from '../decoder/validate.ts';
import { bytesOf, readInput } from '../testing/read.ts';
import {
  collection,
  feature,
  FIXES,
  gpxOf,
  kmlOf,
  parquetOf,
  SAMPLES,
  TIMES,
  TRACK_POINTS,
} from '../testing/samples.ts';

const EXPECTED = FIXES.map((fix) => ({ ...fix, id: 'abc123', altitude: expect.closeTo(305, 0) }));
const pick = (field, { reports }) => reports.map((report) => report[field]);

describe.each(Object.entries(SAMPLES))('%s', (format, sample) => {
  test('is sniffed and read', async () => {
    expect(await readInput(sample)).toMatchObject({ format, reports: EXPECTED, skipped: 0, notices: [], dated: true });
  });

  // A live input is not gathered into a sample first, so its decoder sees the very chunks.
  test('is read a byte at a time', async () => {
    expect((await readInput(sample, { format, chunkSize: 1, now: () => 1 })).reports).toMatchObject(EXPECTED);
  });

  test('when damaged, gives valid reports or an InputError', async () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...bytesOf('<>/&{}[]",:\n -09')));
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(byte, { maxLength: 3 })), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.asyncProperty(edits, async (edits) => {
      const bytes = [...bytesOf(sample)];
      for (const [at, cut, put] of edits)
        bytes.splice(at % bytes.length, format === 'parquet' ? put.length : cut, ...put);
      const result = await readInput(Uint8Array.from(bytes), { format }).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        return { reports: [] };
      });
      for (const report of result.reports) expect(validate(report)).toEqual(report);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('JSON records', () => {
  const points = FIXES.map(({ time, lat, lon }) => ({ time, lat, lon }));
  const records = points.map((point) => ({ id: 'a', ...point }));

  test.each([
    ['lines', records.map((record) => JSON.stringify(record)).join('\n')],
    ['an envelope', JSON.stringify({ ok: true, links: [{ rel: 'next' }], result: { items: records } })],
    ['below a comment', `// saved on Monday\n${JSON.stringify(records, null, 1)}`],
    [
      'columns',
      JSON.stringify({
        id: 'a',
        ...Object.fromEntries(['time', 'lat', 'lon'].map((key) => [key, { ...points.map((point) => point[key]) }])),
      }),
    ],
    ['by id', JSON.stringify({ a: points[0], b: records[1] })],
    ['with slips', JSON.stringify({ records }).replace('"id"', '"note":"NaN,]","rssi":NaN,"id"').replace(']}', ',]}')],
    ['a track', JSON.stringify([{ id: 'a', points }])],
    ['pairs', JSON.stringify(records.map(({ lat, lon, ...rest }) => ({ ...rest, coordinates: [lon, lat] })))],
  ])('%s', async (_, text) =>
    expect(await readInput(text)).toMatchObject({ reports: records, notices: [], format: 'json' }),
  );

  test('a member that first comes far down is kept', async () => {
    const text = JSON.stringify([...Array(5001).fill(records[0]), { ...records[1], name: 'Late' }]);
    expect((await readInput(text)).reports.at(-1).name).toBe('Late');
  });
});

describe('GeoJSON', () => {
  const line = FIXES.map(({ lon, lat }) => [lon, lat]);
  const point = (properties) => feature('Point', [1, 2, 30], properties);

  test("a point's properties are columns", async () => {
    const { reports } = await readInput(collection({ ...point({ timestamp: TIMES[0], speed_kt: 2 }), id: 7 }));
    expect(reports).toEqual([{ id: '7', time: FIXES[0].time, lat: 2, lon: 1, altitude: 30, speed: 2 * KNOT }]);
  });

  test.each([
    feature('MultiLineString', [[line[0]], [line[1]]], { coordinateProperties: { times: [[TIMES[0]], [TIMES[1]]] } }),
    feature(
      'LineString',
      FIXES.map(({ lon, lat, time }) => [lon, lat, 0, time]),
    ),
  ])('a line has its times (%#)', async (one) => {
    expect(pick('time', await readInput(JSON.stringify(one)))).toEqual(FIXES.map(({ time }) => time));
  });

  test('beside a track, only points with a time are traffic', async () => {
    const track = feature('LineString', line, { id: 'a', times: TIMES });
    expect(pick('id', await readInput(collection(point({ id: 'b', time: TIMES[0] }), track)))).toEqual(['a', 'a', 'b']);
    const result = await readInput(collection(point({ name: 'Summit' }), track));
    expect([pick('id', result), result.dated, result.notices]).toEqual([
      ['a', 'a'],
      true,
      ['left out points with no time: 1'],
    ]);
  });

  test('a collection that is cut off keeps its whole features', async () => {
    const text = collection(...TIMES.map((time) => point({ id: 'a', time })));
    expect(await readInput(text.slice(0, -40))).toMatchObject({
      reports: [{ id: 'a' }],
      skips: expect.arrayContaining([expect.stringContaining('unfinished')]),
    });
  });
});

describe('GPX and KML', () => {
  const track = (name) => `<trk><name>${name}</name><trkseg>${TRACK_POINTS}</trkseg></trk>`;
  const place = (name, time) =>
    `<name>${name}</name><TimeStamp><when>${time}</when></TimeStamp><Point><coordinates>1,2</coordinates></Point>`;

  test('tracks of one name are targets apart, and waypoints are left out', async () => {
    const result = await readInput(
      gpxOf('<wpt lat="1" lon="2"/>', track('Tom & Jo'), track('Tom &amp; Jo'), track('')),
      {
        name: 'day.gpx',
      },
    );
    expect([...new Set(pick('id', result))]).toEqual(['Tom & Jo', 'Tom & Jo (2)', 'day']);
    expect(result.notices).toEqual(['left out what is not a timed track: 1 of its places and lines']);
  });

  test.each([
    gpxOf('<rte><rtept lat="1" lon="2"/><rtept lat="1" lon="3"/></rte>'),
    kmlOf('<LineString><coordinates>2, 1\n3,1,0</coordinates></LineString>'),
  ])('a route with no times still plays (%#)', async (text) =>
    expect(await readInput(text)).toMatchObject({
      reports: [
        { time: 0, lon: 2 },
        { time: 1, lon: 3 },
      ],
      dated: false,
    }),
  );

  test('timed waypoints are targets by name, or one track', async () => {
    expect(
      pick('id', await readInput(kmlOf(place('a', TIMES[0]), place('b', TIMES[0]), place('a', TIMES[1])))),
    ).toEqual(['a', 'a', 'b']);
    expect(pick('id', await readInput(kmlOf(place('1', TIMES[0]), place('2', TIMES[1]))))).toEqual(['track', 'track']);
  });

  test("a flight of timed waypoints has the document's name, and each point's speed and heading", async () => {
    const more =
      '<description><![CDATA[<b>Vertical speed:</b> 9 m/s<b>Speed:</b> <i>150 kt</i>]]></description><Style><IconStyle><heading>210</heading></IconStyle></Style>';
    const text = kmlOf(...TIMES.map((time) => place(time, time) + more)).replace('<Document>', '$&<name>TST1</name>');
    expect((await readInput(text)).reports[1]).toMatchObject({
      id: 'TST1',
      name: 'TST1',
      speed: 150 * KNOT,
      course: 210,
    });
  });

  test("a line that is named by its dates, as Traccar's is, takes the document's name", async () => {
    const line =
      '<name>2024-03-25 00:00 - 2024-03-26 00:00</name><LineString><coordinates>2,1</coordinates></LineString>';
    expect(pick('name', await readInput(kmlOf(line).replace('<Document>', '$&<name>Van</name>')))).toEqual(['Van']);
  });

  test("a placemark's extended data gives its name and its motion", async () => {
    const data = Object.entries({ Name: 'Ann', Velocity: '36.0 km/h', Course: '337.50 ° True' })
      .map(([name, value]) => `<Data name="${name}"><value>${value}</value></Data>`)
      .join('');
    const marks = ['', 'Ann'].map((name, i) => `${place(name, TIMES[i])}<ExtendedData>${data}</ExtendedData>`);
    expect((await readInput(kmlOf(...marks))).reports).toMatchObject(
      Array(2).fill({ id: 'Ann', speed: 10, course: 337.5 }),
    );
  });

  test('KMZ is decompressed', async () => {
    const kmz = zipSync({ 'files/icon.png': Uint8Array.of(1), 'doc.kml': bytesOf(SAMPLES.kml) });
    expect(await readInput(kmz)).toMatchObject({ reports: EXPECTED, notices: [] });
  });

  test('a declared code page is used', async () => {
    const text = gpxOf(track('Łódź')).replace('?>', ' encoding="ISO-8859-2"?>');
    expect(await readInput(iconv.encode(text, 'latin2'))).toMatchObject({
      reports: [{ name: 'Łódź' }, {}],
      notices: [],
    });
  });

  test('a log that is cut off keeps its whole points', async () => {
    const { reports, notices } = await readInput(SAMPLES.gpx.slice(0, SAMPLES.gpx.lastIndexOf('</time>') - 4));
    expect([reports, notices]).toMatchObject([[EXPECTED[0]], [expect.stringContaining('cut off')]]);
  });

  test('entities are not expanded, and nesting has a limit', async () => {
    const text = gpxOf(track('&a;')).replace('<gpx', '<!DOCTYPE gpx [<!ENTITY a "swollen">]><gpx');
    expect(pick('name', await readInput(text))).toEqual(['&a;', '&a;']);
    await expect(readInput(gpxOf('<a>'.repeat(100)))).rejects.toThrow('nested more than 64 deep');
  });
});

test("a trace's callsign holds until the next", async () => {
  const trace = [
    [0, 1, 2, 'ground', 5, 90, 0, null, { flight: 'AB1  ' }],
    [9, 1, 2, 100, 150, 90, 0, 600, null],
  ];
  const { reports } = await readInput(JSON.stringify({ icao: 'abc123', r: 'N1', timestamp: 1.7e9, trace }));
  expect(reports).toMatchObject([
    { name: 'AB1', onGround: true },
    { name: 'AB1', registration: 'N1', speed: 150 * KNOT },
  ]);
});

test('an IGC log with no date or pressure sensor still plays', async () => {
  const result = await readInput('B1200005130000S00015000EA0000000350\nB12000151');
  expect(result).toMatchObject({
    reports: [{ time: 43_200, lat: -51.5, lon: 0.25, altitude: 350 }],
    dated: false,
    skips: ['line 2: not a whole fix'],
  });
});

test('Parquet may have a date and a time of day in columns of their own types', async () => {
  const schema = [
    { name: 'root', num_children: 4 },
    { name: 'date', type: 'INT32', converted_type: 'DATE', repetition_type: 'REQUIRED' },
    { name: 'time', type: 'INT64', converted_type: 'TIME_MICROS', repetition_type: 'REQUIRED' },
    ...['lat', 'lon'].map((name) => ({ name, type: 'DOUBLE', repetition_type: 'REQUIRED' })),
  ];
  const file = parquetOf({ date: [19_807], time: [86_390_000_000n], lat: [1], lon: [2] }, { schema });
  expect(pick('time', await readInput(file))).toEqual([FIXES[0].time]);
});

test('Parquet has 64-bit ids and times, and gaps', async () => {
  const file = parquetOf({
    mmsi: [211000001n, 211000001n],
    ts: [1700000000000n, 1700000001000n],
    lat: [1.5, null],
    lon: [2.5, 2.5],
  });
  expect(await readInput(file)).toMatchObject({
    reports: [{ id: '211000001', time: 1.7e9, kind: 'vessel' }],
    skips: ['line 2: no latitude'],
  });
});
