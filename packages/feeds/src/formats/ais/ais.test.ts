import { expect, test } from 'vitest';
import { aisPosition, nmea } from '../../testing/encoders.ts';
import { readInput } from '../../testing/read.ts';

const T = 1_700_000_000;
// These examples come from gpsd's description of AIVDM.
const MOORED = '!AIVDM,1,1,,B,177KQJ5000G?tO`K>RA1wUbN0TKH,0*5C';
const PARTS = [
  '!AIVDM,2,1,3,B,55P5TL01VIaAL@7WKO@mBplU@<PDhh000000001S;AJ::4A80?4i@E53,0*3E',
  '!AIVDM,2,2,3,B,1@0000000000000,2*55',
];
const log = (...lines) => readInput(lines.join('\r\n'));
const times = async (...lines) => (await log(...lines)).reports.map(({ time }) => time);

test('a class A position report is decoded', async () => {
  const place = { lat: expect.closeTo(47.582833, 5), lon: expect.closeTo(-122.345833, 5) };
  expect((await log(MOORED)).reports).toEqual([
    { id: '477553000', time: 0, kind: 'vessel', status: 'moored', ...place, speed: 0, course: 51, heading: 181 },
  ]);
});

test('interleaved fragments are reassembled, and name the fixes that follow', async () => {
  const { reports } = await log(PARTS[0], MOORED, PARTS[1], aisPosition({ mmsi: 369190000 }));
  expect(reports[2]).toMatchObject({ lat: 52, name: 'MT.MITCHELL', registration: 'WDA9674', destination: 'SEATTLE' });
});

test('two stations may use one message id at once', async () => {
  const other = nmea(PARTS[0].slice(1, -3).replace('55P5TL0', '55P5TM0'));
  const lines = [
    `\\g:1-2-7,s:a,c:${T}*00\\${PARTS[0]}`,
    `\\g:1-2-8,s:b,c:${T + 1}*00\\${other}`,
    `\\g:2-2-7*00\\${PARTS[1]}`,
    `\\g:2-2-8*00\\${PARTS[1]}`,
  ];
  expect((await log(...lines)).reports).toMatchObject([
    { id: '369190000', time: T },
    { id: '369190004', time: T + 1 },
  ]);
});

test('"not available" reads as unknown, and an MMSI has nine digits', async () => {
  const { reports, skipped } = await log(
    aisPosition({ mmsi: 2579999, lat: 91, lon: 181, knots: 102.3, course: 360, status: 1 }),
  );
  expect([reports, skipped]).toEqual([[{ id: '002579999', time: 0, kind: 'vessel', status: 'at anchor' }], 0]);
});

test('only a beacon is in distress', async () => {
  const { reports } = await log(aisPosition({ mmsi: 970010001, status: 14 }), aisPosition({ status: 14 }));
  expect(reports.map(({ emergency }) => emergency)).toEqual(['distress', undefined]);
});

test.each([
  `\\s:x,c:${T}*00\\${MOORED}`,
  `\\c:${T}000*00\\${MOORED}`,
  `\\c:${T}*00\\\n${MOORED}`,
  `$PGHP,1,2023,11,14,22,13,20,0,219,,2190047,1,5C*00\n${MOORED}`,
  `${MOORED},s1234,d-119,r003669958,${T}`,
  `${MOORED} 2023-11-14T22:13:20Z`,
  `${T},${MOORED}`,
  `time,sentence\n2023-11-14 22:13:20,"${MOORED}"`,
  `[2023-11-14 22:13:20] ${MOORED}`,
])('the time of %j', async (text) => {
  expect(await times(text)).toEqual([T]);
});

test('lines with no time take that of their neighbours', async () => {
  expect(await times(MOORED, `${MOORED},${T}`, `${MOORED},${T + 5}`, MOORED)).toEqual([T, T, T + 5, T + 5]);
  const live = await readInput(`${MOORED}\n${MOORED},${T - 300}\n${MOORED}\n`, { now: () => T });
  expect(live.reports.map(({ time }) => time)).toEqual([T, T - 300, T - 300]);
});

test('a log with no times gets an estimated clock from the seconds in its fixes, with a notice', async () => {
  const lines = [40, 50, 48, 10, 40].map((second) => aisPosition({ second }));
  expect(await times(...lines)).toEqual([0, 10, 10, 30, 60]);
  expect(await log(...lines)).toMatchObject({
    dated: false,
    notices: [expect.stringContaining('no times'), expect.any(String)],
  });
});

test("bad lines are counted with their causes, and a boat's other sentences are not", async () => {
  const lines = [
    MOORED.replace('177', '178'),
    PARTS[1],
    nmea('AIVDM,1,1,,A,177KQJ5000,0'),
    MOORED.slice(0, 30),
    '$GPGGA,1*00',
    `# ${MOORED}`,
  ];
  expect(await log(...lines)).toMatchObject({
    reports: [],
    skips: [
      'line 1: the checksum is wrong',
      'line 2: the earlier part of this message is missing',
      'line 3: an AIS message of type 1 is too short',
      'line 4: not an AIS sentence',
    ],
  });
});

test('a table of positions that quotes its sentences is a table', async () => {
  expect((await log('id,time,lat,lon,raw', `a,${T},1,2,"${MOORED}"`)).format).toBe('csv');
});
