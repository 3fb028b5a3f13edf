/** A local street map is one PMTiles archive, of which the page reads a range of bytes for each tile. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { causeOf, HttpError, ignoreError, UsageError } from '../errors.ts';

/** The page finds the archive at this path, relative to itself. */
export const MAP_FILE_PATH = 'map.pmtiles';

const HEADER = { bytes: 127, start: 'PMTiles\x03' };

export async function checkMapFile(path: string): Promise<void> {
  const header = await buffer(createReadStream(path, { end: HEADER.bytes - 1 })).catch((error: unknown) => {
    throw new UsageError(`--map-style: ${path}: ${causeOf(error)}`);
  });
  if (header.length < HEADER.bytes || !header.toString('latin1').startsWith(HEADER.start))
    throw new UsageError(`--map-style: ${path} is not a PMTiles archive of version 3`);
}

export async function sendMapFile(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { size, mtimeMs } = await stat(path).catch(() => {
    throw new HttpError(404, 'The map file is gone');
  });
  // Any other form of range may be ignored (RFC 9110, 14.2).
  const [, first = '', last = ''] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
  const [start, end] = [Number(first), Math.min(last ? Number(last) : Infinity, size - 1)];
  if (start > end) return void response.writeHead(416, { 'Content-Range': `bytes */${size}` }).end();
  response.writeHead(first ? 206 : 200, {
    'Content-Type': 'application/vnd.pmtiles',
    'Content-Length': end - start + 1,
    'Accept-Ranges': 'bytes',
    'Cache-Control': 'private, no-cache',
    // By this the page notices that the archive has been replaced.
    ETag: `"${size}-${Math.round(mtimeMs)}"`,
    ...(first && { 'Content-Range': `bytes ${start}-${end}/${size}` }),
  });
  if (request.method === 'HEAD') response.end();
  else await pipeline(createReadStream(path, { start, end }), response).catch(ignoreError);
}
