import { expect, test } from 'vitest';
import { gtfsFeed, gtfsVehicle, join } from '../testing/encoders.ts';
import { readInput } from '../testing/read.ts';

const T = 1_700_000_000;

test("what is absent is not 0, and the time is the vehicle's or else the feed's", async () => {
  const { reports, clock } = await readInput(
    gtfsFeed(T, gtfsVehicle(), gtfsVehicle({ id: 'b', bearing: 0, time: (T - 9) * 1000 })),
  );
  const bus = { kind: 'vehicle', type: 'Red', lat: 42.5, lon: -71, snapshot: true };
  expect(clock).toBe(T);
  expect(reports).toEqual([
    { ...bus, id: '1234', name: '1234', time: T },
    { ...bus, id: 'b', name: 'b', time: T - 9, course: 0 },
  ]);
});

test("the entity's id stands in for one that is missing or shared, within a snapshot", async () => {
  const vehicles = [
    gtfsVehicle(),
    gtfsVehicle({ entity: 'e2' }),
    gtfsVehicle({ entity: 'e3', id: '' }),
    gtfsVehicle({ id: 'z', lat: 0, lon: 0 }),
  ];
  const { reports } = await readInput(join(gtfsFeed(T, ...vehicles), gtfsFeed(T + 30, gtfsVehicle())));
  expect(reports.map(({ id }) => id)).toEqual(['1234', 'e2', 'e3', '1234']);
});

test('a snapshot that is cut off keeps its whole entities', async () => {
  const { reports, skips } = await readInput(gtfsFeed(T, gtfsVehicle(), gtfsVehicle({ id: 'b' })).subarray(0, -3));
  expect([reports.length, skips]).toEqual([1, ['the snapshot is damaged or cut off']]);
});

test('trip updates are rejected by name', async () => {
  await expect(readInput(gtfsFeed(T, { 1: 'e', 3: { 1: { 1: 'trip' } } }))).rejects.toThrow(
    'trip updates, with no vehicle positions',
  );
});

test('a speed is in metres a second, unless the user says that the agency sends another unit', async () => {
  const feed = gtfsFeed(T, { 1: 'e', 4: { 2: { 1: { float: 42 }, 2: { float: 7 }, 5: { float: 36 } } } });
  const speed = async (units) => (await readInput(feed, { units })).reports[0].speed;
  expect([await speed(undefined), await speed({ speed: 'km/h' })]).toEqual([36, 10]);
});

const camel = (key) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
test.each([(key) => key, camel, (key) => camel(`_${key}`)])(
  'JSON gives the same reports, in any case (%#)',
  async (spell) => {
    const position = { latitude: 42.5, longitude: -71, bearing: 90, speed: 10 };
    const vehicle = { trip: { route_id: '39' }, position, vehicle: { id: 'y1', label: '181', license_plate: 'AB1' } };
    const feed = {
      entity: [
        { id: 'e1', is_deleted: false, trip_update: null, vehicle },
        { id: 'e2', is_deleted: true, vehicle },
      ],
      header: { gtfs_realtime_version: '2.0', timestamp: '1700000000' },
    };
    const text = JSON.stringify({ response: feed }).replace(/(?<=")\w+(?=":)/g, spell);
    const { format, reports } = await readInput(text);
    expect([format, ...reports]).toEqual([
      'gtfs-rt',
      {
        id: 'y1',
        snapshot: true,
        time: 1.7e9,
        lat: 42.5,
        lon: -71,
        kind: 'vehicle',
        name: '181',
        registration: 'AB1',
        type: '39',
        speed: 10,
        course: 90,
      },
    ]);
  },
);

test('a vehicle without an id is known by the first of its label, plate and trip that no other has', async () => {
  const position = { latitude: 1, longitude: 2 };
  const vehicles = [
    { vehicle: { label: 'A', license_plate: 'P1' } },
    { vehicle: { label: 'B', license_plate: 'P2' } },
    { vehicle: { label: 'B' }, trip: { trip_id: 'T3' } },
    {},
  ];
  const entity = vehicles.map((vehicle, i) => ({ id: `e${i}`, vehicle: { ...vehicle, position } }));
  const header = { gtfs_realtime_version: '2.0', timestamp: T, incrementality: 'DIFFERENTIAL' };
  const { reports } = await readInput(JSON.stringify({ header, entity }));
  expect(reports.map(({ id }) => id)).toEqual(['A', 'P2', 'T3', 'e3']);
  expect(reports.filter(({ snapshot }) => snapshot)).toEqual([]);
});
