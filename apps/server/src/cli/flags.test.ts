import { expect, test } from 'vitest';
import {
  parseHostName,
  parseIntegerIn,
  parseIsoTime,
  parseLonLat,
  parsePositive,
  parseSizeUpTo,
  parseWebUrl,
} from './flags.ts';

const NOON = Date.UTC(2024, 4, 1, 12) / 1000;

test.each([
  [parseIsoTime, '2024-05-01T12:00:00.25Z', NOON + 0.25],
  [parseIsoTime, '2024-05-01 12:00', NOON],
  [parseIsoTime, '2024-05-01T14:00:00+0200', NOON],
  [parseIsoTime, '2024-05-01', NOON - 12 * 3600],
  [parseLonLat, '-74.03, 40.68', { lon: -74.03, lat: 40.68 }],
  [parseSizeUpTo(100), '84x42', { w: 84, h: 42 }],
  [parsePositive, '.25', 0.25],
  [parseHostName, '[::1]', '::1'],
])('%o reads %s', (parse, text, value) => expect(parse(text)).toEqual(value));

test.each([
  [parseIsoTime, ['', '1', 'May 1', '2024-02-30', '2024-13-01', '2024-05-01T25:00']],
  [parseLonLat, ['', '5', '5,', '5,91', '1,2,3']],
  [parseSizeUpTo(100), ['84', '0x5', '101x5', '1x2x3']],
  [parsePositive, ['', '0', '-1', '1e999', '0x10', '4fps']],
  [parseIntegerIn(0, 10), ['', '1.5', '11']],
  [parseWebUrl, ['dark', 'javascript:alert(1)']],
  [parseHostName, ['', 'http://localhost']],
])('%o refuses what it cannot read', (parse, texts) => {
  for (const text of texts) expect(() => parse(text), text).toThrow('Expected');
});
