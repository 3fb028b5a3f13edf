import { toLonLat, type Track } from '@datablock/core';
import type { Feature, Point } from 'geojson';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';

/** A batch takes a few milliseconds to serialise, after which the event loop can serve viewers again. */
const FEATURES_PER_BATCH = 1000;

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

async function* featureCollection(tracks: Track[]): AsyncGenerator<string> {
  yield '{"type":"FeatureCollection","features":[';
  for (let i = 0; i < tracks.length; i += FEATURES_PER_BATCH) {
    const features = tracks.slice(i, i + FEATURES_PER_BATCH).map(toFeature);
    yield (i > 0 ? ',' : '') + JSON.stringify(features).slice(1, -1);
    await setImmediate();
  }
  yield ']}';
}

export async function sendTargets(response: ServerResponse, tracks: Iterable<Track>): Promise<void> {
  response.writeHead(200, { 'Content-Type': 'application/geo+json', 'Cache-Control': 'no-store' });
  // A client may disconnect before the response ends.
  await pipeline(featureCollection([...tracks]), response).catch(() => undefined);
}
