/** Where a street map's parts come from. A style often names other hosts than its own, which only reading it tells. */
import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { log } from '../log.ts';

/** For each request. A start waits for them, so that the first page has the whole policy. */
const FETCH_MS = 5000;
const TILES = /(\{|%7B)z(\}|%7D)/i;
/** Nothing that could end a directive of the policy. */
const PLAIN_ORIGIN = /^https?:\/\/(\*\.)?([\w.-]+|\[[\da-f:]+\])(:\d+)?$/;

const text = z.string().optional().catch(undefined);
const tileSet = z.object({ tiles: z.array(z.string()).default([]) });
const mapStyle = z.object({
  glyphs: text,
  sprite: z.union([z.string().transform((url) => [{ url }]), z.array(z.object({ url: z.string() }))]).default([]),
  sources: z.record(z.string(), tileSet.extend({ url: text, data: text })),
});

/** Tile addresses may start with a placeholder for one of several hosts. */
export function originsOf(address: string | undefined, base?: string): string[] {
  if (address === undefined || !URL.canParse(address, base)) return [];
  return [new URL(address, base).origin.replace(/\/\/\{[^}]*\}\./, '//*.')].filter((origin) =>
    PLAIN_ORIGIN.test(origin),
  );
}

async function fetchJson<Shape>(url: string, shape: z.ZodType<Shape>): Promise<Shape> {
  const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_MS) });
  const { host } = new URL(url);
  if (!response.ok) throw new Error(`${host} answered ${response.status}`);
  const { data } = shape.safeParse(await response.json().catch(() => undefined));
  if (!data) throw new Error(`${host} sent neither a style nor TileJSON`);
  return data;
}

/** The origins of a style's tiles, fonts and sprites. Rejects if it cannot be read. */
export async function originsNamedBy(address: string): Promise<string[]> {
  if (TILES.test(address)) return [];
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

/** The street map that the page offers unless `--map-style` names another. */
const OPENFREEMAP = 'https://tiles.openfreemap.org';
const RETRY_MS = 30_000;

/** The page may load from its own origin and the street map's, and from nowhere else. */
function policyFor(mapOrigins: string[]): string {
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

/** The headers of every answer. If the style cannot be read yet, the policy in them is completed once it can. */
export async function securityHeaders(mapStyle?: string): Promise<Map<string, string>> {
  const own = originsOf(mapStyle ?? OPENFREEMAP);
  const headers = new Map([
    ['Content-Security-Policy', policyFor(own)],
    ['Cross-Origin-Resource-Policy', 'same-origin'],
    // Tile servers ask to know the site, and need not know more.
    ['Referrer-Policy', 'strict-origin'],
    ['X-Content-Type-Options', 'nosniff'],
  ]);

  async function admitParts(style: string, isRetry = false): Promise<void> {
    try {
      headers.set('Content-Security-Policy', policyFor([...own, ...(await originsNamedBy(style))]));
    } catch (error) {
      if (!isRetry) log.warn(`--map-style could not be read, so only its own host is admitted: ${messageOf(error)}`);
      setTimeout(() => void admitParts(style, true), RETRY_MS).unref();
    }
  }
  if (mapStyle) await admitParts(mapStyle);
  return headers;
}
