import { megabytes } from '@datablock/feeds';
import type { IncomingMessage } from 'node:http';
import { HttpError } from '../errors.ts';
import { SERVER_LIMITS } from '../limits.ts';

const tooLarge = () =>
  new HttpError(413, `The body is larger than ${megabytes(SERVER_LIMITS.bodyBytes)}: send it in parts.`);

/** Of all the bodies that are being received. */
let heldBytes = 0;

export async function readBody(request: IncomingMessage): Promise<string> {
  const { 'content-length': length, 'content-encoding': encoding = 'identity' } = request.headers;
  if (Number(length) > SERVER_LIMITS.bodyBytes) throw tooLarge();
  if (encoding !== 'identity') throw new HttpError(415, 'The body must not be compressed.');
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // The connection has to outlast a refusal, to carry it.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      heldBytes += chunk.length;
      if (size > SERVER_LIMITS.bodyBytes) throw tooLarge();
      if (heldBytes > SERVER_LIMITS.allBodiesBytes) throw new HttpError(503, 'Too much is being pushed at once.');
    }
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, 'The body was cut off.');
  } finally {
    heldBytes -= size;
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
