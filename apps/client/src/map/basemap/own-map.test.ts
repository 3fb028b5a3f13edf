import { expect, test } from 'vitest';
import { readOwnMap } from './own-map.ts';

const read = (geometry, properties = null) => readOwnMap({ features: [{ geometry, properties }] });

test('a sector has its outline, and its name inside it', () => {
  const ring = [
    [-10, -5],
    [10, -5],
    [10, 5],
    [-10, -5],
  ];
  expect(read({ type: 'MultiPolygon', coordinates: [[ring]] }, { NAME: 'DOVER' })).toMatchObject({
    lines: [ring],
    landmarks: [{ kind: 'area', name: 'DOVER', x: expect.closeTo(185 / 360, 6), y: 0.5 }],
  });
});

test('the name of a U lies in its wider arm', () => {
  const ring = '0,5 0,-5 30,-5 30,5 20,5 20,-3 4,-3 4,5'.split(' ').map((corner) => corner.split(',').map(Number));
  const [{ x }] = read({ type: 'Polygon', coordinates: [ring] }, { name: 'U' }).landmarks;
  expect(x * 360 - 180).toBeCloseTo(25);
});

test('a line over the antimeridian goes the short way, at both edges of the world', () => {
  expect(
    read({
      type: 'LineString',
      coordinates: [
        [179, 0],
        [-179, 1],
      ],
    }).lines,
  ).toEqual([
    [
      [179, 0],
      [181, 1],
    ],
    [
      [-181, 0],
      [-179, 1],
    ],
  ]);
});

test('what is no position is left out, and the rest is drawn', () => {
  const geometries = [
    { type: 'MultiPoint', coordinates: [[0, 0], [null, 1], 'x'] },
    { type: 'Polygon', coordinates: [[]] },
    { type: 'LineString' },
  ];
  expect(read({ type: 'GeometryCollection', geometries }, { name: 7 })).toMatchObject({
    lines: [],
    landmarks: [{ kind: 'point', name: '' }],
  });
});
