import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { siriActivity, siriDelivery } from '../testing/encoders.ts';
import { bytesOf, epochSeconds, readInput } from '../testing/read.ts';

const BUS = {
  ...{ id: 'B7', time: epochSeconds('2024-03-25T11:00:00Z'), lat: 53, lon: -1.5, kind: 'vehicle', name: 'B7' },
  ...{ type: '9', destination: 'Quay & Pier', speed: 8, course: 120 },
};
const XML = siriDelivery(
  siriActivity({
    more: `<PublishedLineName>9</PublishedLineName><DestinationName>Quay &amp; Pier</DestinationName>
    <MonitoredCall><VehicleLocationAtStop><Longitude>2</Longitude><Latitude>3</Latitude></VehicleLocationAtStop></MonitoredCall>
    <Bearing>120</Bearing><Velocity>8</Velocity>`,
  }),
);
const JOURNEY = {
  MonitoredCall: { VehicleLocationAtStop: { Longitude: 2, Latitude: 3 } },
  ...{ PublishedLineName: ['9'], DestinationName: [{ value: 'Quay & Pier', lang: 'en' }], VehicleRef: { value: 'B7' } },
  ...{ VehicleLocation: { Longitude: -1.5, Latitude: '53' }, Bearing: 120, Velocity: 8 },
};
const jsonOf = (journey) => {
  const VehicleActivity = [{ MonitoredVehicleJourney: journey, RecordedAtTime: '2024-03-25T11:00:00.000Z' }];
  return JSON.stringify({ Siri: { ServiceDelivery: { VehicleMonitoringDelivery: [{ VehicleActivity }] } } });
};

test.each([
  ['XML', XML],
  ['XML with prefixes', XML.replace(/<(\/?)(?=[A-Z])/g, '<$1ns5:')],
  ['a zip archive', zipSync({ 'siri.xml': bytesOf(XML) })],
  ['JSON', jsonOf(JOURNEY)],
])("%s gives the vehicle's position, not its stop's", async (_, content) => {
  const { format, reports, notices } = await readInput(content);
  expect([format, reports, notices]).toEqual(['siri-vm', [BUS], []]);
});

test("two operators' vehicles of one number stay apart, and a live id never depends on their order", async () => {
  const content = siriDelivery(siriActivity({ operator: 'A' }), siriActivity({ operator: 'B' }));
  const ids = async (options?) => (await readInput(content, options)).reports.map(({ id }) => id);
  expect([await ids(), await ids({ now: () => 1 })]).toEqual([
    ['B7', 'B:B7'],
    ['A:B7', 'B:B7'],
  ]);
});

test("New York's bearings count from east, and the unit of speed may be given", async () => {
  const { reports } = await readInput(jsonOf({ ...JOURNEY, OperatorRef: 'MTA NYCT', Velocity: 36 }), {
    units: { speed: 'km/h' },
  });
  expect(reports).toMatchObject([{ course: 330, speed: 10 }]);
});

test('another SIRI service is refused by name', async () => {
  await expect(
    readInput('<Siri><ServiceDelivery><EstimatedTimetableDelivery/></ServiceDelivery></Siri>'),
  ).rejects.toThrow('ask its publisher for Vehicle Monitoring');
});
