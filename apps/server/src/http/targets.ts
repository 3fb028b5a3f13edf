import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { HttpError, ignoreError } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';
import type { TrafficClient } from '../traffic/thread.ts';

/** Returns a handler that streams all live targets as GeoJSON, a page at a time. */
export function targetStream({ api }: TrafficClient): (response: ServerResponse) => Promise<void> {
  let readers = 0;
  return async (response) => {
    if (readers >= SERVER_LIMITS.targetReaders)
      throw new HttpError(
        503,
        `The server has its limit of ${SERVER_LIMITS.targetReaders} readers of targets at once.`,
      );
    response.writeHead(200, { 'Content-Type': 'application/geo+json', 'Cache-Control': 'no-store' });
    if (response.req.method === 'HEAD') return void response.end();
    readers++;
    // A client may disconnect before the response ends.
    await pipeline(featureCollection, response).catch(ignoreError);
    readers--;
  };

  async function* featureCollection(): AsyncGenerator<string | Uint8Array> {
    yield '{"type":"FeatureCollection","features":[';
    for (let cursor: number | undefined = 0; cursor !== undefined;) {
      const { json, next }: { json: Uint8Array; next?: number } = await api.targets(cursor);
      if (cursor > 0 && json.length > 0) yield ',';
      yield json;
      cursor = next;
    }
    yield ']}';
  }
}
