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
function decodeGlobal(newer: Cpr, older: Cpr): LonLat[] {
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
function decodeLocal({ surface, odd, x, y }: Cpr, [nearLon, nearLat]: LonLat): LonLat | undefined {
  const span = surface ? 90 : 360;
  const height = span / (odd ? 59 : 60);
  const lat = height * (Math.round(nearLat / height - y) + y);
  if (Math.abs(lat) > 90) return undefined;
  const width = span / Math.max(longitudeZones(lat) - Number(odd), 1);
  return [wrap(width * (Math.round(nearLon / width - x) + x), 360), lat];
}

/** DO-260B allows the even and the odd message of a pair to be this many seconds apart. */
const AIRBORNE_PAIR_S = 10;
const SURFACE_PAIR_S = 25;
/** A target's last fix stays a safe reference for this long, since at 600 kt it flies half of the 45 NM allowed. */
const REFERENCE_TTL_S = 120;
/** The reference is dropped after this many consecutive global decodes disagree with the local one. */
const MAX_MISMATCHES = 3;
/** The candidate positions of one message are at least 1.5 degrees apart, so closer ones are the same. */
const SAME_POSITION_DEG = 0.01;
/** A coverage cell and its neighbours together span a receiver's range. */
const CELL_DEG = 5;

/** Coverage records where the input has had traffic, which usually leaves only one candidate for a surface position. */
export class Coverage {
  readonly #cells = new Set<number>();

  add([lon, lat]: LonLat): void {
    this.#cells.add(cellOf(lon, lat));
  }

  /** A candidate position is chosen only if no other is covered. A worldwide feed may cover several. */
  choose(candidates: LonLat[]): LonLat | undefined {
    const around = [-CELL_DEG, 0, CELL_DEG];
    const covered = candidates.filter(([lon, lat]) =>
      around.some((east) => around.some((north) => this.#cells.has(cellOf(lon + east, lat + north)))),
    );
    return covered.length === 1 ? covered[0] : undefined;
  }
}

const cellOf = (lon: number, lat: number) =>
  Math.floor(lat / CELL_DEG) * 1000 + (Math.floor((lon + 540) / CELL_DEG) % (360 / CELL_DEG));

/** A CPR decoder finds one target's first position by global decoding, and the later ones by local decoding. */
export class CprDecoder {
  readonly #lastByParity: ({ cpr: Cpr; time: number } | undefined)[] = [undefined, undefined];
  #reference: LonLat | undefined;
  #referenceTime = NaN;
  #mismatches = 0;

  /** A surface pair is 'ambiguous' if the coverage cannot choose between its candidate positions. */
  decode(cpr: Cpr, time: number, coverage: Coverage): LonLat | 'ambiguous' | undefined {
    const other = this.#lastByParity[Number(!cpr.odd)];
    this.#lastByParity[Number(cpr.odd)] = { cpr, time };
    const window = cpr.surface ? SURFACE_PAIR_S : AIRBORNE_PAIR_S;
    const paired = other?.cpr.surface === cpr.surface && Math.abs(time - other.time) <= window;
    const candidates = paired ? decodeGlobal(cpr, other.cpr) : [];

    let position =
      this.#reference && Math.abs(time - this.#referenceTime) <= REFERENCE_TTL_S
        ? decodeLocal(cpr, this.#reference)
        : undefined;
    if (position && candidates.length > 0) {
      const local = position;
      if (candidates.some((global) => isSame(global, local))) this.#mismatches = 0;
      else if (++this.#mismatches < MAX_MISMATCHES) return undefined;
      else position = this.#reference = undefined;
    }
    if (!position) {
      if (candidates.length === 0) return undefined;
      position = cpr.surface ? coverage.choose(candidates) : candidates[0];
      if (!position) return 'ambiguous';
      this.#mismatches = 0;
    }
    coverage.add(position);
    this.#referenceTime = time;
    return (this.#reference = position);
  }
}

const isSame = (a: LonLat, b: LonLat) => Math.abs(wrap(a[0] - b[0], 360)) + Math.abs(a[1] - b[1]) < SAME_POSITION_DEG;
