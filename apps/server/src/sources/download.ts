import { megabytes } from '@datablock/feeds';
import { get as getHttp, STATUS_CODES, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { now, RetryLater } from './source.ts';

/** Bytes. A snapshot of the world's aircraft has about 10 MB. */
const LARGEST_ANSWER = 64 * 2 ** 20;
const MOST_REDIRECTS = 5;
const HEADERS = { 'user-agent': 'datablock', 'accept-encoding': 'gzip' };

/**
 * The body at a URL, still packed if it came as gzip. Errors never quote the URL. Unlike fetch, this takes a user and
 * password in the URL, and any port.
 */
export async function download(url: URL, signal: AbortSignal, redirects = 0): Promise<Buffer> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    (url.protocol === 'https:' ? getHttps : getHttp)(url, { signal, headers: HEADERS }, resolve).on('error', reject);
  });
  const { statusCode = 0, headers } = response;
  if (statusCode >= 200 && statusCode < 300) return bodyOf(response);
  response.destroy();

  if (statusCode < 400 && headers.location && URL.canParse(headers.location, url.href)) {
    if (redirects >= MOST_REDIRECTS) throw new Error('it redirects without end');
    const next = new URL(headers.location, url);
    if (next.origin === url.origin) Object.assign(next, { username: url.username, password: url.password });
    return download(next, signal, redirects + 1);
  }
  const cause = `it answers ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim();
  const after = headers['retry-after'] ?? '';
  throw new RetryLater(cause, Number(after) || Date.parse(after) / 1000 - now() || 0);
}

async function bodyOf(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LARGEST_ANSWER) throw new Error(`its answer is larger than ${megabytes(LARGEST_ANSWER)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
