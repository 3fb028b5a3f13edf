import { FOOT, FOOT_PER_MINUTE, KNOT } from '@datablock/core';
import { describe, expect, test } from 'vitest';
import { vatsimData } from '../testing/encoders.ts';
import { epochSeconds, readInput } from '../testing/read.ts';
import { collection, feature } from '../testing/samples.ts';

const ISO = '2024-03-25T12:00:00Z';
const T = epochSeconds(ISO);
const read = (value, options?) =>
  readInput(typeof value === 'string' ? value : JSON.stringify(value, null, 1), options);
const fixes = ({ reports }) => reports.map(({ time, lat, lon }) => [time - T, lat, lon]);
const ids = ({ reports }) => reports.map(({ id }) => id);

describe('Virtual Radar Server', () => {
  const AIRCRAFT = { Id: 1, Icao: 'ABC123', Lat: 47, Long: 15, PosTime: T * 1000, Alt: 1000, Spd: 100, Trak: 20 };

  test('an aircraft has its units, and the time of its position', async () => {
    const more = { Call: 'TST1', Sqk: '0421', Vsi: -640, Gnd: false, From: 'LOWG Graz, Austria', Type: 'A320' };
    const { reports, clock } = await read({ acList: [{ ...AIRCRAFT, ...more }], stm: (T + 9) * 1000 });
    expect([clock, ...reports]).toEqual([
      T + 9,
      {
        ...{ id: 'abc123', time: T, lat: 47, lon: 15, kind: 'aircraft', name: 'TST1', squawk: '0421', type: 'A320' },
        ...{ origin: 'LOWG', altitude: 1000 * FOOT, speed: 100 * KNOT, course: 20, onGround: false },
        verticalRate: -640 * FOOT_PER_MINUTE,
      },
    ]);
  });

  test('a heading is no course, and an airspeed no ground speed', async () => {
    const [{ heading, course, speed }] = (await read({ acList: [{ ...AIRCRAFT, TrkH: true, SpdTyp: 2 }] })).reports;
    expect([heading, course, speed]).toEqual([20, undefined, undefined]);
  });

  test('a stream may send one coordinate alone, and an archive only a trail', async () => {
    const trail = { Icao: 'ABC124', TT: 'a', Cos: [1, 2, T * 1000, 900, 3, 4, (T + 1) * 1000, 900] };
    const stream = [[AIRCRAFT], [{ Icao: 'ABC123', Long: 16 }, trail]].map((acList) => JSON.stringify({ acList }));
    expect(fixes(await read(stream.join(''), { now: () => T + 2 }))).toEqual([
      [0, 47, 15],
      [2, 47, 16],
      [1, 3, 4],
    ]);
  });

  test('a user who names columns gets the list read as a table', async () => {
    expect((await read({ acList: [AIRCRAFT] }, { columns: { id: 'Icao' } })).format).toBe('json');
  });
});

test('VATSIM gives each flight by its callsign, and nothing about its pilot', async () => {
  const plan = { aircraft_short: 'B738', departure: 'EDDF', arrival: 'LEPA', revision_id: 1, remarks: 'Pat Example' };
  const { reports } = await read(vatsimData(ISO, { flight_plan: plan }, { callsign: 'TST13', groundspeed: 12 }));
  expect(reports).toEqual([
    {
      ...{ id: 'TST12', name: 'TST12', time: T, lat: 50, lon: 8, kind: 'aircraft', simulated: true, onGround: false },
      ...{ type: 'B738', origin: 'EDDF', destination: 'LEPA', squawk: '1000', heading: 70 },
      ...{ altitude: 10_000 * FOOT, speed: 250 * KNOT },
    },
    expect.objectContaining({ id: 'TST13', onGround: true }),
  ]);
});

test("OpenSky's track is metric, with the time first and the latitude before the longitude", async () => {
  const path = [
    [T, 50, 8, 304, 70, false],
    [T + 9, null, null, 0, null, true],
  ];
  const { reports, format } = await read({ icao24: 'abc123', callsign: 'TST1    ', startTime: T, path });
  expect([format, reports[0], reports[1].lat]).toEqual([
    'opensky',
    {
      id: 'abc123',
      name: 'TST1',
      kind: 'aircraft',
      time: T,
      lat: 50,
      lon: 8,
      altitude: 304,
      course: 70,
      snapshot: true,
      onGround: false,
    },
    undefined,
  ]);
});

describe('Traccar', () => {
  // The server got all of these at once, and the device is too slow for its movement to show the unit of speed.
  const positions = [0, 1, 2, 3].map((i) => ({
    ...{ id: 901 + i, deviceId: 7, protocol: 'osmand', serverTime: '2024-03-25 13:00:00' },
    ...{ deviceTime: `2024-03-25 12:0${i}:05`, fixTime: `2024-03-25 12:0${i}:00`, valid: i < 3 },
    ...{ latitude: 50, longitude: 8, altitude: 120, speed: 2, course: 90, address: 'Quay 1', accuracy: 5 },
  }));
  test.each([
    ['JSON', positions.map((position) => ({ ...position, attributes: { batteryLevel: 80, motion: true } }))],
    ['CSV', [Object.keys(positions[0]), ...positions.map(Object.values)].join('\n')],
  ])("its %s has each device's valid fixes, in knots", async (_, content) => {
    const fix = (i) => ({ id: '7', time: T + 60 * i, speed: 2 * KNOT, altitude: 120, course: 90 });
    expect((await read(content)).reports).toMatchObject([0, 1, 2].map(fix));
  });

  test("a list of each device's last position has the devices as targets", async () => {
    expect(ids(await read([0, 1].map((i) => ({ ...positions[i], deviceId: 7 + 5 * i }))))).toEqual(['7', '12']);
  });
});

describe("deck.gl's trips", () => {
  const [a, b] = [
    [8, 50],
    [9, 51],
  ];
  test.each([
    [{ vendor: 0, path: [a, b], timestamps: [T, T + 5] }],
    [
      {
        waypoints: [
          { coordinates: a, timestamp: T * 1000 },
          { coordinates: b, timestamp: (T + 5) * 1000 },
        ],
      },
    ],
    [
      {
        segments: [
          [...a, T],
          [...b, T + 5],
        ],
      },
    ],
  ])('each is a target: %j', async (trip) => {
    for (const result of [await read([trip, trip]), await read({ trips: [trip, trip] })]) {
      expect(fixes(result).slice(2)).toEqual([
        [0, 50, 8],
        [5, 51, 9],
      ]);
      expect([result.format, result.dated, new Set(ids(result)).size]).toEqual(['trips', true, 2]);
    }
  });

  test('a missing first coordinate costs only its own point', async () => {
    const result = await read([
      {
        path: [
          [null, 50],
          ['9', '51'],
        ],
        timestamps: [T, T + 5],
      },
    ]);
    expect([fixes(result), result.skips]).toEqual([[[5, 51, 9]], ['line 2: no longitude']]);
  });

  test('small times have no date', async () => {
    expect(await read([{ id: 7, path: [a, b], timestamps: [0, 1.5] }])).toMatchObject({
      dated: false,
      reports: [{ id: '7', time: 0 }, { time: 1.5 }],
    });
  });
});

describe('OwnTracks', () => {
  const LOCATION = { _type: 'location', tst: T, lat: 51, lon: 9, tid: 'AA', vel: 36, cog: -1, alt: 40 };
  const WAYPOINT = { _type: 'waypoint', tst: T, lat: 1, lon: 2, desc: 'Home' };
  const log = (prefix) => [WAYPOINT, LOCATION].map((message) => `${prefix}${JSON.stringify(message)}\n`).join('');
  test.each([
    ['AA', log(`${ISO}\t*                 \t`)],
    ['AA', log('')],
    ['ann/phone', log('owntracks/ann/phone ')],
    ['ann/phone', { count: 1, data: [{ ...LOCATION, username: 'ann', device: 'phone' }] }],
    ['AA', { ann: { phone: [WAYPOINT, LOCATION] } }],
    ['ann/phone 2', [{ ...LOCATION, topic: 'owntracks/ann/phone 2' }]],
  ])('only a location is a fix, of %s in %j', async (id, content) => {
    expect((await read(content)).reports).toEqual([
      { id, name: 'AA', time: T, lat: 51, lon: 9, speed: 10, altitude: 40 },
    ]);
  });
});

describe("Google's exports", () => {
  const END = '2024-03-25T13:10:00.000+01:00';
  const span = { startTime: ISO, endTime: END };
  const [a, b] = [
    { latitudeE7: 485e6, longitudeE7: 2 ** 32 - 15e6 },
    { latitudeE7: 49e7, longitudeE7: 2e7 },
  ];
  const duration = { startTimestampMs: `${T}000`, endTimestamp: END };
  const edit = (latE7, lngE7, timestamp) => ({
    rawSignal: { signal: { position: { point: { latE7, lngE7 }, timestamp } } },
  });
  test.each([
    [
      {
        locations: [
          { timestampMs: `${T}000`, ...a },
          { ...b, timestamp: END },
        ],
      },
    ],
    [{ timelineObjects: [{ activitySegment: { startLocation: a, endLocation: b, duration } }] }],
    [
      {
        timelineObjects: [{ activitySegment: { startLocation: {}, waypointPath: { waypoints: [a, a, b] }, duration } }],
      },
    ],
    [{ timelineEdits: [edit(485e6, -15e6, ISO), edit(49e7, 2e7, END)] }],
    [{ semanticSegments: [{ ...span, activity: { start: { latLng: '48.5°, -1.5°' }, end: { latLng: '49°, 2°' } } }] }],
    [
      {
        semanticSegments: [{ ...span, timelinePath: [{ point: '48.5°, -1.5°', time: ISO }] }],
        rawSignals: [{ wifiScan: {} }, { position: { LatLng: '49°, 2°', timestamp: END } }],
        userLocationProfile: { frequentPlaces: [{ placeLocation: '1°, 2°' }] },
      },
    ],
    [
      [
        {
          ...span,
          timelinePath: [
            ['48.5,-1.5', '0'],
            ['49,2', '10'],
          ].map(([place, minutes]) => ({ point: `geo:${place}`, durationMinutesOffsetFromStartTime: minutes })),
        },
      ],
    ],
  ])('%j is one journey', async (content) => {
    const result = await read(content);
    expect([result.format, result.skipped, ids(result)]).toEqual(['google', 0, ['track', 'track']]);
    expect(fixes(result)).toEqual([
      [0, 48.5, -1.5],
      [600, 49, 2],
    ]);
  });

  test('a visit stays in its place from its start to its end', async () => {
    const content = [{ ...span, visit: { topCandidate: { placeLocation: 'geo:49,2' } } }];
    expect(fixes(await read(content))).toEqual([
      [0, 49, 2],
      [600, 49, 2],
    ]);
  });

  test("a visit that has the phone's own fixes is not moved to its address", async () => {
    const simplifiedRawPath = { points: [{ latE7: 49e7, lngE7: 2e7, timestamp: ISO }] };
    const placeVisit = { location: a, simplifiedRawPath, duration };
    expect(fixes(await read({ timelineObjects: [{ placeVisit }] }))).toEqual([[0, 49, 2]]);
  });

  test('each phone is a target', async () => {
    const locations = [1, 2, 1].map((deviceTag) => ({ ...b, timestamp: ISO, deviceTag }));
    expect(ids(await read({ locations }))).toEqual(['track', 'track (2)', 'track']);
  });
});

test("a GeoJSON feature's own members count as its properties", async () => {
  const ships = [1, 2].map((n) => ({ mmsi: 230_000_000 + n, ...feature('Point', [20, 59 + n], { time: ISO }) }));
  expect(ids(await read(collection(...ships)))).toEqual(['230000001', '230000002']);
});

test('GeoJSON features may be in any envelope', async () => {
  const phone = feature('Point', [20, 59], { timestamp: ISO });
  expect(fixes(await read({ result: { locations: [phone] } }))).toEqual([[0, 59, 20]]);
});

test('a moving point of OGC Moving Features is a track', async () => {
  const temporalGeometry = { type: 'MovingPoint', coordinates: [[20, 59]], datetimes: [ISO] };
  const { reports } = await read({ type: 'Feature', id: 'storm', temporalGeometry });
  expect(reports).toEqual([{ id: 'storm', time: T, lat: 59, lon: 20 }]);
});

test.each([
  ['attributes', (id) => `<vehicle id="${id}" lat="59" lon="2${id}" time="${ISO}"/>`],
  [
    'children',
    (id) => `<bus><vid>${id}</vid><g:lat>59</g:lat><g:lon>2${id}</g:lon><tmstmp>20240325 12:00</tmstmp></bus>`,
  ],
  ['a group', (id) => `<bus><position lat="59" lon="2${id}"/><id>${id}</id><time>${ISO}</time></bus>`],
  ["a vehicle's points", (id) => `<bus id="${id}"><position lat="59" lon="2${id}" time="${ISO}"/></bus>`],
])('any XML is a table, with its values in %s', async (_, element) => {
  expect(await read(`<body by="us"><note>Hello</note>${element(1)}${element(2)}</body>`)).toMatchObject({
    format: 'xml',
    reports: [1, 2].map((id) => ({ id: `${id}`, time: T, lat: 59, lon: 20 + id })),
  });
});

test('a format with fixed units says that it does not use others', async () => {
  const { notices } = await read(vatsimData(T, {}), { units: { speed: 'km/h' } });
  expect(notices).toContainEqual(expect.stringContaining('vatsim has fixed units'));
});
