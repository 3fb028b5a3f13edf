import { createHash } from 'node:crypto';
import type { SourceAddress } from './address.ts';
import { download, type DownloadResponse } from './download.ts';
import { pollFeed } from './poll.ts';
import { downloadRateLimited, type RatePolicy } from './rate-limiter.ts';
import type { Feed } from './retry.ts';

/** Where tar1090, SkyAware and dump1090 keep their traffic, from the folder of their map. */
const BESIDE_MAP = 'data/aircraft.json';

/** Polls a URL. That of a receiver's map stands for its data. */
export function httpFeed(address: SourceAddress, terms?: RatePolicy): Feed {
  let url = new URL(address.url);
  // Two agencies may share a host and a path, and differ only in the query.
  const idPrefix = `${createHash('sha256')
    .update(url.host + url.pathname + url.search)
    .digest('hex')
    .slice(0, 5)}:`;
  const secretHeaders = address.secrets('header');
  for (const [name, value] of Object.entries(address.secrets('query'))) url.searchParams.set(name, value);

  return pollFeed({
    name: url.origin + url.pathname,
    credit: terms?.credit,
    options: address.readOptions(),
    every: address.seconds('every'),
    idPrefix,
    async ask(conditions, signal) {
      const headers = { ...conditions, ...secretHeaders };
      if (terms) return downloadRateLimited({ url, headers }, terms, signal);
      const answer = await download({ url, headers }, signal);
      if (!isPage(answer) || url.pathname.endsWith(BESIDE_MAP)) return answer;

      const beside = new URL(url);
      beside.pathname = url.pathname.replace(/(\/[^/]*\.html?|\/)?$/, `/${BESIDE_MAP}`);
      const data = await download({ url: beside, headers: secretHeaders }, signal).catch(() => answer);
      if (isPage(data)) return answer;
      url = beside;
      return data;
    },
  });
}

const isPage = ({ headers }: DownloadResponse) => headers['content-type']?.startsWith('text/html');
