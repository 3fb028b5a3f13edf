import { expect, test } from 'vitest';
import { ProgressLine } from './progress.ts';

test('only a long read shows its progress, on one line that is cleared', () => {
  let [now, screen] = [0, ''];
  const write = (text) => (screen = (screen + text).split('\r\x1b[K').at(-1));
  const progress = new ProgressLine({ columns: 30, write }, () => now);
  progress.show('day.csv', 1, 2 ** 30);
  expect(screen).toBe('');
  now = 1500;
  progress.show('a long name.csv', 2 ** 28, 2 ** 30);
  expect(screen).toBe('read 25% of 1024 MB: a long n');
  progress.clear();
  expect(screen).toBe('');
});
