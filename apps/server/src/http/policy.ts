/** The street map that the page offers unless `--map-style` names another. */
const OPENFREEMAP = 'https://tiles.openfreemap.org';

/** The headers of every answer. The page may load from its own origin and the street map's, and from nowhere else. */
export function securityHeaders(mapStyle = OPENFREEMAP): Map<string, string> {
  // Tile addresses may start with a placeholder for one of several hosts.
  const map = new URL(mapStyle).origin.replace(/\/\/\{[^}]*\}\./, '//*.');
  const policy = [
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
  ];
  return new Map([
    ['Content-Security-Policy', policy.join('; ')],
    ['Cross-Origin-Resource-Policy', 'same-origin'],
    // Tile servers ask to know the site, and need not know more.
    ['Referrer-Policy', 'strict-origin'],
    ['X-Content-Type-Options', 'nosniff'],
  ]);
}
