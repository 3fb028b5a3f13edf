import { expect, test } from 'vitest';
import { hostName, integerBetween, isoTime, lonLat, positive, sizeUpTo, webUrl } from './flags.ts';

const NOON = Date.UTC(2024, 4, 1, 12) / 1000;

test.each([
  [isoTime, '2024-05-01T12:00:00.25Z', NOON + 0.25],
  [isoTime, '2024-05-01 12:00', NOON],
  [isoTime, '2024-05-01T14:00:00+0200', NOON],
  [isoTime, '2024-05-01', NOON - 12 * 3600],
  [lonLat, '-74.03, 40.68', { lon: -74.03, lat: 40.68 }],
  [sizeUpTo(100), '84x42', { w: 84, h: 42 }],
  [positive, '.25', 0.25],
  [hostName, '[::1]', '::1'],
])('%o reads %s', (parse, text, value) => expect(parse(text)).toEqual(value));

test.each([
  [isoTime, ['', '1', 'May 1', '2024-02-30', '2024-13-01', '2024-05-01T25:00']],
  [lonLat, ['', '5', '5,', '5,91', '1,2,3']],
  [sizeUpTo(100), ['84', '0x5', '101x5', '1x2x3']],
  [positive, ['', '0', '-1', '1e999', '0x10', '4fps']],
  [integerBetween(0, 10), ['', '1.5', '11']],
  [webUrl, ['dark', 'javascript:alert(1)']],
  [hostName, ['', 'http://localhost']],
])('%o refuses what it cannot read', (parse, texts) => {
  for (const text of texts) expect(() => parse(text), text).toThrow('Expected');
});
