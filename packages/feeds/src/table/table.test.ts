import { destination, FOOT, KM_PER_HOUR, KNOT, MILE_PER_HOUR } from '@datablock/core';
import { describe, expect, test } from 'vitest';
import { epochSeconds, readInput } from '../testing/read.ts';

const START = 1_700_000_000;
const lines = (header, count, row) => [header, ...Array.from({ length: count }, (_, i) => row(i))].join('\n');
const ids = ({ reports }) => [...new Set(reports.map(({ id }) => id))];

/** The table has one target that goes east at `speed` metres a second. Its further cells stay the same. */
const track = (header, speed, cells) =>
  lines(`time,lon,lat,${header}`, 10, (i) =>
    [START + 10 * i, ...destination([5, 50], 90, speed * 10 * i), cells].join(),
  );

describe('dates', () => {
  const dated = (dates, options) =>
    readInput(
      lines('time,id,lat,lon', dates.length, (i) => `${dates[i]},a,1,2`),
      options,
    );

  test('a date far down the file decides the date order, without a notice', async () => {
    const { reports, notices } = await dated([...Array(6000).fill('03/04/2024 10:00'), '03/13/2024 10:00']);
    expect(reports[0].time).toBe(epochSeconds('2024-03-04T10:00Z'));
    expect(notices).toEqual([]);
  });

  test('where both orders are possible, the shorter recording wins, with a notice', async () => {
    const { reports, notices } = await dated(['03/04/2024 23:59', '03/05/2024 00:01']);
    expect(reports[1].time - reports[0].time).toBe(120);
    expect(notices).toEqual(['dates are read with the month first; --date-order dmy changes that']);
  });

  test('of two times that differ, the one that is taken is named', async () => {
    const { reports, notices } = await readInput(`received_time,timestamp,id,lat,lon\n${START + 9},${START},a,1,2`);
    expect([reports[0].time, notices]).toEqual([START, [expect.stringContaining('taken from "timestamp"')]]);
  });

  test('a date as an American spreadsheet saves it has the month first', async () => {
    const { reports, notices } = await dated(['3/4/2024 9:00']);
    expect([reports[0].time, notices.length]).toEqual([epochSeconds('2024-03-04T09:00Z'), 1]);
  });

  test.each([
    ['Time (UTC+2)', '2024-03-04 12:00:00'],
    ['Time (UTC+2)', '2024-03-04T10:00:00Z'],
    ['Time (UTC+2)', '1709546400'],
    ['Local time CET', '4 Mar 2024 11:00'],
    ['Date,Time GMT-05:30', '2024-03-04,4:30'],
    ['Local time', '2024-03-04 11:00+01:00'],
    ['UTC', '2024-03-04 10:00'],
  ])('%s of %s is ten in the morning', async (header, cells) => {
    const result = await readInput(`${header},id,lat,lon\n${cells},a,1,2`);
    expect(result).toMatchObject({ reports: [{ time: epochSeconds('2024-03-04T10:00Z') }], notices: [] });
  });

  test.each([
    ['Local Time', '2024-03-04 10:00', 'is read as UTC'],
    ['Time (BST)', '2024-03-04 10:00', 'is read as UTC'],
    ['time', '1.70955E+12', 'a spreadsheet has cut "time" short'],
    ['time', '05:07.0', 'a spreadsheet has cut "time" short'],
  ])('%s of %s gets a notice', async (header, cell, notice) => {
    expect((await readInput(`${header},id,lat,lon\n${cell},a,1,2`)).notices).toEqual([expect.stringContaining(notice)]);
  });

  test('the user can give the order', async () => {
    const { reports, notices } = await dated(['03/04/2024'], { dateOrder: 'mdy' });
    expect([reports[0].time, notices]).toEqual([epochSeconds('2024-03-04'), []]);
  });

  test.each([
    [['23:59:50', '00:00:10'], 86_390],
    [['0', '20'], 0],
  ])('%j has no date, but plays', async (times, first) => {
    const { reports, notices, dated: hasDate } = await dated(times);
    expect(reports.map(({ time }) => time)).toEqual([first, first + 20]);
    expect([hasDate, notices]).toEqual([false, [expect.stringContaining('no date')]]);
  });
});

describe('ids', () => {
  test.each(['id', 'event_id'])('%s only counts the rows, and is not the target', async (counter) => {
    const result = await readInput(
      lines(`${counter},name,time,lat,lon`, 8, (i) => `${i},${'AB'[i % 2]},${START + i},1,2`),
    );
    expect(ids(result)).toEqual(['A', 'B']);
    expect(result.notices).toEqual([expect.stringMatching(/told apart by "name".*--columns id=NAME/)]);
  });

  test.each(['id', 'n'])('beside %s, a column of any name tells apart rows of the same time', async (counter) => {
    const result = await readInput(
      lines(`${counter},time,bird,lat,lon`, 8, (i) => `${i},${START + (i >> 1)},${'AB'[i % 2]},1,2`),
    );
    expect([ids(result), result.notices]).toEqual([['A', 'B'], [expect.stringContaining('told apart by "bird"')]]);
  });

  test('a coordinate with letters tells no targets apart, and a name with a comma does', async () => {
    const row = (i) => `${START + (i >> 1)},5${i % 2} N,2,"${['Lee, A.', 'Ito, B.'][i % 2]}"`;
    expect(ids(await readInput(lines('time,lat,lon,walker', 8, row)))).toEqual(['Lee, A.', 'Ito, B.']);
  });

  test('in a snapshot every row is a target, though names repeat', async () => {
    expect(ids(await readInput(lines('id,name,time,lat,lon', 30, (i) => `${i},bus,${START},1,2`)))).toHaveLength(30);
  });

  test('without an id, the file is one target of its own name', async () => {
    const result = await readInput(
      lines('id,time,lat,lon', 30, (i) => `${i},${START + i},1,2`),
      { name: 'walk.csv.gz' },
    );
    expect(ids(result)).toEqual(['walk']);
    expect(result.notices).toEqual([expect.stringContaining('one target')]);
  });
});

describe('units', () => {
  test.each([
    ['kt', KNOT],
    ['m/s', 1],
    ['km/h', KM_PER_HOUR],
    ['mph', MILE_PER_HOUR],
  ])('the positions show that a speed is in %s', async (unit, size) => {
    const { reports, notices } = await readInput(track('id,speed', 20, `a,${20 / size}`));
    expect(reports[0].speed).toBeCloseTo(20);
    expect(notices).toEqual([`"speed" is read as ${unit}; --units speed=UNIT changes that`]);
  });

  test.each([11_000, 11_000 / FOOT])('an airliner at %d cruises at 11 km', async (altitude) => {
    expect((await readInput(track('id,altitude', 240, `a,${altitude}`))).reports[0].altitude).toBeCloseTo(11_000);
  });

  test("a column's name or the user states a unit, and nothing is guessed", async () => {
    const text = track('id,Speed (km/h),altitude_ft,vertical_rate', 0, 'a,36,"1,000",2');
    const { reports, notices } = await readInput(text, { units: { verticalRate: 'm/s' } });
    expect(reports[0]).toMatchObject({ speed: 10, altitude: 304.8, verticalRate: 2 });
    expect(notices).toEqual([]);
  });
});

test.each([
  ['MMSI', '211000001', 'vessel'],
  ['icao24', 'abc123', 'aircraft'],
  ['vehicle_id', '12', 'vehicle'],
  ['id,kind', 'a,Ship', 'vessel'],
  ['id', 'a', undefined],
])('the columns %s imply the kind', async (header, cells, kind) => {
  expect((await readInput(track(header, 1, cells))).reports[0].kind).toBe(kind);
});

test("OpenSky's history is metric, and timed by its positions", async () => {
  const { reports, notices } = await readInput(
    'time,icao24,lat,lon,velocity,heading,vertrate,callsign,onground,squawk,baroaltitude,geoaltitude,lastposupdate\n' +
      '1700000010,3c6444,50,8,120,90,-4,DLH1AB  ,False,1000,900,950,1700000008.5',
  );
  const motion = { speed: 120, course: 90, verticalRate: -4, altitude: 900, onGround: false };
  const identity = { id: '3c6444', kind: 'aircraft', name: 'DLH1AB', squawk: '1000' };
  expect([reports, notices]).toEqual([[{ time: 1700000008.5, lat: 50, lon: 8, ...motion, ...identity }], []]);
});

test("Flightradar24's flight is named by its callsign, in feet and knots", async () => {
  const { reports } = await readInput(
    'Timestamp,UTC,Callsign,Position,Altitude,Speed,Direction\n1700000000,2023-11-14T22:13:20Z,ABC1,"47.5,-122.25",1000,140,174',
  );
  expect(reports).toMatchObject([
    { id: 'ABC1', lat: 47.5, lon: -122.25, altitude: 304.8, speed: 140 * KNOT, course: 174 },
  ]);
});

test("Flightradar24's rows with no callsign are the same flight, and 0 ft is the ground", async () => {
  const row = (callsign, altitude) => `\n1700000000,2023-11-14T22:13:20Z,${callsign},"47.5,-12.25",${altitude},14,174`;
  const result = await readInput(
    `Timestamp,UTC,Callsign,Position,Altitude,Speed,Direction${row('', 0)}${row('ABC1', 50)}`,
  );
  expect([ids(result), result.reports.map(({ onGround }) => onGround), result.notices]).toEqual([
    ['ABC1'],
    [true, undefined],
    [],
  ]);
});

test('the Danish tables have the day first, words for codes, and base stations', async () => {
  const { reports, notices, skipped } = await readInput(
    '# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,SOG,COG,Heading,IMO,Callsign,Name,Ship type\n' +
      '02/03/2023 00:00:00,Base Station,2190064,56.7,11.5,Unknown value,,,,Unknown,,,Undefined\n' +
      '02/03/2023 00:00:00,Class A,219000001,55.5,12.5,Under way using engine,10,45.5,44,Unknown,OXAB,ELSE,Cargo\n' +
      '02/03/2023 00:00:00,Class B,21900002,91.000000,0.000000,Unknown value,,,,Unknown,,,Undefined',
  );
  const both = { time: epochSeconds('2023-03-02'), kind: 'vessel' };
  const identity = { id: '219000001', name: 'ELSE', registration: 'OXAB', type: 'Cargo', status: 'under way' };
  expect(reports).toEqual([
    { ...both, ...identity, lat: 55.5, lon: 12.5, speed: 10 * KNOT, course: 45.5, heading: 44 },
    { ...both, id: '021900002' },
  ]);
  expect([notices, skipped]).toEqual([['base stations and aids to navigation are left out'], 0]);
});

test("MarineCadastre's newer tables have the longitude first", async () => {
  const text =
    'mmsi,base_date_time,longitude,latitude,sog,cog,heading,vessel_name\n367000001,2025-01-02 00:00:00,-74,40,0,360,511,ANN';
  const fix = {
    id: '367000001',
    time: epochSeconds('2025-01-02'),
    lat: 40,
    lon: -74,
    kind: 'vessel',
    name: 'ANN',
    speed: 0,
  };
  expect(await readInput(text)).toMatchObject({ reports: [fix], notices: [] });
});

test.each([
  ['name,lat,lon\nOslo,59.9,10.7\nBergen,60.4,5.3', ['Oslo 0', 'Bergen 0']],
  ['no,Region,Site,lat,lon\n1,N,Depot,53.8,-1.5\n2,N,Shop,53.9,-1.1', ['Depot 0', 'Shop 0']],
  ['Remark,lat,lon\noff,53.8,-1.5\non,53.8001,-1.5', ['track 0', 'track 1']],
  ['lat,lon\n1,2\n1,3', ['track 0', 'track 1']],
])('%j has no times, but shows', async (text, expected) => {
  const { reports, notices, dated } = await readInput(text);
  expect([reports.map(({ id, time }) => `${id} ${time}`), dated]).toEqual([expected, false]);
  expect(notices).toContainEqual(expect.stringContaining('no column has times'));
});

test('rows with no times or names that cannot be one track are in doubt', async () => {
  const { notices } = await readInput('lat,lon\n1,2\n5,3\n2,8\n7,1\n3,3');
  expect(notices).toContainEqual(expect.stringContaining('all rows are one target, but the positions jump about'));
});

test('a column of boats makes vessels', async () => {
  expect((await readInput('Boat,lat,lon\nTern,50,-1')).reports).toMatchObject([{ id: 'Tern', kind: 'vessel' }]);
});

test.each([
  ['"10,20"', {}, [10, 20], 1],
  ['"10,20"', { lonlat: 'location' }, [20, 10], 0],
  ['"120,20"', {}, [20, 120], 0],
])('a position in one cell, %s, says when its order is a guess', async (cell, columns, [lat, lon], guesses) => {
  const { reports, notices } = await readInput(`time,id,location\n${START},a,${cell}`, { columns });
  expect([reports, notices.length]).toMatchObject([[{ lat, lon }], guesses]);
});

test.each([
  ['lat,N/S,lon,E/W', '33.5,S,70.25,W'],
  ['lat,lon,ns,ew', '33.5,70.25,south,west'],
  ['Lat deg,Lat min,NS,Lon deg,Lon min,EW', '33,30,S,70,15.0,W'],
  ['Latitude,Minutes,Seconds,Longitude,Minutes,Seconds', '-33,30,0,-70,14,60'],
  ['lat,lat_min,lon,lon_min', '-33.5,10,-70.25,20'],
  ['Latitude (°S),Longitude W', '33.5,70.25'],
  ['Latitude (°S),Longitude W', '-33.5,-70.25'],
  ['lat,lon', '3330.000S,07015.000W'],
  ['lat,ns,lon,ew', '3330,S,7015,W'],
  ['position', `33°30'00"S 70°15'00"W`],
  ['position', '"S 33 30.0, W 70 15.0"'],
  ['position', '"33.5° S, 70.25° W"'],
  ['latlon', '"-33,5; -70,25"'],
])('%s as %s is in Chile', async (header, cells) => {
  const place = { lat: expect.closeTo(-33.5, 9), lon: expect.closeTo(-70.25, 9) };
  expect(await readInput(`time,id,${header}\n${START},a,${cells}`)).toMatchObject({ reports: [place], notices: [] });
});

test('eastings and northings are named as what is not read', async () => {
  await expect(readInput('id,Easting,Northing\na,565000,5934000')).rejects.toThrow('convert them to WGS 84');
});

test.each(['2579999', '2579999.0', '"2,579,999"', '2.579.999', '002579999'])('%s is an MMSI', async (cell) => {
  expect(ids(await readInput(`time,mmsi,lat,lon\n${START},${cell},1,2`))).toEqual(['002579999']);
});

test.each([
  ['date', '45355'],
  ['time', '"1,709,510,400"'],
])('a %s of %s is a number as a spreadsheet saves it', async (name, cell) => {
  expect((await readInput(`${name},id,lat,lon\n${cell},a,1,2`)).reports).toMatchObject([
    { time: epochSeconds('2024-03-04') },
  ]);
});
