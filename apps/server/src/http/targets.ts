import { toLonLat, type Track } from '@datablock/core';
import type { Feature, Point } from 'geojson';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setImmediate as breathe } from 'node:timers/promises';

/** So many take a few milliseconds, after which viewers get their turn. */
const FEATURES_AT_ONCE = 1000;

/** To about a centimetre. */
const roundDegrees = (degrees: number) => Number(degrees.toFixed(7));

/** A target at its last fix, with the fields of a report. */
const toFeature = ({ identity, motion, time, x, y }: Track): Feature<Point> => ({
  type: 'Feature',
  id: identity.id,
  geometry: { type: 'Point', coordinates: toLonLat(x, y).map(roundDegrees) },
  properties: { ...identity, ...motion, time: new Date(time * 1000).toISOString() },
});

async function* featureCollection(tracks: Track[]): AsyncGenerator<string> {
  yield '{"type":"FeatureCollection","features":[';
  for (let i = 0; i < tracks.length; i += FEATURES_AT_ONCE) {
    const features = tracks.slice(i, i + FEATURES_AT_ONCE).map(toFeature);
    yield (i > 0 ? ',' : '') + JSON.stringify(features).slice(1, -1);
    await breathe();
  }
  yield ']}';
}

export async function sendTargets(response: ServerResponse, tracks: Iterable<Track>): Promise<void> {
  response.writeHead(200, { 'Content-Type': 'application/geo+json', 'Cache-Control': 'no-store' });
  // A caller may leave before the end.
  await pipeline(featureCollection([...tracks]), response).catch(() => undefined);
}
