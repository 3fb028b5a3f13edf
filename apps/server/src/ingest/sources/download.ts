import { megabytes } from '@datablock/feeds';
import { type IncomingHttpHeaders, type IncomingMessage, request as requestHttp, STATUS_CODES } from 'node:http';
import { request as requestHttps } from 'node:https';
import { version } from '../../../../../package.json';
import { now } from '../../clock.ts';
import { RetryAfterError } from './retry.ts';

/** Bytes. A snapshot of the world's aircraft has about 10 MB. */
const LARGEST_ANSWER = 64 * 2 ** 20;
/** Seconds for which a server may send nothing, and that a whole answer may take. */
const SILENCE = 10;
const LONGEST = 60;
const MAX_REDIRECTS = 5;
/** Seconds to wait after "too many requests", if the server does not say. */
const COOLING_OFF = 10;
export const USER_AGENT = { 'user-agent': `datablock/${version} (live traffic display)` };

export interface DownloadRequest {
  url: URL;
  /** They may hold secrets, so they follow no redirect to another server. */
  headers?: Record<string, string>;
  /** Makes it a POST. */
  form?: URLSearchParams;
}

export interface DownloadResponse {
  /** Still packed if it came as gzip. There is none if nothing has changed. */
  body?: Buffer;
  headers: IncomingHttpHeaders;
}

/** An answer that is no success. */
export class UpstreamError extends RetryAfterError {
  readonly status: number;

  constructor({ statusCode = 0, headers }: IncomingMessage) {
    const cause = `it answers ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim();
    super(cause, askedWait(headers) ?? (statusCode === 429 ? COOLING_OFF : 0));
    this.status = statusCode;
  }
}

/** Retry-After is seconds or a date, which is on the server's own clock. OpenSky has a header of its own. */
function askedWait(headers: IncomingHttpHeaders): number | undefined {
  const text = String(headers['x-rate-limit-retry-after-seconds'] ?? headers['retry-after']);
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  const seconds = Date.parse(text) / 1000 - (Date.parse(headers.date ?? '') / 1000 || now());
  return seconds > 0 ? seconds : undefined;
}

/** Errors never quote the URL. Unlike fetch, this takes a user and password in the URL, and any port. */
export async function download(
  request: DownloadRequest,
  signal: AbortSignal,
  redirects = 0,
): Promise<DownloadResponse> {
  const { url, form } = request;
  const headers = {
    ...USER_AGENT,
    ...(form ? { 'content-type': 'application/x-www-form-urlencoded' } : { 'accept-encoding': 'gzip' }),
    ...request.headers,
  };
  const send = url.protocol === 'https:' ? requestHttps : requestHttp;
  const outgoing = send(url, { signal, headers, method: form ? 'POST' : 'GET', timeout: SILENCE * 1000 });
  let response: IncomingMessage | undefined;
  const giveUp = (cause: string) => (response ?? outgoing).destroy(new Error(cause));
  const deadline = setTimeout(giveUp, LONGEST * 1000, `its answer takes over ${LONGEST} s`);
  try {
    response = await new Promise<IncomingMessage>((resolve, reject) => {
      outgoing.on('timeout', () => giveUp(`no answer for ${SILENCE} s`));
      outgoing.on('response', resolve).on('error', reject).end(form?.toString());
    });
    const { statusCode = 0 } = response;
    if (statusCode < 300) return { body: await bodyOf(response), headers: response.headers };
    if (statusCode === 304) return { headers: response.resume().headers };
  } finally {
    clearTimeout(deadline);
  }
  response.destroy();

  const {
    statusCode = 0,
    headers: { location },
  } = response;
  if (statusCode >= 400 || form || !location || !URL.canParse(location, url.href)) throw new UpstreamError(response);
  if (redirects >= MAX_REDIRECTS) throw new Error('it redirects without end');
  const next = new URL(location, url);
  if (next.origin !== url.origin) return download({ url: next }, signal, redirects + 1);
  Object.assign(next, { username: url.username, password: url.password });
  return download({ ...request, url: next }, signal, redirects + 1);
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
