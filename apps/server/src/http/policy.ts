import { messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { originsNamedBy, originsOf } from './map-origins.ts';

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
