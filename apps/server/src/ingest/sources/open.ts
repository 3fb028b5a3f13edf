import { formatNames } from '@datablock/feeds';
import { existsSync } from 'node:fs';
import { UsageError } from '../../errors.ts';
import { SourceAddress, type SourceContext } from './address.ts';
import { aggregatorFeed, AGGREGATORS } from './aggregators.ts';
import { aisstreamFeed } from './aisstream.ts';
import type { Feed, Source } from './feed.ts';
import { httpFeed } from './http.ts';
import { OPENSKY_HOST, openskyFeed } from './opensky.ts';
import { withRetry } from './retry.ts';
import { simulatedFeed } from './simulated.ts';
import { tcpFeed } from './tcp.ts';
import { udpFeed } from './udp.ts';
import { vatsimFeed } from './vatsim.ts';

/** Each scheme has a function that opens its feed, and throws a UsageError if the address is wrong. */
const SCHEMES = new Map<string, (address: SourceAddress) => Feed>([
  ['http', webFeed],
  ['https', webFeed],
  ['tcp', tcpFeed],
  ['udp', udpFeed],
  ...AGGREGATORS.map((service) => [service.name, aggregatorFeed.bind(undefined, service)] as const),
  ['opensky', openskyFeed],
  ['aisstream', aisstreamFeed],
  ['vatsim', vatsimFeed],
  ['sim', simulatedFeed],
]);

/** Users often leave the scheme out, or write a format in its place, as in `beast://pi:30005`. */
const HOST_AND_PATH = /^(?:(?:beast|avr|sbs|ais):\/\/)?(\w[\w.-]*)(:\d+)?(\/.*)?$/;

/** A source is `SCHEME:...` or `FORMAT+SCHEME:...`. It connects only when its reports are subscribed to. */
export function openSource(text: string, context?: SourceContext): Source {
  const [, format, url = '', scheme = ''] = /^(?:([\w-]+)\+)?(([a-z][\w.-]*):.*)$/i.exec(text) ?? [];
  const open = SCHEMES.get(scheme.toLowerCase());
  if (!open || !URL.canParse(url)) throw new UsageError(suggestSource(withoutSecrets(text)));
  if (format && !formatNames().includes(format)) {
    throw new UsageError(`no format is called "${format}"; there are ${formatNames().join(', ')}`);
  }
  const address = new SourceAddress(url, format, context);
  const feed = open(address);
  address.rejectUnknown();
  const { site } = address;
  return withRetry(site ? { ...feed, site: () => site } : feed);
}

/** A service's rate limit applies even when the user writes its plain URL. */
function webFeed(address: SourceAddress): Feed {
  const { hostname } = address.url;
  if (hostname === OPENSKY_HOST) {
    throw new UsageError("write opensky:LAT,LON,RADIUS, which signs in and makes OpenSky's credits last");
  }
  const service = AGGREGATORS.find(({ origin }) => new URL(origin).hostname === hostname);
  return httpFeed(address, service);
}

function suggestSource(text: string): string {
  if (existsSync(text)) return `"${text}" is not a source; to play it, write: datablock replay "${text}"`;
  const [, host, port = '', path = ''] = HOST_AND_PATH.exec(text) ?? [];
  const suggestion =
    host && (path ? `http://${host}${port}${path}` : port && `tcp://${host}${port} or http://${host}${port}/`);
  if (suggestion) return `"${text}" is not a source; did you mean ${suggestion}? (files are played by replay)`;
  const examples = 'http://RECEIVER/tar1090/, tcp://RECEIVER:30005, udp://0.0.0.0:10110 or adsb.lol:51.5,0,100';
  return `"${text}" is not a source such as ${examples} (files are played by replay)`;
}

const withoutSecrets = (text: string) => text.replace(/^([^/@]*\/\/)?.*@/s, '$1').replace(/[?#].*/s, '');
