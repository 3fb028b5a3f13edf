import { destination, FOOT, KM_PER_HOUR, KNOT } from '@datablock/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../decoder/format.ts';
import { readInput } from '../testing/read.ts';

const START = 1_700_000_000;
const iso = (time) => new Date(time * 1000).toISOString().slice(0, 19);

/** Each of `targets` goes its own way from its own place, and has a point every `every` seconds. */
function traffic({ targets = 1, count = 24, every = 10, speed = 12 } = {}) {
  return Array.from({ length: targets * count }, (_, row) => {
    const [target, seconds] = [row % targets, Math.floor(row / targets) * every];
    const course = 70 + 40 * target;
    const [lon, lat] = destination([8 + target / 50, 47 + (target % 3) / 70], course, speed * seconds);
    return { row, target, seconds, time: START + seconds, lat, lon, course, speed };
  });
}

/** `cellsOf` turns a point into an object, whose keys are the header. */
function read(cellsOf, points = traffic(), options = {}) {
  const rows = points.map(cellsOf);
  return readInput([Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'), options);
}
const basic = ({ time, lat, lon }) => ({ time, id: 'a', lat, lon });
const ids = ({ reports }) => [...new Set(reports.map(({ id }) => id))];
const placed = (points = traffic(), digits = 5) =>
  points.map(({ lat, lon }) => ({ lat: expect.closeTo(lat, digits), lon: expect.closeTo(lon, digits) }));

describe('the position', () => {
  test.each([
    ['a row counter called X', ({ row, lat, lon }) => ({ X: row + 1, 'location.long': lon, 'location.lat': lat })],
    ['a counter beside x and y', ({ row, lat, lon }) => ({ X: row + 1, x: lon, y: lat })],
    ['local metres', ({ row, lat, lon }) => ({ x: row * 1.5, y: row * 2.5, gps_lat: lat, gps_lon: lon })],
    ['a still phone', ({ row, lat, lon }) => ({ lat: 47 + (row % 3) / 1e5, lon: 8, uav_lat: lat, uav_lon: lon })],
    ['a next stop', ({ row, lat, lon }) => ({ a_lat: 47 + (row >> 3), b_lat: lat, a_lon: 8, b_lon: lon })],
    ['columns of zeros', ({ lat, lon }) => ({ lat: 0, lon: 0, 'GPS(0):Lat': lat, 'GPS(0):Long': lon })],
    ['empty columns', ({ lat, lon }) => ({ lat: '', lon: '', wkt: `POINT (${lon} ${lat})` })],
  ])('is not taken from %s', async (_, cells) => {
    expect((await read((point) => ({ time: point.time, ...cells(point) }))).reports).toMatchObject(placed());
  });

  const packed = (degrees) => Math.trunc(degrees) * 100 + (degrees % 1) * 60;
  test.each([
    ['latitudeE7', 'longitudeE7', (x) => Math.round(x * 1e7), false],
    ['lat_e6', 'lng_e6', (x) => Math.round(x * 1e6), false],
    ['lat (rad)', 'lon (rad)', (x) => (x * Math.PI) / 180, false],
    ['lat', 'lon', (x) => Math.round(x * 1e7), true],
    ['lat', 'lon', (x) => Math.round(x * 1e6), true],
    ['position_lat', 'position_long', (x) => Math.round((x * 2 ** 31) / 180), true],
    ['lat', 'lon', packed, true],
  ])('may be scaled, as %s and %s (%#)', async (north, east, scale, inDoubt) => {
    const result = await read(({ time, lat, lon }) => ({ time, id: 'a', [north]: scale(lat), [east]: scale(lon) }));
    expect(result).toMatchObject({ reports: placed(), table: { inDoubt } });
  });

  test('in metres is refused, whatever its columns are called', () =>
    expect(readInput('id,lat,lon\na,5934000,565000')).rejects.toThrow('not in degrees'));

  test('under swapped names is put right, with a notice', async () => {
    const result = await read(({ time, lat, lon }) => ({ time, id: 'a', lat: lon + 100, lon: lat }));
    expect(result).toMatchObject({ notices: [expect.stringContaining('swapped')], skipped: 0 });
    expect(result.reports[0]).toMatchObject({ lat: expect.closeTo(47), lon: expect.closeTo(108) });
  });
});

describe('the id', () => {
  const fleet = traffic({ targets: 6 });
  const withKeys = (cells) => (point) => ({ ...cells(point), time: point.time, lat: point.lat, lon: point.lon });

  test.each([
    ['a route number called id', ({ target }) => ({ id: target % 2, name: `v${target}` })],
    ['a route that two share', ({ target }) => ({ id: Math.min(target, 4), label: `v${target}` })],
    ['a constant', ({ target }) => ({ agency_id: 1, route: target % 2, wagen: `v${target}` })],
    ['a message number', ({ row, target }) => ({ msg_id: `m${row}`, line: 5, kfz: `v${target}` })],
  ])('is not %s', async (_, cells) => {
    const result = await read(withKeys(cells), fleet);
    expect(ids(result)).toEqual(['v0', 'v1', 'v2', 'v3', 'v4', 'v5']);
    expect(result.notices).toEqual([expect.stringContaining('told apart by')]);
  });

  test("of a snapshot is not a flight plan's revision", async () => {
    const pilots = traffic({ targets: 30, count: 1 }).map(({ target, time, lat, lon }) => ({
      callsign: `TST${target}`,
      latitude: lat,
      longitude: lon,
      logon_time: iso(time - 500 * target),
      last_updated: iso(time + (target % 4)),
      flight_plan: { revision_id: target % 3, altitude: '35000' },
    }));
    const result = await readInput(JSON.stringify({ pilots }), { format: 'json' });
    expect(ids(result)).toHaveLength(30);
    expect(result.reports[9]).toEqual({ ...result.reports[9], id: 'TST9', time: START + 1, altitude: undefined });
  });

  test.each([
    ['an id for each row', ({ row }) => ({ uuid: `r${row * 7}` })],
    ['a count of satellites', ({ row }) => ({ sats: 5 + (row % 3) })],
  ])('of one track is not %s', async (_, cells) => {
    const points = traffic({ every: 0.25, count: 60 }).map((point) => ({ ...point, time: Math.floor(point.time) }));
    expect(ids(await read(withKeys(cells), points))).toEqual(['track']);
  });

  test('is in doubt where no column keeps targets from jumping', async () => {
    const result = await read(basic, fleet);
    expect(result).toMatchObject({ notices: [expect.stringContaining('jump about')], table: { inDoubt: true } });
  });
});

describe('the time', () => {
  const timesOf = async (cells) => {
    const result = await read((point) => ({ ...cells(point), id: 'a', lat: point.lat, lon: point.lon }));
    return result.reports.map(({ time }) => time);
  };

  test.each([
    ['a rounded count', ({ time }) => ({ timestamp: '1.7E+09', seen: iso(time) })],
    ['whole minutes', ({ time }) => ({ timestamp: iso(time).slice(0, 16), epoch: time })],
    ['minutes and seconds', ({ time }) => ({ time: `${iso(time).slice(14)}.0`, gps_time: time })],
    ['the time of the export', ({ time }) => ({ timestamp: START + 9999, fix_time_utc: iso(time) })],
    ['a day, beside a clock', ({ time }) => ({ datetime: iso(time).slice(0, 10), time: iso(time).slice(11) })],
  ])('is not %s', async (_, cells) => expect(await timesOf(cells)).toEqual(traffic().map(({ time }) => time)));

  test('is in doubt if a target moves while it stands still', async () =>
    expect(await read((point) => ({ ...basic(point), time: '2024-03-25' }), traffic({ speed: 1 }))).toMatchObject({
      notices: [expect.stringContaining('all have the same time')],
      table: { inDoubt: true },
    }));

  test('is a time of day rather than a count that was cut short', async () => {
    const times = await timesOf(({ time }) => ({ Time: iso(time).slice(11), Timestamp: '1.70E+09' }));
    expect(times).toEqual(traffic().map(({ time }) => time % 86_400));
  });

  test.each([
    ['UTCOfst', '+05:30'],
    ['zone', 'UTC+5:30'],
    ['tz_offset', '+0530'],
    ['utc_offset', '330'],
    ['gmt_offset', '19800'],
    ['timezone', '5.5'],
  ])('is shifted by %s of %s', async (name, offset) => {
    const local = ({ time }) => iso(time + 19_800).split('T');
    const [first] = await timesOf((at) => ({ 'Lcl Date': local(at)[0], 'Lcl Time': local(at)[1], [name]: offset }));
    expect(first).toBe(START);
  });

  test.each([
    ['time', START],
    ['time', `${iso(START)}Z`],
    ['time_utc', iso(START)],
  ])('%s of %s is UTC beside an offset', async (name, time) =>
    expect((await timesOf(() => ({ [name]: time, utc_offset: '-05:00' })))[0]).toBe(START),
  );
});

describe('units', () => {
  const first = async (cells, points) =>
    (await read((point) => ({ ...basic(point), ...cells(point) }), points)).reports[0];
  const jet = traffic({ speed: 450 * KNOT });

  test.each([
    ['a jet', jet, { altitude: 340, groundspeed: 450 }],
    ['a snapshot', jet.slice(0, 1), { altitude: 340, speed_kt: 450 }],
    ['a name', traffic(), { 'Altitude (100 ft)': 340 }],
  ])('%s shows hundreds of feet', async (_, points, cells) =>
    expect((await first(() => cells, points)).altitude).toBeCloseTo(34_000 * FOOT),
  );

  test('a light aircraft is at 4,500 ft, and a fast train is at 45 m', async () => {
    const [light, train] = [110 * KNOT, 300 * KM_PER_HOUR].map((speed) => traffic({ speed, every: 30 }));
    expect((await first(() => ({ altitude: 45, speed: 110 }), light)).altitude).toBeCloseTo(4500 * FOOT);
    expect((await first(() => ({ altitude: 45, speed: 300 }), train)).altitude).toBe(45);
  });

  test.each([
    [1, 1],
    [FOOT, FOOT / 60],
    [1, FOOT / 60],
  ])('the altitude and the vertical rate show each other (%#)', async (length, rate) => {
    const cells = ({ seconds }) => ({ alt: (900 + 0.25 * seconds) / length, vertical_speed: 0.25 / rate });
    expect(await first(cells)).toMatchObject({ altitude: expect.closeTo(900), verticalRate: expect.closeTo(0.25) });
  });

  test('the positions overrule a convention, and question a name', async () => {
    expect((await first(() => ({ sog: 43.2 }))).speed).toBeCloseTo(12);
    expect(await read((point) => ({ ...basic(point), speed_kt: 43.2 }))).toMatchObject({
      notices: [expect.stringContaining('read as kt, but its values suggest km/h')],
      table: { inDoubt: true },
    });
  });

  test.each([
    { sog: Math.round(120 / KNOT), cog: 700 },
    { 'speed (cm/s)': 1200, course: 7000 },
    { speed: 12, course: 1.2217 },
  ])('%j is 12 m/s on a course of 70', async (cells) =>
    expect(await first(() => cells)).toMatchObject({ speed: expect.closeTo(12, 1), course: expect.closeTo(70, 1) }),
  );

  test('a speed that no step bears out is in doubt, and no bus goes 90 m/s', async () =>
    expect(await readInput(`time,vehicle,lat,lon,speed\n${START},a,1,2,90`)).toMatchObject({
      reports: [{ speed: expect.closeTo(25) }],
      table: { inDoubt: true },
    }));

  test('a course of -1 is unknown, except among other negative ones', async () => {
    expect((await first(({ row }) => ({ course: row ? 70 : -1 }))).course).toBeUndefined();
    expect((await first(({ row }) => ({ course: -1 - row }))).course).toBe(359);
  });

  test.each([
    ['above', '#s, , degrees, degrees, ft msl, kt\ntime, id, lat, lon, AltInd, GndSpd'],
    ['below', 'time,id,lat,lon,alt,speed\n,,degrees_north,degrees_east,feet,knots'],
  ])('may have a row %s the header', async (_, header) => {
    const result = await readInput(`${header}\n${START},a,1,2,1000,10`);
    expect(result).toMatchObject({ reports: [{ altitude: 304.8, speed: 10 * KNOT }], notices: [], skipped: 0 });
  });
});

describe('names', () => {
  test('may be nested or dotted, and those about other things are not read', async () => {
    const records = traffic().map(({ time, lat, lon }) => ({
      stop: { name: 'Depot', id: 4 },
      wind: { speed: 3 },
      bus: { time, bus: { id: 'b7' }, position: { latitude: lat, longitude: lon, bearing: 70, speed: 12 } },
    }));
    const expected = { id: 'b7', time: START, lat: expect.closeTo(47), lon: expect.closeTo(8), speed: 12, course: 70 };
    const { reports, table } = await readInput(JSON.stringify(records));
    expect(reports[0]).toEqual(expected);
    const dotted = await readInput(
      [table.columns.map(({ name }) => name), table.columns.map(({ examples }) => examples[0])].join('\n'),
    );
    expect(dotted.reports).toEqual([expected]);
    for (const speed of ['bus.position.bearing', 'bus.bearing']) {
      const chosen = await readInput(JSON.stringify(records), { columns: { speed }, units: { speed: 'm/s' } });
      expect(chosen.reports[0].speed).toBe(70);
    }
  });

  test('of several speeds and courses, the positions choose', async () => {
    const result = await read((point) => ({ ...basic(point), speed: 0, gps_speed: 12, direction: 1, gps_course: 70 }));
    expect(result.reports[0]).toMatchObject({ speed: 12, course: 70 });
  });
});

describe('what is not read', () => {
  test('is listed with what is', async () => {
    const { table } = await read((point) => ({ ...basic(point), alt_ft: 100, battery: point.row }));
    expect(table.columns.slice(3)).toMatchObject([
      { name: 'lon', fields: ['lon'], unit: 'deg' },
      { name: 'alt_ft', fields: ['altitude'], unit: 'ft', examples: ['100'] },
      { name: 'battery', fields: [], examples: ['0', '1', '2'] },
    ]);
    expect(table.inDoubt).toBe(false);
  });

  test.each([
    ['Hdng', () => 5, 'course'],
    ['richtung', () => 71, 'course'],
    ['snelheid', ({ row }) => 43 + (row % 3) / 10, 'speed'],
    ['v (km/h)', () => 1, 'speed'],
    ['CallSgn', () => 'TST1', 'name'],
  ])('%s is named as a likely field', async (name, cell, field) => {
    const cells = (point) => ({ ...basic(point), [name]: cell(point), battery: 3, wind_speed: 2 });
    const notice = `"${name}" is not read, but looks like the ${field}; --columns ${field}=NAME reads it`;
    expect(await read(cells)).toMatchObject({ notices: [notice], table: { inDoubt: true } });
    expect((await read(cells, traffic(), { columns: { [field]: '' } })).notices).toEqual([]);
  });
});

describe('a table with no header', () => {
  const text = (separator, cells) =>
    traffic()
      .map((point) => cells(point).join(separator))
      .join('\n');
  const fixed = (degrees) => degrees.toFixed(6);

  test.each([' ', '   ', ',', '\t', ';'])('is read by numbers, between %j', async (separator) => {
    const table = text(separator, ({ time, lat, lon }) => [7, fixed(lon), fixed(lat), time]);
    const result = await readInput(table, { columns: { id: '1', lon: '2', lat: '3', time: '4' } });
    expect(result).toMatchObject({ reports: placed(), notices: [], skipped: 0 });
    expect(result.reports[0]).toMatchObject({ id: '7', time: START });
    await expect(readInput(table)).rejects.toThrow(/no header row.*--columns lat=2,lon=3 or lat=3,lon=2/);
    await expect(readInput(table, { columns: { lat: '3', lon: '9' } })).rejects.toThrow('they are 1 to 4');
  });

  test('is read by its values where they leave one way, below a preamble', async () => {
    const rows = text(',', ({ time, lat, lon }) => [fixed(lon + 100), fixed(lat), 0, ...iso(time).split('T')]);
    const result = await readInput(`My logger\nWGS 84\n0,2,255\n${rows}`);
    expect(result).toMatchObject({ skipped: 0, table: { inDoubt: true } });
    expect(result.reports[0]).toEqual({ id: 'track', time: START, lat: 47, lon: 108 });
  });

  test('is read from a live source as its rows come', async () => {
    const options = { columns: { id: '1', lat: '2', lon: '3' }, now: () => START, chunkSize: 12 };
    expect((await readInput('a,1.5,2.5,0\nb,3.5,4.5,0\n', options)).reports).toMatchObject([
      { id: 'a', lat: 1.5 },
      { id: 'b', lon: 4.5 },
    ]);
  });

  test('numbers serve under a header too, and spaces may separate one', async () => {
    const rows = text(' ', ({ time, lat, lon }) => [time, lat, lon]);
    const numbered = await readInput(`a b c\n${rows}`, { columns: { time: '1', lat: '2', lon: '3' } });
    for (const result of [numbered, await readInput(`# time lat lon\n${rows}`)])
      expect(result).toMatchObject({ reports: placed(), skipped: 0, dated: true });
  });
});

describe('as loggers write', () => {
  test.each([
    [['231114,221320'], ['2023-11-14T22:13:20'], 1],
    [['310199,5', '010299,91500.5'], ['1999-01-31T00:00:05', '1999-02-01T09:15:00'], 0],
    [
      ['20231114,1800', '20231115,0', '20231115,600'],
      ['2023-11-14T18:00:00', '2023-11-15T00:00:00', '2023-11-15T06:00:00'],
      0,
    ],
    [['45244,22:13:20'], ['2023-11-14T22:13:20'], 0],
    [['2023-11-14,80000', '2023-11-14,80075'], ['2023-11-14T22:13:20', '2023-11-14T22:14:35'], 0],
  ])('%j are dates and clocks of bare digits', async (cells, times, guesses) => {
    const { reports, notices } = await readInput(
      ['date,time,id,lat,lon', ...cells.map((both) => `${both},a,1,2`)].join('\n'),
    );
    expect([reports.map(({ time }) => iso(time)), notices.length]).toEqual([times, guesses]);
  });

  test('a duration is no clock for a date that has its own', async () =>
    expect((await readInput(`date,lap,id,lat,lon\n${iso(START)},01:30,a,1,2`)).reports[0].time).toBe(START));

  test('each cell may have its unit', async () => {
    const { reports, notices } = await read((point) => ({
      ...basic(point),
      height: '100 ft',
      speed: '43.2 km/h',
      course: '70°',
    }));
    expect([reports[0], notices]).toMatchObject([{ altitude: 30.48, speed: expect.closeTo(12), course: 70 }, []]);
  });

  test('names may run together', async () => {
    const cells = ({ target, time, lat, lon }) => ({
      BUSID: `b${target}`,
      GPSLAT: lat,
      GPSLON: lon,
      BUSDIR: 70,
      TMSTMP: time * 1000,
    });
    expect((await read(cells, traffic({ targets: 5, count: 1 }))).reports[4]).toMatchObject({
      id: 'b4',
      time: START,
      course: 70,
    });
  });

  test('tracks without times may follow each other', async () => {
    const points = traffic({ targets: 3, every: 1 }).sort((a, b) => a.target - b.target);
    expect(
      ids(await read(({ target, seconds, lat, lon }) => ({ lap: seconds >> 3, leg: target, lat, lon }), points)),
    ).toEqual(['0', '1', '2']);
  });

  test('a PLT track has its columns by convention', async () => {
    const preamble =
      'OziExplorer Track Point File Version 2.1\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,a,0,0,2,1\n2';
    const { reports } = await readInput(`${preamble}\n47.5,8.5,0,1000,45244.5,,\n47.5,8.5,0,-777,45244.75,,\n`);
    const place = { id: 'track', lat: 47.5, lon: 8.5 };
    expect(reports).toEqual([
      { ...place, time: 1_699_963_200, altitude: 304.8 },
      { ...place, time: 1_699_984_800 },
    ]);
  });
});

describe("a logger's table", () => {
  const timed = (points = traffic()) => points.map(({ time }) => ({ time }));
  const bare = (cellsOf) => readInput(traffic().map(cellsOf).join('\n'));

  test('may have an unnamed date and clock, both packed', async () => {
    const { reports } = await bare(({ time, lat, lon }) => [
      lat,
      lon + 100,
      ...iso(time).replace(/[-:]/g, '').split('T'),
    ]);
    expect(reports).toMatchObject(timed());
  });

  test('needs no header where hemisphere letters follow its coordinates', async () => {
    const packed = (degrees) => (Math.trunc(degrees) * 100 + (degrees % 1) * 60).toFixed(5);
    const { reports } = await bare(({ time, lat, lon }) => [iso(time), 'A', packed(lat), 'N', packed(lon), 'E']);
    expect(reports).toMatchObject(placed());
  });

  test('may have both coordinates under any name, beside names that start with digits', async () => {
    const result = await read(({ time, lat, lon }) => ({
      time,
      '1RX': 5,
      '3D fix': 1,
      Sensor: `${lat.toFixed(6)} ${lon.toFixed(6)}`,
    }));
    expect(result).toMatchObject({ reports: placed(), table: { inDoubt: true } });
  });

  test.each(['timestamp', 'time_usec'])('of an autopilot counts %s in microseconds, and millimetres', async (name) => {
    const e7 = (degrees) => Math.round(degrees * 1e7);
    const cells = ({ seconds, lat, lon }) => ({ [name]: 1.2e9 + seconds * 1e6, lat: e7(lat), lon: e7(lon), alt: 8500 });
    const { reports, dated } = await read(cells, traffic({ every: 1 }));
    expect([dated, reports[2].time, reports[2].altitude]).toEqual([false, 1202, 8.5]);
  });

  test('of a boat has its altitude in metres, although its speed is in knots', async () => {
    const { reports } = await read(({ time, lat, lon, speed }) => ({
      time,
      boat_id: 1,
      lat,
      lon,
      sog: speed / KNOT,
      alt: 3,
    }));
    expect(reports[0].altitude).toBe(3);
  });

  test('may mark its names and units, as FlySight does', async () => {
    const head = '$FLYS,1\n$COL,GNSS,time,lat,lon,hMSL,velD\n$UNIT,GNSS,,deg,deg,ft,m/s\n$DATA\n';
    expect(await readInput(`${head}$GNSS,${iso(START)}Z,47.5,8.5,1000,3\n`)).toMatchObject({
      reports: [{ time: START, lat: 47.5, lon: 8.5, altitude: 304.8 }],
      skipped: 0,
      table: { inDoubt: false },
    });
  });
});

test('any names over any cells give reports or an InputError', async () => {
  const name = fc.constantFrom(
    ...'lat,lon,x,y,time,date,id,name,speed,alt,course,vs,tz,position,lat_e7,a.id,,constructor'.split(','),
  );
  const cell = fc.constantFrom(
    ...'0,-1,7,47.123,108.456,1e308,471234567,1700000000,231114,12:30,1/2/2024,+01:00,3 kt,N,,NaN'.split(','),
  );
  const tables = fc.tuple(
    fc.array(name, { maxLength: 8 }),
    fc.array(fc.array(cell, { minLength: 6, maxLength: 6 }), { maxLength: 12 }),
  );
  const property = fc.asyncProperty(tables, fc.boolean(), async ([names, rows], isPlaced) => {
    const header = [...(isPlaced ? ['lat', 'lon'] : []), ...names].slice(0, 6);
    const result = await readInput([header, ...rows].join('\n'), { format: 'csv' }).catch((error) => error);
    expect(result instanceof InputError || Array.isArray(result.reports)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
