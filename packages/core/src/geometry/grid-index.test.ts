import { expect, test } from 'vitest';
import { GridIndex } from './grid-index.ts';

const point = (left, top) => ({ left, top, w: 0, h: 0 });

test('a query finds the items of the cells that it touches, row by row, also at negative coordinates', () => {
  const grid = new GridIndex(10);
  for (const [item, x, y] of [
    ['low', -5, 15],
    ['right', 15, -5],
    ['left', -5, -5],
    ['far', 50, 50],
  ])
    grid.add(point(x, y), item);
  expect(grid.query({ left: -1, top: -1, w: 12, h: 12 })).toEqual(['left', 'right', 'low']);
});

test('a removed item is in none of its cells, and its neighbours stay', () => {
  const [grid, box] = [new GridIndex(10), { left: 5, top: 5, w: 10, h: 10 }];
  grid.add(box, 'wide');
  grid.add(point(6, 6), 'small');
  grid.remove(box, 'wide');
  expect(grid.query(box)).toEqual(['small']);
});
