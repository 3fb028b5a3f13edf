import { formatMegabytes } from '@datablock/feeds';
import { type IncomingHttpHeaders, type IncomingMessage, request as requestHttp, STATUS_CODES } from 'node:http';
import { request as requestHttps } from 'node:https';
import { version } from '../../../../../package.json';
import { monotonicNow, now } from '../../clock.ts';
import { errnoOf } from '../../errors.ts';
import { RetryAfterError } from './feed.ts';

/** A snapshot of the world's aircraft has about 10 MB, which is well within this limit. */
const MAX_RESPONSE_BYTES = 64 * 2 ** 20;
const IDLE_TIMEOUT_S = 10;
const TOTAL_TIMEOUT_S = 60;
const MAX_REDIRECTS = 5;
const DATE_TOLERANCE_S = 2;
/** A 429 response that has no Retry-After header is retried after this long. */
const DEFAULT_RETRY_AFTER_S = 10;
export const USER_AGENT = { 'user-agent': `datablock/${version} (live traffic display)` };

export interface DownloadRequest {
  url: URL;
  /** Headers may hold secrets, so they do not follow a redirect to another server. */
  headers?: Record<string, string>;
  /** A request with a form is sent as a POST. */
  form?: URLSearchParams;
}

export interface DownloadResponse {
  /** A gzipped body is left compressed. A 304 response has no body. */
  body?: Buffer;
  headers: IncomingHttpHeaders;
  /** This is the address at which any redirects ended. */
  url: URL;
  /** The server's clock is this many seconds behind ours. */
  clockSkew: number;
  /** The download took this many seconds. */
  duration: number;
}

/** A feed's server has answered with an error status, and perhaps with a Retry-After. */
export class UpstreamError extends RetryAfterError {
  readonly status: number;

  constructor({ statusCode = 0, headers }: IncomingMessage) {
    const cause = `it answers ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim();
    super(cause, retryAfterOf(headers) ?? (statusCode === 429 ? DEFAULT_RETRY_AFTER_S : 0));
    this.status = statusCode;
  }
}

/** Retry-After is seconds or a date, which is on the server's own clock. OpenSky has a header of its own. */
function retryAfterOf(headers: IncomingHttpHeaders): number | undefined {
  const text = String(headers['x-rate-limit-retry-after-seconds'] ?? headers['retry-after']);
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  const seconds = Date.parse(text) / 1000 - (Date.parse(headers.date ?? '') / 1000 || now());
  return seconds > 0 ? seconds : undefined;
}

/** Unlike fetch, a download accepts credentials in the URL, and any port. Its errors never quote the URL. */
export async function downloadUrl(request: DownloadRequest, signal: AbortSignal, hops = 0): Promise<DownloadResponse> {
  const { url, form } = request;
  const headers = {
    ...USER_AGENT,
    ...(form ? { 'content-type': 'application/x-www-form-urlencoded' } : { 'accept-encoding': 'gzip' }),
    ...request.headers,
  };
  const send = url.protocol === 'https:' ? requestHttps : requestHttp;
  const outgoing = send(url, { signal, headers, method: form ? 'POST' : 'GET', timeout: IDLE_TIMEOUT_S * 1000 });
  const sentAt = monotonicNow();
  let response: IncomingMessage | undefined;
  const abort = (cause: string) => (response ?? outgoing).destroy(new Error(cause));
  const deadline = setTimeout(abort, TOTAL_TIMEOUT_S * 1000, `its answer takes over ${TOTAL_TIMEOUT_S} s`);
  try {
    response = await new Promise<IncomingMessage>((resolve, reject) => {
      outgoing.on('timeout', () => abort(`no answer for ${IDLE_TIMEOUT_S} s`));
      outgoing.on('response', resolve).on('error', reject).end(form?.toString());
    });
    const { statusCode = 0 } = response;
    if (statusCode < 300 || statusCode === 304) {
      const clockSkew = clockSkewOf(response.headers, monotonicNow() - sentAt);
      const body = statusCode === 304 ? void response.resume() : await bodyOf(response);
      return { body, headers: response.headers, url, clockSkew, duration: monotonicNow() - sentAt };
    }
  } catch (error) {
    // A server may close an idle connection just as it is reused.
    if (!response && outgoing.reusedSocket && errnoOf(error) === 'ECONNRESET')
      return await downloadUrl(request, signal, hops);
    throw error;
  } finally {
    clearTimeout(deadline);
  }
  response.destroy();

  const { statusCode = 0 } = response;
  const { location } = response.headers;
  if (statusCode >= 400 || form || !location || !URL.canParse(location, url.href)) throw new UpstreamError(response);
  if (hops >= MAX_REDIRECTS) throw new Error('it redirects without end');
  const next = new URL(location, url);
  if (next.origin !== url.origin) return downloadUrl({ url: next }, signal, hops + 1);
  Object.assign(next, { username: url.username, password: url.password });
  return downloadUrl({ ...request, url: next }, signal, hops + 1);
}

/** A Date header has whole seconds, may be cached for one more, and was written at some time during the round trip. */
function clockSkewOf({ date = '', age }: IncomingHttpHeaders, roundTrip: number): number {
  const skew = now() - (Date.parse(date) / 1000 + 0.5 + (Number(age) || 0));
  return skew < -DATE_TOLERANCE_S || skew > DATE_TOLERANCE_S + roundTrip ? skew : 0;
}

async function bodyOf(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_RESPONSE_BYTES) throw new Error(`its answer is larger than ${formatMegabytes(MAX_RESPONSE_BYTES)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
