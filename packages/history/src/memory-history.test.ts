import { expect, test } from 'vitest';
import { MemoryHistory } from './memory-history.ts';
import { flights, START } from './testing/flights.ts';

test('one span after another gives every report once', () => {
  const reports = flights();
  const history = new MemoryHistory(reports);
  const cuts = [START - 1, START, START + 4, START + 4, START + 99.9, START + 600];
  expect(cuts.slice(1).flatMap((until, i) => history.read(cuts[i], until).flat())).toEqual(reports);
});

test('the counts hold every fix, and show a gap as zeros', () => {
  const reports = [...flights({ seconds: 100 }), ...flights({ seconds: 100, start: START + 900 })];
  const { counts, start, end } = new MemoryHistory(reports);
  expect([start, end]).toEqual([START, START + 1000]);
  expect(counts.reduce((sum, count) => sum + count)).toBe(reports.length);
  expect(counts.map((count) => (count ? '#' : '.')).join('')).toMatch(/^#{11}\.{79}#{10}$/);
});

test('a single fix is a history, and a name alone is none', () => {
  const name = { id: 'a', time: 1, name: 'A' };
  const history = new MemoryHistory([name, { id: 'a', time: 5, lat: 1, lon: 2 }]);
  expect(history).toMatchObject({ start: 5, end: 5, counts: [1], bounds: [2, 1, 2, 1] });
  expect(() => new MemoryHistory([name])).toThrow('no report has a position');
});
