import { expect, test } from 'vitest';
import { curveOf } from './plot.tsx';

const trail = { times: [0, 10, 20, 30, 40, 100], gaps: [5] };

test('breaks at unknown values and at gaps', () => {
  expect(curveOf(trail, [0, 50, NaN, 100, 100, 0], 10)).toEqual({
    path: 'M0.0 100.0L10.0 50.0M30.0 0.0L40.0 0.0M100.0 100.0',
    min: 0,
    max: 100,
  });
});

test('keeps noise flat, and needs two values', () => {
  expect(curveOf(trail, [500, 502], 100).path).toBe('M0.0 51.0L10.0 49.0');
  expect(curveOf(trail, [NaN, 3, NaN], 100)).toBeUndefined();
});
