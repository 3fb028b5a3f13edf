import { type LiveTraffic, type Steps, toLonLat, type Track } from '@datablock/core';
import type { Feature, Point } from 'geojson';

const FEATURES_A_PAGE = 2000;

/** Seven decimal places of a degree are about a centimetre. */
const roundDegrees = (degrees: number) => Number(degrees.toFixed(7));

/** A feature shows a target at its last fix, with the fields of a report as its properties, less those that only shape its symbol. */
const toFeature = ({ identity: { own, ...identity }, motion, time, x, y }: Track): Feature<Point> => ({
  type: 'Feature',
  id: identity.id,
  geometry: { type: 'Point', coordinates: toLonLat(x, y).map(roundDegrees) },
  properties: {
    ...identity,
    hull: undefined,
    airframe: undefined,
    ...motion,
    time: new Date(time * 1000).toISOString(),
    ...own,
  },
});

/** A reader asks for one page after another, so that a slow one holds no more than that. */
export function* targetsPage(
  traffic: LiveTraffic | undefined,
  cursor: number,
): Steps<{ json: Uint8Array; next?: number }> {
  const { tracks = [], next } = traffic?.page(cursor, FEATURES_A_PAGE) ?? {};
  const features: string[] = [];
  for (const track of tracks) {
    features.push(JSON.stringify(toFeature(track)));
    yield;
  }
  return { json: new TextEncoder().encode(features.join()), next };
}
