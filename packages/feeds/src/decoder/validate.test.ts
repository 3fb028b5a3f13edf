import { KNOT, REPORT_FIELDS } from '@datablock/core';
import { expect, test } from 'vitest';
import { EMERGENCIES } from '../formats/radio/aviation.ts';
import { readInput } from '../testing/read.ts';
import { validate } from './validate.ts';

const BASE = { id: 'a', time: 1.7e9 };

test("AIS's codes for not available read as unknown", () => {
  const unknown = { lat: 91, lon: 181, heading: 511, course: 360, speed: 102.3 * KNOT, name: 'N/A' };
  expect(validate({ ...BASE, kind: 'vessel', ...unknown })).toStrictEqual({ ...BASE, kind: 'vessel' });
});

test('zero is a value, and an aircraft on 360 flies north', () => {
  const zeros = { ...BASE, lat: 0, lon: 1, heading: 0, speed: 0, altitude: 0, onGround: false };
  expect(validate({ ...zeros, kind: 'aircraft', course: 360 })).toStrictEqual({
    ...zeros,
    kind: 'aircraft',
    course: 0,
  });
});

test('0, 0 is no fix, and the rest of its report is kept', () => {
  const draft = { ...BASE, lat: 0, lon: -0, speed: 0, course: 0, altitude: 0, name: 'Bus 7' };
  expect(validate(draft)).toStrictEqual({ ...BASE, name: 'Bus 7' });
  expect(validate({ ...BASE, lat: 1, lon: 0 })).toStrictEqual({ ...BASE, lat: 1, lon: 0 });
});

test('impossible values are left out, and the rest is kept', () => {
  const draft = {
    ...BASE,
    speed: -3,
    altitude: -Infinity,
    verticalRate: NaN,
    squawk: '7800',
    category: 'A0',
    course: -90,
  };
  expect(validate(draft)).toStrictEqual({ ...BASE, course: 270 });
});

test('every emergency that a radio decoder can give is kept, and no other', () => {
  for (const emergency of EMERGENCIES) expect(validate({ ...BASE, emergency })).toStrictEqual({ ...BASE, emergency });
  expect(validate({ ...BASE, emergency: 'panic' })).toStrictEqual(BASE);
});

test('what is no field of a report is left out, and so is a false `simulated`', () => {
  expect(validate({ ...BASE, colour: 'red', constructor: 1, simulated: false })).toStrictEqual(BASE);
});

test('every field in the table passes validation', () => {
  const codes = { kind: 'vehicle', category: 'A3', squawk: '1200', emergency: 'nordo' };
  const values = { number: 12, angle: 34, text: 'some text', flag: true };
  const draft = Object.fromEntries(
    Object.entries(REPORT_FIELDS).map(([field, { type }]) => [field, codes[field] ?? values[type]]),
  );
  expect(validate(draft)).toStrictEqual(draft);
});

test('text is one short line', () => {
  const report = validate({ ...BASE, name: ' a\n\x1b[2Jb ', type: '🚌'.repeat(500), squawk: '21' });
  expect(report).toMatchObject({ name: 'a [2Jb', type: '🚌'.repeat(64), squawk: '0021' });
});

test.each([
  [{ id: ' ' }, 'no id'],
  [{ id: 'x'.repeat(999) }, 'the id is longer than 128 characters'],
  [{ time: NaN }, 'no time'],
  [{ time: 1e10 }, 'the time is not between 1900 and 2200'],
  [{ lat: 91, lon: 0 }, 'latitude 91 is not between -90 and 90'],
  [{ lat: 1 }, 'no longitude'],
])('a report is rejected with its cause (%#)', (change, cause) => {
  expect(validate({ ...BASE, ...change })).toBe(cause);
});

test.each([
  'id,time,lat,lon\nbus,1700000000,0,0\nbus,1700000010,50,10\n',
  '{"now":1700000000,"aircraft":[{"hex":"abc123","lat":0,"lon":0},{"hex":"abc124","lat":50,"lon":10}]}',
  `<gpx><trk><trkseg><trkpt lat="0" lon="0"/><trkpt lat="50" lon="10"/></trkseg></trk></gpx>`,
])('0, 0 is left out of %s, with a notice', async (content) => {
  const { reports, notices } = await readInput(content);
  expect(reports.map(({ lat }) => lat)).toEqual([undefined, 50]);
  expect(notices).toContainEqual(expect.stringContaining('0, 0'));
});
