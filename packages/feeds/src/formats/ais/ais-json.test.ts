import { KNOT } from '@datablock/core';
import { expect, test } from 'vitest';
import { aisPosition, nmea } from '../../testing/encoders.ts';
import { epochSeconds, readInput } from '../../testing/read.ts';

const SENTENCE = aisPosition({ mmsi: 244_000_009, lat: 52, lon: 4 });
const FIX = { id: '244000009', time: epochSeconds('2024-03-25T12:00:00Z'), lat: 52, lon: 4, kind: 'vessel' };
const HEAD = { class: 'AIS', rxtime: '20240325120000', type: 1, mmsi: 244_000_009 };
const line = (fields) => `${JSON.stringify({ ...HEAD, ...fields })}\n`;

test.each([
  ['a brief message', line({ nmea: [SENTENCE] })],
  ['a decoded message', line({ lat: 52, lon: 4 })],
  ['a message with its numbers as text', line({ type: '1', lat: '52', lon: '4' })],
  ["gpsd's unscaled message", line({ scaled: false, lat: 52 * 600_000, lon: 4 * 600_000 })],
  ['a post', JSON.stringify({ protocol: 'jsonaiscatcher', msgs: [{ ...HEAD, nmea: [SENTENCE] }] }, null, 1)],
  ['a log with its own times', `2024-03-25 12:00:00,000 - ${line({ rxtime: undefined, nmea: [SENTENCE] })}`],
  ["AIS-catcher's text", `${SENTENCE} ( MSG: 1, REPEAT: 0, MMSI: 244000009, timestamp: 20240325120000)`],
  ['a sentence with one field too many', `${nmea(`${SENTENCE.slice(1, -3)},7`)},${FIX.time}`],
])('%s gives the fix', async (_, content) => {
  expect(await readInput(content)).toMatchObject({ reports: [FIX], skipped: 0 });
});

test('a type is that of the message and not of the ship, and a shore station is no vessel', async () => {
  const content =
    line({ type: 5, shipname: 'ANNA', callsign: 'PA12', shiptype: 70 }) +
    line({ type: 4, mmsi: 2_440_001, lat: 51, lon: 3 }) +
    line({ lat: 52, lon: 4, speed: 8.8, course: 231, heading: 511, status: 0 });
  const { reports } = await readInput(content);
  expect(reports.slice(1)).toEqual([
    { ...FIX, name: 'ANNA', registration: 'PA12', type: 'cargo', status: 'under way', speed: 8.8 * KNOT, course: 231 },
  ]);
});

test('ships.json gives each ship at its age, and leaves the station out', async () => {
  const ship = { mmsi: 244_000_009, lat: 52, lon: 4, cog: 10, speed: null, shipname: 'ANNA', last_signal: 30 };
  const content = JSON.stringify({
    count: 2,
    station: { lat: 1, lon: 2 },
    ships: [ship, { ...ship, mmsi: 992_440_001 }],
  });
  expect((await readInput(content, { now: () => FIX.time + 30 })).reports).toEqual([
    { ...FIX, name: 'ANNA', course: 10 },
  ]);
});
