import { existsSync } from 'node:fs';
import type { RequestListener, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { HttpError } from '../errors.ts';
import { sendError } from './respond.ts';

/** The path is relative to dist/server, where the bundled code runs. */
const FOLDER = fileURLToPath(new URL('../client/', import.meta.url));

/** An asset's name holds a hash of its content, so the asset can be cached for ever. */
const FOR_EVER = 'private, max-age=31536000, immutable';
const cacheControlOf = (path: string) => (path.startsWith('/assets/') ? FOR_EVER : 'no-cache');

/** A profile's layer is named by its hash too. */
export function sendLayer(response: ServerResponse, json: Uint8Array): void {
  response.writeHead(200, { 'Content-Type': 'application/geo+json', 'Cache-Control': FOR_EVER }).end(json);
}

/** Only the files that the built client had at startup are served. */
export function serveStaticFiles(folder = FOLDER): RequestListener {
  if (!existsSync(folder))
    return (_, response) => sendError(response, new HttpError(404, 'The page is not built: run "npm run build"'));
  const setHeaders = (response: ServerResponse, path: string) =>
    void response.setHeader('Cache-Control', cacheControlOf(path));
  const files = sirv(folder, { etag: true, gzip: true, setHeaders });
  return (request, response) => {
    // The page needs no ranges, and sirv throws on one that ends before it starts.
    delete request.headers.range;
    // If a reader goes away, sirv leaves the file open.
    response.once('pipe', (file: Readable) => response.once('close', () => file.destroy()));
    files(request, response, () => sendError(response, new HttpError(404, 'Not found')));
  };
}
