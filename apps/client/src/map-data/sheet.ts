import type { Bounds, LonLat } from '@datablock/core';

/** A sheet holds the land and lines within some bounds, in degrees. Nothing in it crosses the antimeridian. */
export interface MapSheet {
  bounds: Bounds;
  /** Each polygon is a closed outer ring, and then its holes. */
  land: LonLat[][][];
  /** Coasts are the outline of the land, without the cuts along the sheet's bounds. */
  coasts: LonLat[][];
  borders: LonLat[][];
}

/** The stored format of a sheet is described in scripts/map-data.js. */
export interface StoredSheet {
  bounds: Bounds;
  land: number[][][];
  borders: number[][];
}

export const toDegrees = (units: number) => units / 1000;

export const decodeBounds = (bounds: Bounds) => bounds.map(toDegrees) as Bounds;

function decodeLine(steps: number[]): LonLat[] {
  const line: LonLat[] = [];
  for (let i = 0, lon = 0, lat = 0; i < steps.length; i += 2) {
    lon += steps[i];
    lat += steps[i + 1];
    line.push([toDegrees(lon), toDegrees(lat)]);
  }
  return line;
}

function coastsOf(ring: LonLat[], bounds: Bounds): LonLat[][] {
  const isCut = (a: LonLat, b: LonLat) => bounds.some((limit, side) => a[side % 2] === limit && b[side % 2] === limit);
  const coasts: LonLat[][] = [];
  let start = 0;
  for (let end = 1; end <= ring.length; end++) {
    if (end < ring.length && !isCut(ring[end - 1], ring[end])) continue;
    if (end - start > 1) coasts.push(ring.slice(start, end));
    start = end;
  }
  return coasts;
}

export function decodeSheet(stored: StoredSheet): MapSheet {
  const bounds = decodeBounds(stored.bounds);
  const land = stored.land.map((polygon) => polygon.map(decodeLine));
  const coasts = land.flat().flatMap((ring) => coastsOf(ring, bounds));
  return { bounds, land, coasts, borders: stored.borders.map(decodeLine) };
}
