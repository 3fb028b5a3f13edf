import { expect, test } from 'vitest';
import { Recent } from './recent.ts';

test('it keeps what is in use, and little else', () => {
  const recent = new Recent(10);
  recent.set('busy', true);
  for (let i = 0; i < 1000; i++) expect(recent.set(i, true) && recent.get('busy')).toBe(true);
  expect([0, 500, 979, 995, 999].filter((key) => recent.get(key))).toEqual([995, 999]);
});
