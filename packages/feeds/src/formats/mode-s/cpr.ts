import { type LonLat, RADIANS, wrap } from '@datablock/core';

/** Compact Position Reporting (CPR; DO-260B, A.1.7) sends a position as fractions of a zone, but not which zone. */
export interface Cpr {
  surface: boolean;
  odd: boolean;
  x: number;
  y: number;
}

/** The number of longitude zones (NL) falls by one at each of these latitudes, from 59 down to 1. */
const NL_BOUNDARIES = Array.from({ length: 58 }, (_, i) => {
  const ratio = (1 - Math.cos(Math.PI / 30)) / (1 - Math.cos((2 * Math.PI) / (59 - i)));
  return Math.acos(Math.sqrt(ratio)) / RADIANS;
});

function longitudeZones(lat: number): number {
  let passed = 0;
  while (passed < NL_BOUNDARIES.length && Math.abs(lat) > NL_BOUNDARIES[passed]) passed++;
  return 59 - passed;
}

const mod = (value: number, period: number) => value - period * Math.floor(value / period);

/** Global decoding of an even and an odd message gives one airborne position, or up to eight surface candidates. */
export function decodeGlobal(newer: Cpr, older: Cpr): LonLat[] {
  const [even, odd] = newer.odd ? [older, newer] : [newer, older];
  const span = newer.surface ? 90 : 360;
  const zone = Math.round(59 * even.y - 60 * odd.y);
  const evenLat = (span / 60) * (mod(zone, 60) + even.y);
  const oddLat = (span / 59) * (mod(zone, 59) + odd.y);

  const candidates: LonLat[] = [];
  for (const south of [0, span]) {
    const lat = (newer.odd ? oddLat : evenLat) - south;
    const zones = longitudeZones(evenLat - south);
    if (Math.abs(lat) > 90 || zones !== longitudeZones(oddLat - south)) continue;
    const count = Math.max(zones - Number(newer.odd), 1);
    const lon = (span / count) * (mod(Math.round(even.x * (zones - 1) - odd.x * zones), count) + newer.x);
    for (let east = 0; east < 360; east += span) candidates.push([wrap(lon + east, 360), lat]);
  }
  return candidates;
}

/** Local decoding needs a reference position within 180 NM for an airborne target, or 45 NM on the surface. */
export function decodeLocal({ surface, odd, x, y }: Cpr, [nearLon, nearLat]: LonLat): LonLat | undefined {
  const span = surface ? 90 : 360;
  const height = span / (odd ? 59 : 60);
  const lat = height * (Math.round(nearLat / height - y) + y);
  if (Math.abs(lat) > 90) return undefined;
  const width = span / Math.max(longitudeZones(lat) - Number(odd), 1);
  return [wrap(width * (Math.round(nearLon / width - x) + x), 360), lat];
}
