import { createHash } from 'node:crypto';
import { UsageError } from '../errors.ts';
import { secret, type Address } from './address.ts';
import { download } from './download.ts';
import { pollFeed } from './poll.ts';
import type { Feed } from './source.ts';
import { Turns } from './turns.ts';

/** What a public service asks of those who poll it. */
export interface Terms {
  credit: string;
  /** Seconds between an answer and the next request, from whichever source. */
  rest: number;
}

/** Polls a URL. */
export function httpFeed(address: Address, terms?: Terms): Feed {
  const url = new URL(address.url);
  // Two agencies may share a host and a path, and differ only in the query.
  const idPrefix = `${createHash('sha256')
    .update(url.host + url.pathname + url.search)
    .digest('hex')
    .slice(0, 5)}:`;
  const secretHeaders = Object.fromEntries(secretsFor('header', address));
  for (const [name, value] of secretsFor('query', address)) url.searchParams.set(name, value);

  return pollFeed({
    name: url.origin + url.pathname,
    credit: terms?.credit,
    options: address.readOptions(),
    every: address.seconds('every'),
    idPrefix,
    ask(headers, signal) {
      const ask = () => download({ url, headers: { ...headers, ...secretHeaders } }, signal);
      return terms ? Turns.at(url).take(ask, () => terms.rest, signal) : ask();
    },
  });
}

/** The names and values that `#setting=NAME:VARIABLE` asks for. A key written in place of its variable is not shown. */
function secretsFor(setting: string, address: Address): [string, string][] {
  return address.all(setting).map((pair) => {
    const [, name, variable] = /^([\w.-]+):(.+)$/.exec(pair) ?? [];
    if (!name) throw new UsageError(`#${setting} takes NAME:VARIABLE, such as api-key:TRANSIT_KEY`);
    const value = secret(variable);
    if (!value) throw new UsageError(`the environment variable after "#${setting}=${name}:" is not set`);
    return [name, value];
  });
}
