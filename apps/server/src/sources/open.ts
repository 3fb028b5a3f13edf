import { formatNames } from '@datablock/feeds';
import { UsageError } from '../errors.ts';
import { Address } from './address.ts';
import { httpFeed } from './http.ts';
import { AGGREGATORS, aggregatorFeed } from './services/aggregators.ts';
import { aisstreamFeed } from './services/aisstream.ts';
import { OPENSKY_HOST, openskyFeed } from './services/opensky.ts';
import { simulatedFeed } from './simulated.ts';
import { supervise, type Feed, type Source } from './source.ts';
import { tcpFeed } from './tcp.ts';
import { udpFeed } from './udp.ts';

export type { Source };

/** How each scheme is opened. One that does not like its address throws a UsageError. */
const SCHEMES = new Map<string, (address: Address) => Feed>([
  ['http', webFeed],
  ['https', webFeed],
  ['tcp', tcpFeed],
  ['udp', udpFeed],
  ...AGGREGATORS.map((service) => [service.name, (address: Address) => aggregatorFeed(service, address)] as const),
  ['opensky', openskyFeed],
  ['aisstream', aisstreamFeed],
  ['sim', simulatedFeed],
]);

/** The source at `SCHEME:...`, or at `FORMAT+SCHEME:...`. Nothing is connected until its reports are subscribed to. */
export function openSource(text: string): Source {
  const [, format, url = '', scheme = ''] = /^(?:([\w-]+)\+)?(([a-z][\w.-]*):.*)$/i.exec(text) ?? [];
  const open = SCHEMES.get(scheme.toLowerCase());
  if (!open || !URL.canParse(url)) {
    const examples =
      'http://RECEIVER/data/aircraft.json, tcp://RECEIVER:30005, udp://0.0.0.0:10110 or adsb.lol:51.5,0,100';
    throw new UsageError(`"${withoutSecrets(text)}" is not a source such as ${examples} (files are played by replay)`);
  }
  if (format && !formatNames().includes(format)) {
    throw new UsageError(`no format is called "${format}"; there are ${formatNames().join(', ')}`);
  }
  const address = new Address(url, format);
  const feed = open(address);
  address.refuseUnknown();
  return supervise(feed);
}

/** A service's limits hold however it is addressed. */
function webFeed(address: Address): Feed {
  const { hostname } = address.url;
  if (hostname === OPENSKY_HOST) {
    throw new UsageError("write opensky:LAT,LON,RADIUS, which signs in and makes OpenSky's credits last");
  }
  const service = AGGREGATORS.find(({ origin }) => new URL(origin).hostname === hostname);
  return httpFeed(address, service);
}

const withoutSecrets = (text: string) => text.replace(/^([^/@]*\/\/)?.*@/s, '$1').replace(/[?#].*/s, '');
