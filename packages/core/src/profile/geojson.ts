import type { Feature, FeatureCollection, Geometry } from 'geojson';

/** Each geometry type has these minimum list lengths, from the outside in (RFC 7946, section 3.1). */
const NESTING = new Map<unknown, number[]>([
  ['Point', []],
  ['MultiPoint', [0]],
  ['LineString', [2]],
  ['MultiLineString', [0, 2]],
  ['Polygon', [1, 4]],
  ['MultiPolygon', [0, 1, 4]],
]);

type Json = Partial<Record<string, unknown>>;

const objectOf = (value: unknown): Json => (typeof value === 'object' && value !== null ? value : {});

function listOf(value: unknown, what: string, min = 0): unknown[] {
  if (!Array.isArray(value)) throw new Error(`${what} is not a list`);
  if (value.length < min) throw new Error(`${what} has a list of ${value.length} where at least ${min} are needed`);
  return value;
}

function checkCoordinates(value: unknown, nesting: number[], what: string): void {
  if (nesting.length > 0) {
    for (const part of listOf(value, what, nesting[0])) checkCoordinates(part, nesting.slice(1), what);
    return;
  }
  const position = listOf(value, what, 2);
  if (!position.every(Number.isFinite)) throw new Error(`${what} has a position that is not made of numbers`);
  const [lon, lat] = position as number[];
  // Shapes that cross the antimeridian often run on past 180.
  if (Math.abs(lon) > 360 || Math.abs(lat) > 90)
    throw new Error(`${what} has the position ${lon}, ${lat}, which is not longitude and latitude in degrees (WGS 84)`);
}

function geometriesOf(value: unknown, feature: string): Geometry[] {
  if (value === null) return [];
  const { type, coordinates, geometries } = objectOf(value);
  if (type === 'GeometryCollection')
    return listOf(geometries, `the collection of ${feature}`).flatMap((part) => geometriesOf(part, feature));
  const nesting = NESTING.get(type);
  if (!nesting) throw new Error(`${feature} has no GeoJSON geometry, such as a Point, LineString or Polygon`);
  if (Array.isArray(coordinates) && coordinates.length === 0) return [];
  checkCoordinates(coordinates, nesting, `the geometry of ${feature}`);
  return [{ type, coordinates } as Geometry];
}

/** Parses any GeoJSON into features with one simple geometry each. An error says what is wrong, and where. */
export function parseGeoJson(text: string): FeatureCollection {
  let root: Json;
  try {
    root = objectOf(JSON.parse(text));
  } catch {
    throw new Error('it is not JSON');
  }
  const given =
    root.type === 'FeatureCollection'
      ? listOf(root.features, '"features"')
      : [root.type === 'Feature' ? root : { geometry: root }];
  const features = given.map(objectOf).flatMap(({ geometry, properties }, i) =>
    geometriesOf(geometry, given.length > 1 ? `feature ${i + 1}` : 'the file').map((geometry): Feature => ({
      type: 'Feature',
      geometry,
      properties: objectOf(properties),
    })),
  );
  if (features.length === 0) throw new Error('it holds nothing to draw');
  return { type: 'FeatureCollection', features };
}
