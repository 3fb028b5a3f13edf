/** Where a street map's parts come from. A style often names other hosts than its own, which only reading it tells. */
import { z } from 'zod';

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
