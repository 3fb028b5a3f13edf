import { expect, test } from 'vitest';
import { parseUtc, whyOutside } from './time-text.ts';

const at = (iso) => Date.parse(iso) / 1000;
const range = { start: at('2024-05-06T22:00:00.600Z'), end: at('2024-05-07T02:00Z') };
const context = { near: at('2024-05-06T23:00Z'), range };

test.each([
  ['2024-05-06 22:30:15', '2024-05-06T22:30:15Z'],
  [' 2024-05-06t22:30:15.5z ', '2024-05-06T22:30:15.500Z'],
  ['2024-05-07', '2024-05-07T00:00Z'],
  ['22:30 UTC', '2024-05-06T22:30Z'],
  ['1:30', '2024-05-07T01:30Z'],
  ['12:00', '2024-05-06T12:00Z'],
])('reads %s', (text, iso) => expect(parseUtc(text, context)).toBe(at(iso)));

test.each(['', 'Z', 'noon', '12', '24:00', '12:60', '12:00:60', '2024-02-30', '2024-13-01', '12:00+02:00'])(
  'refuses "%s"',
  (text) => expect(parseUtc(text, context)).toBeUndefined(),
);

test('a time of day means nothing without a day', () => expect(parseUtc('12:00')).toBeUndefined());

test('the start, as it is shown, is within the traffic', () => {
  expect(whyOutside(at('2024-05-06T22:00Z'), range)).toBeUndefined();
  expect(whyOutside(at('2024-05-06T21:59Z'), range)).toBe(
    '2024-05-06 21:59:00 is before the traffic, which runs from 2024-05-06 22:00:00 to 2024-05-07 02:00:00 UTC.',
  );
});
