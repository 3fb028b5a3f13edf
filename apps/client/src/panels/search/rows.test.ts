import { expect, test } from 'vitest';
import { sortedRows } from './rows.ts';

const drawn = (name, state = {}) => ({ target: { identity: { id: name, name, kind: 'aircraft' }, state } });
const names = (rows) => rows.map(({ identity }) => identity.name).join(' ');
const MAP = [
  drawn('B10', { altitude: 900 }),
  drawn('c'),
  drawn('B9', { onGround: true }),
  drawn('Å', { altitude: -5 }),
];

test.each([
  ['name', false, 'Å B9 B10 c'],
  ['altitude', false, 'B9 Å B10 c'],
  ['altitude', true, 'B10 Å B9 c'],
])('sorts by %s, descending: %s', (column, descending, expected) => {
  expect(names(sortedRows(MAP, { column, descending }, []))).toBe(expected);
});

test('holds just what is on the map, and leaves equal rows in their places', () => {
  const before = [MAP[2], drawn('gone'), MAP[0]].map(({ target }) => target);
  expect(names(sortedRows(MAP, { column: 'type', descending: true }, before))).toBe('B9 B10 c Å');
});
