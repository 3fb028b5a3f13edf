import { createHash } from 'node:crypto';
import type { SourceAddress } from './address.ts';
import { downloadUrl, type DownloadResponse } from './download.ts';
import type { Feed } from './feed.ts';
import { pollFeed } from './poll.ts';
import { downloadRateLimited, type RatePolicy } from './rate-limiter.ts';

/** tar1090, SkyAware and dump1090 serve their traffic at this path, relative to their map. */
const RECEIVER_DATA_PATH = 'data/aircraft.json';

/** An HTTP feed polls a URL. If that turns out to be a receiver's map, the feed polls the map's data instead. */
export function httpFeed(address: SourceAddress, policy?: RatePolicy): Feed {
  let url = new URL(address.url);
  // The id prefix covers the query too, since two agencies' URLs may differ only there.
  const hash = createHash('sha256').update(url.host + url.pathname + url.search);
  const idPrefix = `${hash.digest('hex').slice(0, 5)}:`;
  const secretHeaders = address.secrets('header');
  for (const [name, value] of Object.entries(address.secrets('query'))) url.searchParams.set(name, value);

  return pollFeed({
    name: url.origin + url.pathname,
    credit: policy?.credit,
    options: address.readOptions(),
    every: address.seconds('every'),
    idPrefix,
    async request(conditions, signal) {
      const headers = { ...conditions, ...secretHeaders };
      if (policy) return downloadRateLimited({ url, headers }, policy, signal);
      const response = await downloadUrl({ url, headers }, signal);
      if (!isPage(response) || url.pathname.endsWith(RECEIVER_DATA_PATH)) return response;

      const dataUrl = new URL(url);
      dataUrl.pathname = url.pathname.replace(/(\/[^/]*\.html?|\/)?$/, `/${RECEIVER_DATA_PATH}`);
      const data = await downloadUrl({ url: dataUrl, headers: secretHeaders }, signal).catch(() => response);
      if (isPage(data)) return response;
      url = dataUrl;
      return data;
    },
  });
}

const isPage = ({ headers }: DownloadResponse) => headers['content-type']?.startsWith('text/html');
