import { expect, test } from 'vitest';
import { destination, toWorld } from '../geometry/mercator.ts';
import { seededRandom } from '../random.ts';
import { Zone } from './zone.ts';

const box = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
const sides = (zone, ...places) => places.map((place) => zone.sideOf(...toWorld(...place))).join(' ');

test('holes are outside, overlaps are inside, and rings may wind either way', () => {
  for (const wind of [(ring) => ring, (ring) => ring.toReversed()]) {
    const zone = new Zone([[box(0, 0, 4, 4), wind(box(1, 1, 2, 2))], [wind(box(3, 3, 5, 5))]]);
    expect(sides(zone, [0.5, 1], [1.5, 1.5], [3.5, 3.5], [4.5, 4], [4.5, 1], [2, 1.5])).toBe(
      'inside outside inside inside outside fence',
    );
  }
});

test('a zone may cross the antimeridian, however it is written, and may hold a pole', () => {
  const hole = box(-179.9, 0.4, -179.8, 0.6);
  for (const polygons of [
    [[box(179, 0, -179, 1), hole]],
    [[box(179, 0, 181, 1), hole]],
    [[box(179, 0, 180, 1)], [box(-180, 0, -179, 1), hole]],
  ])
    expect(sides(new Zone(polygons), [179.5, 0.5], [-179.5, 0.5], [-179.85, 0.5], [0, 0.5])).toBe(
      'inside inside outside outside',
    );
  expect(sides(Zone.circle([20, 80], 2e6), [20, 70], [-160.0001, 84], [-160, 80], [100, 89])).toBe(
    'inside inside outside inside',
  );
});

test('a circle is true on the ground, to within its margin', () => {
  const [center, random] = [[179.9, 65], seededRandom(1)];
  const zone = Zone.circle(center, 100_000);
  for (let i = 0; i < 200; i++) {
    const bearing = 360 * random();
    const places = [99_975, 100_000, 100_025].map((range) => destination(center, bearing, range));
    expect(sides(zone, ...places)).toBe('inside fence outside');
  }
});

test('a small zone keeps an inside, and one with no area has none', () => {
  expect(sides(Zone.circle([8, 50], 10), destination([8, 50], 0, 7))).toBe('inside');
  expect(sides(new Zone([[box(1, 1, 1, 1)]]), [1, 1])).toBe('outside');
  expect(sides(new Zone([[box(1, 1, 2, 1)]]), [1.5, 1])).toBe('outside');
});
