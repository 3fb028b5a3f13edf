import { toLonLat, type Track } from '@datablock/core';
import type { FeatureCollection, Point } from 'geojson';

/** To about a centimetre. */
const roundDegrees = (degrees: number) => Number(degrees.toFixed(7));

/** Each target at its last fix, with the fields of a report. */
export function toFeatureCollection(tracks: Iterable<Track>): FeatureCollection<Point> {
  return {
    type: 'FeatureCollection',
    features: Array.from(tracks, ({ identity, motion, time, x, y }) => ({
      type: 'Feature',
      id: identity.id,
      geometry: { type: 'Point', coordinates: toLonLat(x, y).map(roundDegrees) },
      properties: { ...identity, ...motion, time: new Date(time * 1000).toISOString() },
    })),
  };
}
