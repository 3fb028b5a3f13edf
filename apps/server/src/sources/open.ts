import { formatNames, type ReadOptions } from '@datablock/feeds';
import { UsageError } from '../errors.ts';
import { pollFeed } from './poll.ts';
import { simulatedFeed } from './simulated.ts';
import { supervise, type Feed, type Source } from './source.ts';

export type { Source };

/** How each scheme is opened. One that does not like its URL throws a UsageError. */
const SCHEMES = new Map<string, (url: URL, options: ReadOptions) => Feed>([
  ['http', pollFeed],
  ['https', pollFeed],
  ['sim', simulatedFeed],
]);

/** The source at `SCHEME:...`, or at `FORMAT+SCHEME:...`. Nothing is connected until its reports are subscribed to. */
export function openSource(address: string): Source {
  const [, format, url = '', scheme = ''] = /^(?:([\w-]+)\+)?(([a-z][\w.-]*):.*)$/i.exec(address) ?? [];
  const open = SCHEMES.get(scheme.toLowerCase());
  if (!open || !URL.canParse(url)) {
    const expected = 'expected a URL such as http://RECEIVER/data/aircraft.json, or sim: (files are played by replay)';
    throw new UsageError(`"${withoutSecrets(address)}" is not a source: ${expected}`);
  }
  if (format && !formatNames().includes(format)) {
    throw new UsageError(`no format is called "${format}"; there are ${formatNames().join(', ')}`);
  }
  return supervise(open(new URL(url), { format }));
}

const withoutSecrets = (address: string) => address.replace(/^([^/@]*\/\/)?.*@/s, '$1').replace(/[?#].*/s, '');
