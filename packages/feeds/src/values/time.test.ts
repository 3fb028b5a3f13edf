import { expect, test } from 'vitest';
import { epochSeconds } from '../testing/read.ts';
import { parseTimestamp } from './time.ts';

const TIME = epochSeconds('2024-02-29T00:05:06Z');

test.each([
  '2024-02-29T00:05:06Z',
  '2024-02-29 00:05:06.000',
  '2024/2/29 0:05:06',
  '2024-02-29 05:35:06+05:30',
  '2024-02-28 19:05:06-05',
  '2024-02-29 01:05:06 CET',
  '20240229T000506Z',
  '29.02.24, 00:05:06',
  '29/02/2024 12:05:06 a.m.',
  '29-FEB-24 00.05.06',
  'February 29th, 2024 at 12:05:06 AM',
  'Thu, 29 Feb 2024 00:05:06 GMT',
  'Thu Feb 29 2024 01:05:06 GMT+0100 (Central European Standard Time)',
  `${TIME}`,
  `${TIME}000`,
  TIME * 1e6,
  BigInt(TIME) * 10n ** 9n,
  new Date(TIME * 1000),
])('%s', (cell) => expect(parseTimestamp(cell, 'dmy')).toBeCloseTo(TIME, 3));

test.each(['', 'NA', null, '2023-02-29', '2024-13-01', '2024-01-01 25:00', '2024-01-01 10:00 IST', '1 Foo 2024'])(
  '%j is no time',
  (cell) => expect(parseTimestamp(cell, 'dmy')).toBeNaN(),
);
