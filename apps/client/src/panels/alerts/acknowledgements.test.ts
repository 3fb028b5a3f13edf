import { expect, test } from 'vitest';
import { Acknowledgements } from './acknowledgements.ts';

const PAIR = { type: 'separation', ids: ['a', 'b'], time: 5 };

test.each([
  [5, true],
  [60, false],
])('an alert that is back after %d s is still acknowledged: %s', (pause, expected) => {
  const seen = new Acknowledgements();
  seen.add(PAIR);
  seen.update([{ ...PAIR, ids: ['b', 'a'], time: 9 }], 500);
  seen.update([], 1000);
  seen.update([PAIR], 1000 + pause);
  expect(seen.has(PAIR)).toBe(expected);
  expect(seen.has({ type: 'emergency', ids: ['a'] })).toBe(false);
});

test('a radio failure that becomes a general emergency has to be acknowledged again', () => {
  const seen = new Acknowledgements();
  seen.add({ type: 'emergency', ids: ['a'], emergency: 'nordo' });
  expect(['nordo', 'general'].map((emergency) => seen.has({ type: 'emergency', ids: ['a'], emergency }))).toEqual([
    true,
    false,
  ]);
});
