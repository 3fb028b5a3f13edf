import { expect, test } from 'vitest';
import { ServerClock } from './server-clock.ts';

test('follows the quickest answer, and is never ahead of the server', () => {
  const clock = new ServerClock();
  clock.read(0, 1000.9, 1);
  clock.read(2, 1002.01, 2.02);
  clock.read(3, 1003.01, 6);
  expect(clock.at(10)).toBeCloseTo(1009.99);
});

test.each([-300, 300])('follows a jump of %d s at the next answer', (jump) => {
  const clock = new ServerClock();
  clock.read(0, 1000.01, 0.02);
  clock.read(5, 1005.01 + jump, 5.02);
  expect(clock.at(10)).toBeCloseTo(1009.99 + jump);
});
