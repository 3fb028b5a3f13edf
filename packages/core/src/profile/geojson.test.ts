import { expect, test } from 'vitest';
import { parseGeoJson } from './geojson.ts';

const POINT = { type: 'Point', coordinates: [4, 52, 100] };
const line = (...coordinates) => ({ type: 'LineString', coordinates });
const feature = (geometry, properties = null) => ({ type: 'Feature', geometry, properties });
const collection = (...features) => ({ type: 'FeatureCollection', features });
const parsed = (value) => parseGeoJson(JSON.stringify(value));

test.each([POINT, feature(POINT), collection(feature(null), feature(line()), feature(POINT))])(
  'takes a $type',
  (value) => expect(parsed(value)).toEqual(collection(feature(POINT, {}))),
);

test('takes a geometry collection apart, and lets a line run past the antimeridian', () => {
  const geometries = [POINT, line([179, 0], [181, 0])];
  expect(parsed(feature({ type: 'GeometryCollection', geometries }, { name: 'A' })).features).toEqual(
    geometries.map((geometry) => feature(geometry, { name: 'A' })),
  );
});

test.each([
  [null, /the file has no GeoJSON geometry/],
  [{ type: 'Topology' }, /no GeoJSON geometry/],
  [{ type: 'FeatureCollection' }, /"features" is not a list/],
  [collection(), /nothing to draw/],
  [collection(feature(POINT), feature(line([0, 0]))), /feature 2 has a list of 1 where at least 2/],
  [line([0, 0], ['1', 1]), /not made of numbers/],
  [line([121_000, 487_000], [0, 0]), /121000, 487000, which is not longitude and latitude/],
  [{ type: 'Polygon', coordinates: [[0, 0]] }, /at least 4/],
])('says what is wrong with %j', (value, message) => expect(() => parsed(value)).toThrow(message));

test('says that text is not JSON', () => expect(() => parseGeoJson('<kml/>')).toThrow('it is not JSON'));
