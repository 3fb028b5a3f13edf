import { clamp, type LayerSpec, type LonLat, MAX_LATITUDE, wrap } from '@datablock/core';
import type { FeatureCollection, Geometry, Position } from 'geojson';
import { combineLatest, type Observable, shareReplay } from 'rxjs';
import type { Store } from '../../store/store.ts';
import { zoneFeaturesOf } from '../../store/watch.ts';
import { landmark, type Landmark } from './landmarks.ts';

const NAME_KEYS = ['name', 'Name', 'NAME', 'title', 'label', 'ident'];
const MAX_NAME_LENGTH = 32;
const ZONE_STYLE = { color: '#f0b854', fill: 0.08 };

export interface OwnMapShapes {
  lines: LonLat[][];
  polygons: LonLat[][][];
  landmarks: Landmark[];
}

/** A layer is one of the profile's, or else the map that the viewer has opened, which has no style. */
export type OwnLayer = OwnMapShapes & { id: string; style: Partial<LayerSpec> };

const shapesByCollection = new WeakMap<FeatureCollection, OwnMapShapes>();

/** Emits the profile's layers that are on, and then the viewer's own map and zones. */
export const ownLayersOf = (store: Store): Observable<OwnLayer[]> =>
  combineLatest([store.layers, store.ownMap, zoneFeaturesOf(store)], (layers, ownMap, zones) => [
    ...layers.map(({ spec, features }) => layerOf(`layer ${spec.name}`, features, spec)),
    ...(ownMap ? [layerOf('own map', ownMap, {})] : []),
    ...(zones.features.length > 0 ? [layerOf('zones', zones, ZONE_STYLE)] : []),
  ]).pipe(shareReplay(1));

function layerOf(id: string, collection: FeatureCollection, style: OwnLayer['style']): OwnLayer {
  const shapes = shapesByCollection.get(collection) ?? readOwnMap(collection);
  shapesByCollection.set(collection, shapes);
  const { color, names = true } = style;
  const landmarks = shapes.landmarks.map((landmark) => ({ ...landmark, color, name: names ? landmark.name : '' }));
  return { ...shapes, id, style, landmarks };
}

export function readOwnMap(collection: FeatureCollection | undefined): OwnMapShapes {
  const map: OwnMapShapes = { lines: [], polygons: [], landmarks: [] };
  for (const { geometry, properties } of collection?.features ?? []) {
    const name = NAME_KEYS.map((key): unknown => properties?.[key]).find((value) => typeof value === 'string');
    add(map, geometry, name?.slice(0, MAX_NAME_LENGTH) ?? '');
  }
  return map;
}

function add(map: OwnMapShapes, geometry: Geometry, name: string): void {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.forEach((part) => add(map, part, name));
  const lines = linesIn(geometry.coordinates).map(unwrapLongitudes);
  if (geometry.type.endsWith('Point')) {
    for (const point of lines.flat()) map.landmarks.push(landmark('point', name, point));
    return;
  }
  if (geometry.type === 'Polygon') map.polygons.push(lines);
  if (geometry.type === 'MultiPolygon')
    for (const rings of geometry.coordinates) map.polygons.push(linesIn(rings).map(unwrapLongitudes));
  for (const line of lines) {
    map.lines.push(line);
    // The part beyond the antimeridian belongs at the other edge of the world.
    const beyond = line.find(([lon]) => Math.abs(lon) > 180);
    if (beyond) map.lines.push(line.map(([lon, lat]) => [lon - Math.sign(beyond[0]) * 360, lat]));
  }
  const longest = lines.reduce((a, b) => (b.length > a.length ? b : a), []);
  if (name === '' || longest.length === 0) return;
  const middle = geometry.type.endsWith('Polygon') ? middleOf(longest) : longest[longest.length >> 1];
  map.landmarks.push(landmark('area', name, middle));
}

const isPosition = (value: unknown): value is Position =>
  Array.isArray(value) && Number.isFinite(value[0]) && Number.isFinite(value[1]);

/** Collects the runs of positions in GeoJSON coordinates of any depth, and skips anything else. */
function linesIn(coordinates: unknown): Position[][] {
  if (isPosition(coordinates)) return [[coordinates]];
  if (!Array.isArray(coordinates)) return [];
  return coordinates.some(isPosition) ? [coordinates.filter(isPosition)] : coordinates.flatMap(linesIn);
}

/** Makes each step in longitude go the short way round, except a step of exactly 360 degrees. */
function unwrapLongitudes(line: Position[]): LonLat[] {
  let east = line[0][0];
  return line.map(([lon, lat], i) => {
    const step = i === 0 ? 0 : lon - line[i - 1][0];
    east += Math.abs(step) === 360 ? step : wrap(step, 360);
    return [east, clamp(lat, -MAX_LATITUDE, MAX_LATITUDE)];
  });
}

/** Returns the middle of the ring's widest part at its middle latitude, which is inside it whatever its shape. */
function middleOf(ring: LonLat[]): LonLat {
  const lats = ring.map(([, lat]) => lat);
  const lat = (lats.reduce((a, b) => Math.min(a, b)) + lats.reduce((a, b) => Math.max(a, b))) / 2;
  const crossings = ring
    .flatMap(([toLon, toLat], i) => {
      const [lon, fromLat] = ring[(i + 1) % ring.length];
      return fromLat > lat === toLat > lat ? [] : lon + ((toLon - lon) * (lat - fromLat)) / (toLat - fromLat);
    })
    .sort((a, b) => a - b);
  let [west, east] = [ring[0][0], ring[0][0]];
  for (let i = 0; i < crossings.length; i += 2)
    if (crossings[i + 1] - crossings[i] > east - west) [west, east] = [crossings[i], crossings[i + 1]];
  return [(west + east) / 2, lat];
}
