import { expect, test } from 'vitest';
import { epochSeconds, readInput } from '../../testing/read.ts';

const TIME = epochSeconds('2024-03-25T14:05:00Z');
const FIX = { id: '007', time: TIME, lat: 51.5, lon: -0.25 };

test.each([
  'time,id,lat,lon\n2024-03-25T14:05:00Z,007,51.5,-0.25',
  'LONGITUDE\tLATITUDE\tID\tTimeStamp\r\n-0.25\t51.5\t007\t1711375500000\r\n',
  'sep=;\rID;Datum;Uhrzeit;Breite;Länge\r007;25.03.2024;14:05;51,5;-0,25\r',
  'Position report, by time\n\n,,,\nTime (UTC),Device ID,Lat (°),Lon (°),\n,,,,\n3/25/24 2:05 PM,007,51.5,-0.25,\n\n',
  '"time", "id", "gps_lat", "gps_lon"\n"25 Mar 2024 15:05 +01:00", "007", 51°30\'N, 0.25 W',
  '# Timestamp|id|Position\n1711375500|007|"51.5,-0.25"',
  'time,id,lat,lon\n1711375500,007,５１.５,0.25-',
  'Positions (lat, lon) of the fleet\nMade 2024-03-26, by hand\ntime,id,lat,lon\n1711375500,007,51.5,-0.25',
  'id,year,month,day,hour,minute,lat,lon\n007,2024,3,25,14,5,51.5,-0.25',
  'time,"Device\nID","Latitude\n(deg)",lon\n1711375500,007,51.5,-0.25',
  'id,t,geometry\n007,20240325140500,POINT (-0.25 51.5)',
  'id,date,time,y,x\n007,20240325,140500,51.5,-0.25',
  'id,date,lat,lon\n007,45376.5868055556,51.5,359.75',
  'id,heard,lat,lon\nid,heard,lat,lon\n007,2024-03-25 14:05:00,51.5,-0.25',
])('%j reads like a clean file', async (text) => {
  expect(await readInput(text)).toMatchObject({ reports: [FIX], skipped: 0, format: 'csv', dated: true });
});

test.each([
  ['51,5', '1.200', 1200],
  ['51,5', '1.200,5', 1200.5],
  ['51,5', '1 200,5', 1200.5],
  ['51,5', '1.25', 1.25],
  ['51.5', '1.200', 1.2],
  ['51.5', '1,200', 1200],
  ['51.5', "1'200.5", 1200.5],
])('beside a latitude of %s, %s is %d', async (lat, cell, altitude) => {
  expect((await readInput(`time;id;lat;lon;alt_m\n1711375500;a;${lat};0;${cell}`)).reports).toMatchObject([
    { altitude },
  ]);
});

test('a line of units below the header is used', async () => {
  const result = await readInput('time,id,lat,lon,speed\nUTC,,deg,deg,[km/h]\n1711375500,007,51.5,-0.25,36');
  expect(result).toMatchObject({ reports: [{ ...FIX, speed: 10 }], notices: [], skipped: 0 });
});

test('bad rows are skipped and counted, and the first few are described', async () => {
  const good = '1711375500,a,1,2';
  const bad = [
    'soon,a,1,2',
    '1711375500,a,95,2',
    '1711375500,"a,1,2',
    '1711375500,a,1,5,2',
    '1711375500,a',
    '1711375500,,1,2',
  ];
  const { reports, skipped, skips } = await readInput(
    ['time,id,lat,lon', ...bad.flatMap((row) => [good, row]), good].join('\n'),
  );
  expect(reports).toHaveLength(7);
  expect(skipped).toBe(6);
  expect(skips).toEqual([
    'line 3: "soon" is not a time',
    'line 5: latitude 95 is not between -90 and 90',
    'line 7: a quote is not closed',
    'line 9: expected 4 cells, found 5',
    'line 11: expected 4 cells, found 2',
  ]);
});

test('the user can name columns, and is told of one that is not there', async () => {
  const text = 'a,b,c,d\n1711375500,007,51.5,-0.25';
  const columns = { time: 'a', id: 'B', lat: 'c', lon: 'd' };
  expect((await readInput(text, { columns })).reports).toEqual([FIX]);
  await expect(readInput(text, { columns: { ...columns, lat: 'e' } })).rejects.toThrow('check their spelling');
  await expect(readInput(text, { columns: { ...columns, id: 'e' } })).rejects.toThrow(
    'no column is called "e"; there are "a"',
  );
});
