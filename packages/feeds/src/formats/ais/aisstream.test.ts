import { KNOT } from '@datablock/core';
import { expect, test } from 'vitest';
import { aisstreamMessage } from '../../testing/encoders.ts';
import { epochSeconds, readInput } from '../../testing/read.ts';

test('static data gives no position, and names the fixes that follow', async () => {
  const messages = [
    aisstreamMessage('ShipStaticData', { Name: 'AURORA@@@', CallSign: 'LAXY ', Type: 71, Destination: 'OSLO' }),
    aisstreamMessage('StaticDataReport', {
      ReportA: { Valid: true, Name: 'AURORA' },
      ReportB: { Valid: false, ShipType: 30 },
    }),
    aisstreamMessage('BaseStationReport', { Latitude: 5, Longitude: 5 }),
    aisstreamMessage('PositionReport', {
      Latitude: 60,
      Longitude: 5,
      Sog: 12,
      Cog: 360,
      TrueHeading: 511,
      NavigationalStatus: 0,
    }),
  ];
  const time = expect.closeTo(epochSeconds('2023-05-10T11:46:52.51Z'));
  const known = {
    id: '002579999',
    time,
    kind: 'vessel',
    name: 'AURORA',
    registration: 'LAXY',
    type: 'cargo',
    destination: 'OSLO',
  };
  expect((await readInput(messages.join('\n'))).reports).toEqual([
    known,
    { ...known, lat: 60, lon: 5, speed: 12 * KNOT, status: 'under way' },
  ]);
});
