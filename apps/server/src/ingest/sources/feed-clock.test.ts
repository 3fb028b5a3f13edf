import { expect, test } from 'vitest';
import { FeedClock } from './feed-clock.ts';

const NOW = 1.8e9;
const YEAR = 365 * 86_400;
const align = (clock, times, arrival, stated) =>
  clock
    .align(
      times.map((time) => ({ id: 'a', time })),
      NOW + arrival,
      stated,
    )
    .map(({ time }) => time - NOW);

test.each([0, 300, -300, -3 * YEAR])('a clock %d s off gives the same times, whatever the delays', (error) => {
  for (const states of [true, false]) {
    const clock = new FeedClock();
    const times = [0, 0.5, 0.25, 2].flatMap((delay, i) => {
      const sent = NOW + error + 3 * i;
      return align(clock, [sent - 10, sent], 3 * i + delay, states ? sent : undefined);
    });
    expect(times).toEqual([-10, 0, -7, 3, -4, 6, -1, 9]);
  }
});

test('a stated clock is followed at once when it jumps either way', () => {
  const clock = new FeedClock();
  expect([1000, 5000, 1000].flatMap((sent, i) => align(clock, [sent - 2], i, sent))).toEqual([-2, -1, 0]);
});

test('a report dated a year ahead moves no other', () => {
  const clock = new FeedClock();
  expect(align(clock, [NOW - 4, NOW, NOW + YEAR], 0)).toEqual([-4, 0, 0]);
  expect(align(clock, [NOW + YEAR], 1)).toEqual([1]);
  expect(align(clock, [NOW + 1], 2)).toEqual([1]);
});

test('late reports stay late, until it is plain that the clock was set back', () => {
  const clock = new FeedClock();
  align(clock, [NOW], 0);
  const ages = [10, 20, 30, 40, 50].map((arrival) => arrival - align(clock, [NOW + arrival - 300], arrival)[0]);
  expect(ages).toEqual([300, 300, 300, 0, 0]);
});

test("a snapshot's age is not taken for a change of its clock", () => {
  const clock = new FeedClock();
  const times = [
    [0, 0],
    [30, 55],
    [60, 61],
  ].map(([sent, arrival]) => {
    return clock.align([{ id: 'a', time: NOW + 300 + sent }], NOW + arrival, NOW + 300 + sent, 30)[0].time - NOW;
  });
  expect(times).toEqual([0, 30, 60]);
});
