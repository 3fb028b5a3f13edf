import type { ReadOptions } from '@datablock/feeds';
import { UsageError } from '../errors.ts';

/** Seconds. A timer cannot be set much further ahead. */
const LONGEST_WAIT = 86_400;

/** A source as the user wrote it: `[FORMAT+]URL[#setting=value&...]`. No error quotes a value, which may be a secret. */
export class Address {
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

  all(setting: string): string[] {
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

  /** A stand-in for a service's own server, such as a proxy. */
  server(...protocols: string[]): URL | undefined {
    const text = this.text('server');
    if (text === undefined) return undefined;
    if (URL.canParse(text) && protocols.includes(new URL(text).protocol)) return new URL(text);
    throw new UsageError(`#server takes a URL that starts with ${protocols.join(' or ')}`);
  }

  readOptions(): ReadOptions {
    const text = this.text('receiver');
    if (text === undefined) return { format: this.format };
    const [lat, lon, ...rest] = numbersIn(text);
    if (!isPlace(lat, lon) || rest.length > 0) throw new UsageError('#receiver takes LAT,LON, such as 51.47,-0.45');
    return { format: this.format, receiver: { lat, lon } };
  }

  /** Once a feed has taken what it understands, any other setting is a mistake. */
  refuseUnknown(): void {
    if ([...this.settings.keys()].every((setting) => this.known.has(setting))) return;
    const offer = this.known.size > 0 ? `only ${[...this.known].sort().join(', ')}` : 'no settings';
    throw new UsageError(`after "#", ${this.url.protocol} takes ${offer}`);
  }
}

export const numbersIn = (text: string) => text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));

export const isPlace = (lat: number, lon: number) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180;

/** A secret from the environment. Files of variables often leave a space or a line end on it. */
export const secret = (variable: string) => process.env[variable]?.trim() || undefined;
