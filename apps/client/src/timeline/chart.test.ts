import { expect, test } from 'vitest';
import { fillReportGaps, gapsOf, outlineOf, timeTicks } from './chart.ts';

test('empty bins join into gaps, at the ends too', () => {
  expect(gapsOf([0, 5, 0, 0])).toEqual([
    { from: 0, to: 0.25 },
    { from: 0.5, to: 1 },
  ]);
});

test.each([
  ['500500500500000005005', '555555555500000005555'],
  ['55505550555055500055', '55555555555555500055'],
  ['555505555', '555505555'],
  ['5550055500555005550055', '5550055500555005550055'],
  ['50000005', '50000005'],
])('the rhythm of the reports is no gap, and a longer silence is: %s', (counts, evened) =>
  expect(fillReportGaps([...counts].map(Number)).join('')).toBe(evened),
);

test('thin traffic still shows, and none does not', () => {
  expect(outlineOf([1000, 1, 0])).toBe('M0 1V0.00h1V0.88h1V1.00h1V1z');
});

test('ticks are round times, and midnight is its date', () => {
  const texts = (start, end, max) => timeTicks({ start, end }, max).map(({ text }) => text);
  expect(texts(80_000, 94_000, 4)).toEqual(['23:00', '1970-01-02', '01:00', '02:00']);
  expect(texts(1, 40, 4)).toEqual(['00:00:15', '00:00:30']);
  expect(texts(0, 86_400 * 3650, 10)).toHaveLength(10);
  expect(texts(5, 5, 10)).toEqual([]);
});
