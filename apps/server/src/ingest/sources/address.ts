import type { ReadOptions } from '@datablock/feeds';
import { messageOf, UsageError } from '../../errors.ts';
import { readFlags } from '../../files/flags.ts';

/** Seconds. A timer cannot be set much further ahead. */
const LONGEST_WAIT = 86_400;

/** A source as the user wrote it: `[FORMAT+]URL[#setting=value&...]`. No error quotes a value, which may be a secret. */
export class SourceAddress {
  /** Without its settings. */
  readonly url: URL;
  private readonly settings: URLSearchParams;
  private readonly known = new Set<string>();

  constructor(
    url: string,
    private readonly format?: string,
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
    if (Number(text) > 0 && Number(text) <= LONGEST_WAIT) return Number(text);
    throw new UsageError(`#${setting} takes a number of seconds, up to ${LONGEST_WAIT}`);
  }

  /** The names and values that `#setting=NAME:VARIABLE` asks for. A key written in place of its variable is not shown. */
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

  /** A stand-in for a service's own server, such as a proxy. */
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
    return options;
  }

  /** Once a feed has taken what it understands, any other setting is a mistake. */
  refuseUnknown(): void {
    if ([...this.settings.keys()].every((setting) => this.known.has(setting))) return;
    const offer = this.known.size > 0 ? `only ${[...this.known].sort().join(', ')}` : 'no settings';
    throw new UsageError(`after "#", ${this.url.protocol} takes ${offer}`);
  }
}

/** Decoders name the flag that changes a guess, which for a source is a setting. */
export const flagsToSettings = (text: string) => text.replace(/(?<=[ (])--([a-z-]+) (?=\S*=|dmy|mdy)/g, '#$1=');

/** A secret from the environment. Files of variables often leave a space or a line end on it. */
export const secret = (variable: string) => process.env[variable]?.trim() || undefined;

/** The address that stands among the sources for pushed reports. */
export const isPushAddress = (address: string) => /^push:$/i.test(address);
