import type { LonLat, OwnFieldSpecs } from '@datablock/core';
import type { ReadOptions } from '@datablock/feeds';
import type { Clearance } from '@datablock/simulator';
import { messageOf, UsageError } from '../../errors.ts';
import { readFlags } from '../../files/flags.ts';

/** A setting in seconds is capped, because a timer cannot be set much further ahead. */
const MAX_SETTING_S = 86_400;

/** A running source asks for these each time, since the profile and the operators change them. */
export interface SourceContext {
  ownFields?: () => OwnFieldSpecs | undefined;
  clearances?: () => ReadonlyMap<string, Clearance>;
}

/** A source is written as `[FORMAT+]URL[#setting=value&...]`. No error quotes a value, which may be a secret. */
export class SourceAddress {
  readonly url: URL;
  private readonly settings: URLSearchParams;
  private readonly known = new Set<string>();

  constructor(
    url: string,
    private readonly format?: string,
    readonly context: SourceContext = {},
  ) {
    this.url = new URL(url);
    this.settings = new URLSearchParams(this.url.hash.slice(1));
    this.url.hash = '';
  }

  private all(setting: string): string[] {
    this.known.add(setting);
    return this.settings.getAll(setting);
  }

  text(setting: string): string | undefined {
    return this.all(setting).at(-1);
  }

  seconds(setting: string): number | undefined {
    const text = this.text(setting);
    if (text === undefined) return undefined;
    if (Number(text) > 0 && Number(text) <= MAX_SETTING_S) return Number(text);
    throw new UsageError(`#${setting} takes a number of seconds, up to ${MAX_SETTING_S}`);
  }

  /** `#setting=NAME:VARIABLE` reads a secret from the environment. Errors hide VARIABLE, in case it is the key. */
  secrets(setting: string): Record<string, string> {
    const pairs = this.all(setting).map((pair) => {
      const [, name, variable] = /^([\w.-]+):(.+)$/.exec(pair) ?? [];
      if (!name) throw new UsageError(`#${setting} takes NAME:VARIABLE, such as api-key:TRANSIT_KEY`);
      const value = secret(variable);
      if (!value) throw new UsageError(`the environment variable after "#${setting}=${name}:" is not set`);
      return [name, value] as const;
    });
    return Object.fromEntries(pairs);
  }

  /** `#server` names a stand-in for a service's own server, such as a proxy. */
  server(...protocols: string[]): URL | undefined {
    const text = this.text('server');
    if (text === undefined) return undefined;
    if (URL.canParse(text) && protocols.includes(new URL(text).protocol)) return new URL(text);
    throw new UsageError(`#server takes a URL that starts with ${protocols.join(' or ')}`);
  }

  /** Each flag for reading files is a setting of the same name, but for the format, which goes before the URL. */
  readOptions(): ReadOptions {
    const options: Record<string, unknown> = { format: this.format };
    for (const flag of readFlags().filter((flag) => flag.name() !== 'format')) {
      const text = this.text(flag.name());
      try {
        if (text !== undefined) options[flag.attributeName()] = flag.parseArg?.(text, undefined);
      } catch (error) {
        throw new UsageError(`#${flag.name()} is invalid. ${messageOf(error)}`);
      }
    }
    return this.withOwnFields(options);
  }

  /** The setting `#receiver` gives the site, unless it names several radars. */
  get site(): LonLat | undefined {
    const { receiver } = this.settings.has('receiver') ? this.readOptions() : {};
    return receiver && !receiver.radars ? [receiver.lon, receiver.lat] : undefined;
  }

  /** The options follow the profile for as long as a feed reads with them. */
  withOwnFields(options: ReadOptions): ReadOptions {
    const { ownFields } = this.context;
    return ownFields ? Object.defineProperty(options, 'ownFields', { get: ownFields, enumerable: true }) : options;
  }

  /** After a feed has read the settings that it understands, any other setting is a usage error. */
  rejectUnknown(): void {
    if ([...this.settings.keys()].every((setting) => this.known.has(setting))) return;
    const accepted = this.known.size > 0 ? `only ${[...this.known].sort().join(', ')}` : 'no settings';
    throw new UsageError(`after "#", ${this.url.protocol} takes ${accepted}`);
  }
}

/** A decoder's notice names a flag such as `--units`, which a source spells `#units=`. */
export const flagsToSettings = (text: string) => text.replace(/(?<=[ (])--([a-z-]+) (?=\S*=|dmy|mdy)/g, '#$1=');

/** A secret is trimmed, because files of environment variables often leave a space or a line end on it. */
export const secret = (variable: string) => process.env[variable]?.trim() || undefined;

/** The address `push:` opens no source. It turns on the routes that accept pushed reports. */
export const isPushAddress = (address: string) => /^push:$/i.test(address);
