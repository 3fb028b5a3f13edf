import { expect, test } from 'vitest';
import { readInput } from '../testing/read.ts';

const NOW = 1_700_000_000;
const PLACE = { hex: '4CA7B2', flight: 'EIN12   ', lat: 53.4, lon: -6.2, track: 0, squawk: '0421', seen_pos: 2.5 };
const NEW = { ...PLACE, alt_baro: 10_000, gs: 360, baro_rate: -600, seen: 0.1, type: 'adsb_icao' };
const OLD = { ...PLACE, altitude: 10_000, speed: 360, vert_rate: -600 };
const EXPECTED = {
  ...{ id: '4ca7b2', time: NOW - 2.5, lat: 53.4, lon: -6.2, kind: 'aircraft', name: 'EIN12', squawk: '0421' },
  ...{ altitude: 3048, speed: expect.closeTo(185.2), verticalRate: expect.closeTo(-3.048), course: 0, onGround: false },
  snapshot: true,
};
const snapshot = (...aircraft) => JSON.stringify({ now: NOW, aircraft });

test.each([
  ['aircraft.json', snapshot(NEW)],
  ['an indented one', JSON.stringify({ aircraft: [NEW], now: NOW }, null, 2)],
  ['numbers as text', snapshot({ ...NEW, lat: '53.4', alt_baro: '10000' })],
  ['an older one', snapshot(OLD)],
  ['the v2 envelope', JSON.stringify({ ac: [NEW], msg: 'No error', now: NOW * 1000 })],
  ['an object a line', `${JSON.stringify({ ...NEW, now: NOW })}\n`],
])('%s', async (_, text) => {
  const { reports, format, clock, skipped } = await readInput(text);
  expect({ reports, format, clock, skipped }).toEqual({
    reports: [EXPECTED],
    format: 'readsb',
    clock: NOW,
    skipped: 0,
  });
});

test('the oldest form is timed by its arrival, and its 0, 0 is no position', async () => {
  const list = [
    { ...OLD, validposition: 1 },
    { hex: 'abcdef', lat: 0, lon: 0, validposition: 0, seen: 1 },
  ];
  const { reports } = await readInput(JSON.stringify(list), { now: () => NOW });
  expect(reports).toEqual([EXPECTED, { id: 'abcdef', time: NOW - 1, kind: 'aircraft', snapshot: true }]);
});

test.each([snapshot(), '{"ac":null,"now":1700000000000}'])('an empty sky is no error: %s', async (text) => {
  expect(await readInput(text)).toMatchObject({ format: 'readsb', reports: [], skipped: 0 });
});

test('"ground" is no altitude, a last position is no fix, and ~ stays in the id', async () => {
  const { reports } = await readInput(
    snapshot({ hex: '~123456', alt_baro: 'ground', lastPosition: { lat: 1, lon: 2 } }),
  );
  expect(reports).toEqual([{ id: '~123456', time: NOW, kind: 'aircraft', onGround: true, snapshot: true }]);
});

test('a broken line is skipped alone', async () => {
  const line = JSON.stringify({ ...NEW, now: NOW });
  const lines = [line.slice(20), line, line.slice(0, 12), line, '{"hex":', line, '{"now":1}', line];
  const { reports, skips } = await readInput(lines.join('\n'));
  expect(reports).toHaveLength(4);
  expect(skips).toEqual([
    'line 1: not a JSON object',
    'line 3: broken or unfinished JSON',
    'line 5: broken or unfinished JSON',
    'line 7: no id',
  ]);
});

test.each([
  [{ type: 'adsb_icao_nt', t: 'TWR', alt_baro: 'ground' }, 'C3'],
  [{ type: 'adsb_icao_nt', alt_baro: 'ground', category: 'C0' }, 'C2'],
  [{ type: 'adsb_icao_nt', alt_baro: 'ground', category: 'B1' }, 'B1'],
  [{ type: 'adsb_icao_nt', alt_baro: 3000 }, undefined],
  [{ type: 'adsb_icao', alt_baro: 'ground' }, undefined],
])('%j has the category %s', async (entry, category) => {
  expect((await readInput(snapshot({ ...PLACE, ...entry }))).reports[0].category).toBe(category);
});
