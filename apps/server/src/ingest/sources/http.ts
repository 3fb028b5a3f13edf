import { createHash } from 'node:crypto';
import type { SourceAddress } from './address.ts';
import { downloadUrl, type DownloadResponse } from './download.ts';
import { type Feed, SERVICE_MAX_AGE_S } from './feed.ts';
import { pollFeed } from './poll.ts';
import { downloadRateLimited, RateLimiter, type RatePolicy } from './rate-limiter.ts';
import { ReceiverMap } from './receiver-map.ts';

/** tar1090, SkyAware and dump1090 serve their traffic at this path, relative to their map. */
const RECEIVER_DATA_PATH = 'data/aircraft.json';
/** A receiver's front page is often not its map, which is then in one of these folders. */
const MAP_FOLDERS = ['/tar1090/', '/skyaware/', '/dump1090/'];
const MAP_FILE_TIMEOUT_MS = 20_000;

/** An HTTP feed polls a URL. If that turns out to be a receiver's map, the feed polls the map's data instead. */
export function httpFeed(address: SourceAddress, policy?: RatePolicy): Feed {
  let url = new URL(address.url);
  // The id prefix covers the query too, since two agencies' URLs may differ only there.
  const hash = createHash('sha256').update(url.host + url.pathname + url.search);
  const idPrefix = `${hash.digest('hex').slice(0, 5)}:`;
  const secretHeaders = address.secrets('header');
  for (const [name, value] of Object.entries(address.secrets('query'))) url.searchParams.set(name, value);
  const { origin } = url;
  // A redirect may have led to a map on another server, which gets no secrets.
  const secretsFor = (target: URL) => (target.origin === origin ? secretHeaders : {});
  const limiter = new RateLimiter();

  async function download(headers: Record<string, string>, signal: AbortSignal): Promise<DownloadResponse> {
    const response = await downloadUrl({ url, headers }, signal);
    if (!isPage(response) || url.pathname.endsWith(RECEIVER_DATA_PATH)) return response;

    const pages = response.url.href === url.href ? [url] : [response.url, url];
    if (url.pathname === '/') pages.push(...MAP_FOLDERS.map((pathname) => Object.assign(new URL(url), { pathname })));
    for (const page of pages) {
      const dataUrl = new URL(page);
      dataUrl.pathname = page.pathname.replace(/(\/[^/]*\.html?|\/)?$/, `/${RECEIVER_DATA_PATH}`);
      if (page.origin === origin) dataUrl.search = url.search;
      const data = await downloadUrl({ url: dataUrl, headers: secretsFor(dataUrl) }, signal).catch(() => response);
      if (isPage(data)) continue;
      url = dataUrl;
      return data;
    }
    return response;
  }

  const isReceiver = () => !policy && url.pathname.endsWith(`/${RECEIVER_DATA_PATH}`);
  const map = new ReceiverMap(async (path) => {
    const file = Object.assign(new URL(path, new URL('../', url)), { search: url.search });
    const { body } = await downloadUrl(
      { url: file, headers: secretsFor(file) },
      AbortSignal.timeout(MAP_FILE_TIMEOUT_MS),
    );
    return body ?? Buffer.alloc(0);
  });

  const feed = pollFeed({
    name: url.origin + url.pathname,
    credit: policy?.credit,
    options: address.readOptions(),
    every: address.seconds('every'),
    maxAge: policy && SERVICE_MAX_AGE_S,
    idPrefix,
    complete: (listed) => isReceiver() && map.complete(listed),
    request(conditions, signal) {
      const headers = { ...conditions, ...secretsFor(url) };
      if (policy) return downloadRateLimited({ url, headers }, policy, signal);
      return limiter.schedule(
        () => download(headers, signal),
        () => 0,
        signal,
      );
    },
  });
  return { ...feed, site: () => map.site, outline: async () => (isReceiver() ? map.outline() : undefined) };
}

const isPage = ({ headers }: DownloadResponse) => headers['content-type']?.startsWith('text/html');
