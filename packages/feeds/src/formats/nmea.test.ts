import { KNOT } from '@datablock/core';
import { expect, test } from 'vitest';
import { aisPosition, nmea } from '../testing/encoders.ts';
import { epochSeconds, readInput } from '../testing/read.ts';

const sentence = (body) => nmea(body).replace('!', '$');
const rmc = (time, date = '250324', status = 'A') =>
  sentence(`GNRMC,${time},${status},3330.000,S,07045.000,W,10.0,84.4,${date},,,A`);
const gga = (time, quality = 1) => sentence(`GPGGA,${time},3330.000,S,07045.000,W,${quality},08,0.9,545.4,M,46.9,M,,`);
const read = (lines, options?) => readInput(lines.join('\r\n'), options);
const times = ({ reports }) => reports.map(({ time }) => new Date(time * 1000).toISOString());

test('the sentences of one epoch make one fix, named after the file', async () => {
  const lines = [
    gga('120000.50'),
    sentence('GPGSV,1,1,00'),
    '$PMTK001,1*00',
    rmc('120000.503'),
    sentence('HEHDT,80.0,T'),
  ];
  expect(await read(lines, { name: 'boat.log' })).toMatchObject({
    format: 'nmea',
    skipped: 0,
    reports: [
      {
        id: 'boat',
        time: epochSeconds('2024-03-25T12:00:00.5Z'),
        lat: -33.5,
        lon: -70.75,
        altitude: 545.4,
        speed: 10 * KNOT,
        course: 84.4,
        heading: 80,
      },
    ],
  });
});

test('a date applies to the fixes before and after it, across midnight', async () => {
  expect(times(await read([gga('235959'), rmc('000000', '260324'), gga('000001')]))).toEqual(
    ['25T23:59:59', '26T00:00:00', '26T00:00:01'].map((time) => `2024-03-${time}.000Z`),
  );
  const zda = sentence('GPZDA,101500,02,01,1999,00,00');
  expect(times(await read([zda, sentence('GPGLL,3330.0,S,07045.0,W,101501,A')]))).toEqual(['1999-01-02T10:15:01.000Z']);
});

test('a log with no date runs on across midnight, however long it is', async () => {
  const lines = Array.from({ length: 1500 }, (_, i) =>
    gga(new Date((85_000 + i) * 1000).toISOString().slice(11, 19).replaceAll(':', '')),
  );
  const { reports, dated } = await read([...lines, sentence('GPVTG,054.7,T,034.4,M,005.5,N,010.2,K')]);
  expect([dated, reports.length, reports.at(-1)]).toMatchObject([
    false,
    1500,
    { time: 86_499, course: 54.7, speed: 5.5 * KNOT },
  ]);
});

test('what is not a whole, valid fix is skipped with its cause', async () => {
  const lines = [
    rmc('000010', '060180', 'V'),
    gga('000011', 0),
    rmc('120000'),
    rmc('120001').replace('3330', '3331'),
    rmc('120002').slice(0, 38),
  ];
  const result = await read(lines);
  expect(times(result)).toEqual(['2024-03-25T12:00:00.000Z']);
  expect(result.skips.join()).toMatch(/no fix.*no fix.*checksum is wrong.*cut off/);
});

test("a logger's text around a sentence is ignored, and a checksum is optional", async () => {
  expect((await read([`NMEA,${rmc('120000')},1711368000000`])).reports).toHaveLength(1);
  expect((await read([rmc('120000').slice(0, -3)])).reports).toHaveLength(1);
});

test('a live fix does not wait for the next one, and has the last altitude', async () => {
  const now = () => epochSeconds('2024-03-25T12:00:00Z');
  const { reports } = await read([rmc('120000'), gga('120000'), rmc('120001')], { now });
  expect(reports.map(({ time, altitude }) => [time - now(), altitude])).toEqual([
    [0, undefined],
    [1, 545.4],
  ]);
});

test("a boat's AIS is read too, and is timed by its GPS", async () => {
  const lines = [rmc('120000'), rmc('120001'), aisPosition({ mmsi: 244_000_009 })];
  const { reports } = await read(lines, { format: 'nmea' });
  expect(reports.find(({ id }) => id === '244000009').time).toBe(epochSeconds('2024-03-25T12:00:00Z'));
  expect(await read(lines)).toMatchObject({
    format: 'ais',
    notices: expect.arrayContaining([expect.stringContaining('format nmea')]),
  });
});
