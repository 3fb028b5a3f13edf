/** The Content-Security-Policy must allow the street map's hosts, which only reading its style reveals. */
import { isTileArchive } from '@datablock/proto';
import * as z from 'zod';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';

/** The Content-Security-Policy allows this origin for the default street map, which `--map-style` replaces. */
const OPENFREEMAP = 'https://tiles.openfreemap.org';
const RETRY_MS = 30_000;

/** Startup waits this long for each request for the map style, so that the first page gets the whole policy. */
const FETCH_TIMEOUT_MS = 5000;
const TILES = /(\{|%7B)z(\}|%7D)/i;
/** An origin must have no character that could end a directive of the Content-Security-Policy. */
const PLAIN_ORIGIN = /^https?:\/\/(\*\.)?([\w.-]+|\[[\da-f:]+\])(:\d+)?$/;

const text = z.string().optional().catch(undefined);
const tileSet = z.object({ tiles: z.array(z.string()).default([]) });
const mapStyle = z.object({
  glyphs: text,
  sprite: z.union([z.string().transform((url) => [{ url }]), z.array(z.object({ url: z.string() }))]).default([]),
  sources: z.record(z.string(), tileSet.extend({ url: text, data: text })),
});

/** Tile addresses may start with a placeholder for one of several hosts. */
function originsOf(address: string | undefined, base?: string): string[] {
  if (address === undefined || !URL.canParse(address, base)) return [];
  const origin = new URL(address, base).origin.replace(/\/\/\{[^}]*\}\./, '//*.');
  return PLAIN_ORIGIN.test(origin) ? [origin] : [];
}

async function fetchJson<Shape>(url: string, shape: z.ZodType<Shape>): Promise<Shape> {
  const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
  const { host } = new URL(url);
  if (!response.ok) throw new Error(`${host} answered ${response.status}`);
  const { data } = shape.safeParse(await response.json().catch(() => undefined));
  if (!data) throw new Error(`${host} sent neither a style nor TileJSON`);
  return data;
}

/** A style names the origins of its tiles, fonts and sprites. Reading it rejects if it is unreachable or malformed. */
async function originsNamedBy(address: string): Promise<string[]> {
  if (TILES.test(address) || isTileArchive(address)) return [];
  const { glyphs, sprite, sources } = await fetchJson(address, mapStyle);
  const parts = Object.values(sources).map(async ({ url, tiles, data }) => [
    ...[url, data, ...tiles],
    ...(url && tiles.length === 0 ? await tilesListedAt(new URL(url, address), address) : []),
  ]);
  const addresses = [glyphs, ...sprite.map(({ url }) => url), ...(await Promise.all(parts)).flat()];
  return addresses.flatMap((part) => originsOf(part, address));
}

/** A style from elsewhere must not send the server to plain HTTP services of its own network. */
async function tilesListedAt({ href, origin, protocol }: URL, style: string): Promise<string[]> {
  if (protocol !== 'https:' && origin !== new URL(style).origin) return [];
  return (await fetchJson(href, tileSet)).tiles;
}

/** The page may load from its own origin and the street map's, and from nowhere else. */
function contentSecurityPolicy(mapOrigins: string[]): string {
  const map = [...new Set(mapOrigins)].join(' ');
  return [
    "default-src 'none'",
    "script-src 'self'",
    "worker-src 'self'",
    "style-src 'self'",
    "font-src 'self'",
    // MapLibre decodes sprites and tiles by way of data: and blob: addresses.
    `img-src 'self' data: blob: ${map}`,
    `connect-src 'self' ${map}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'self'",
  ].join('; ');
}

/** Every response carries these headers. An unreadable map style is retried, and the policy then updated in place. */
export async function securityHeaders(mapStyle?: string): Promise<Map<string, string>> {
  const own = originsOf(mapStyle ?? OPENFREEMAP);
  const headers = new Map([
    ['Content-Security-Policy', contentSecurityPolicy(own)],
    ['Cross-Origin-Resource-Policy', 'same-origin'],
    // Tile servers require a Referer, and get only the origin.
    ['Referrer-Policy', 'strict-origin'],
    ['X-Content-Type-Options', 'nosniff'],
  ]);

  async function allowStyleOrigins(style: string, isRetry = false): Promise<void> {
    try {
      headers.set('Content-Security-Policy', contentSecurityPolicy([...own, ...(await originsNamedBy(style))]));
    } catch (error) {
      if (!isRetry) log.warn(`--map-style could not be read, so only its own host is admitted: ${messageOf(error)}`);
      setTimeout(() => void allowStyleOrigins(style, true), RETRY_MS).unref();
    }
  }
  if (mapStyle) await allowStyleOrigins(mapStyle);
  return headers;
}
