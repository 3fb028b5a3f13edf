import { FOOT, FOOT_PER_MINUTE, KNOT } from '@datablock/core';
import { expect, test } from 'vitest';
import { uatMessage } from '../testing/encoders.ts';
import { readInput } from '../testing/read.ts';

const near = (value) => expect.closeTo(value, 3);
const read = (...lines) => readInput(lines.join('\n'));
const FIX = {
  ...{ id: 'abc123', time: 1_700_000_000.25, lat: 45, lon: -90, kind: 'aircraft', onGround: false },
  ...{
    altitude: near(5000 * FOOT),
    speed: near(50 * KNOT),
    course: near(126.87),
    verticalRate: near(-640 * FOOT_PER_MINUTE),
  },
  ...{ name: 'N12AB', squawk: '1200', category: 'A7', emergency: 'lifeguard' },
};

test('raw messages give a fix, whose callsign and squawk come in turn', async () => {
  const { reports, format, skipped } = await read(
    `+${'0'.repeat(864)};`,
    `${uatMessage({ text: 'N12AB' })}rssi=-9.1;t=1700000000.000;`,
    `${uatMessage({ text: '1200', isCallsign: false })}rs=2;t=1700000000.250;`,
  );
  expect([format, skipped, reports[1]]).toEqual(['uat', 0, FIX]);
});

test('JSON gives the same fix, also when the format is named', async () => {
  const line = JSON.stringify({
    ...{ address: 'abc123', address_qualifier: 'adsb_icao', airground_state: 'airborne', callsign: 'N12AB' },
    ...{ emergency: 'medical', emitter_category: 'A7', flightplan_id: '1200', ground_speed: 50, true_track: 126.87 },
    ...{ metadata: { received_at: FIX.time * 1000 }, position: { lat: 45, lon: -90 }, pressure_altitude: 5000 },
    ...{ geometric_altitude: 5200, vertical_velocity_geometric: -640 },
  });
  for (const format of [undefined, 'uat']) expect((await readInput(line, { format })).reports).toEqual([FIX]);
});

test('a vehicle on the ground in the south has its own address, and a second between untimed messages', async () => {
  const message = uatMessage({ qualifier: 4, lat: -22.5, lon: 45, ground: true });
  const fix = { id: '~abc123', lat: -22.5, lon: 45, onGround: true, speed: near(12 * KNOT), course: 90 };
  expect(await read(message, message)).toMatchObject({
    dated: false,
    reports: [
      { ...fix, time: 0 },
      { ...fix, time: 1 },
    ],
  });
});

test('a message that took every possible correction cannot start a track', async () => {
  const { reports, skipped } = await read(`${uatMessage()}rs=6;`, uatMessage(), `${uatMessage()}rs=6;`);
  expect([reports.length, skipped]).toEqual([2, 1]);
});
