import { existsSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { sendError } from './respond.ts';

/** As seen from dist/server, where this code runs. */
const FOLDER = fileURLToPath(new URL('../client/', import.meta.url));

/** Serves the files that the built client had at start-up, and no others. */
export function serveStaticFiles(): RequestListener {
  if (!existsSync(FOLDER))
    return (_, response) => sendError(response, 404, 'The page is not built: run "npm run build"');
  const files = sirv(FOLDER, {
    etag: true,
    gzip: true,
    // An asset's name holds a hash of its content.
    setHeaders: (response, path) =>
      void response.setHeader(
        'Cache-Control',
        path.startsWith('/assets/') ? 'private, max-age=31536000, immutable' : 'no-cache',
      ),
  });
  return (request, response) => {
    // The page needs no ranges, and sirv throws on one that ends before it starts.
    delete request.headers.range;
    files(request, response, () => sendError(response, 404, 'Not found'));
  };
}
