import { type Bounds, clamp, type LonLat, type Point, RADIANS, toLonLat, toWorld, wrap } from './mercator.ts';
import type { Path } from './path.ts';

export const WORLD_PX_AT_ZOOM_0 = 512;
export const MAX_ZOOM = 20;

/** One viewer's screen. `bearing` is the compass direction at its top; sizes are CSS pixels. */
export interface View {
  lon: number;
  lat: number;
  zoom: number;
  bearing: number;
  width: number;
  height: number;
}

/** A viewport projects between world units and a view's pixels. A point is on the copy of the world nearest the centre. */
export class Viewport {
  readonly view: View;
  /** One world unit is this many pixels. */
  readonly scale: number;
  readonly center: Point;
  readonly #cos: number;
  readonly #sin: number;

  constructor(view: View) {
    this.view = view;
    this.scale = WORLD_PX_AT_ZOOM_0 * 2 ** view.zoom;
    this.center = toWorld(view.lon, view.lat);
    this.#cos = Math.cos(view.bearing * RADIANS) * this.scale;
    this.#sin = Math.sin(view.bearing * RADIANS) * this.scale;
  }

  toScreen(x: number, y: number): Point {
    const east = wrap(x - this.center[0]);
    const south = y - this.center[1];
    return [this.screenX(east, south), this.screenY(east, south)];
  }

  /** Returns how far east of the centre `x` is. A whole path stays on one copy of the world, so no target jumps. */
  eastAlong(path: Path, x: number): number {
    return x - this.center[0] - Math.round(path[1] - this.center[0]);
  }

  /** Projects the point that lies so many world units east and south of the centre. */
  screenX(east: number, south: number): number {
    return this.view.width / 2 + east * this.#cos + south * this.#sin;
  }

  screenY(east: number, south: number): number {
    return this.view.height / 2 - east * this.#sin + south * this.#cos;
  }

  toWorld(x: number, y: number): Point {
    const [right, down] = [(x - this.view.width / 2) / this.scale ** 2, (y - this.view.height / 2) / this.scale ** 2];
    return [
      this.center[0] + right * this.#cos - down * this.#sin,
      this.center[1] + right * this.#sin + down * this.#cos,
    ];
  }
}

/** Returns the north-up view that shows all of `bounds`, which cross the antimeridian when west exceeds east. */
export function fitView([west, south, east, north]: Bounds, width: number, height: number): View {
  const [FILL, CLOSEST_ZOOM] = [0.9, 14];
  const [left, bottom] = toWorld(west, south);
  const [right, top] = toWorld(east < west ? east + 360 : east, north);
  const scale = FILL * Math.min(width / (right - left), height / (bottom - top));
  const [lon, lat] = toLonLat((left + right) / 2, (top + bottom) / 2);
  return { lon, lat, zoom: clamp(Math.log2(scale / WORLD_PX_AT_ZOOM_0), 0, CLOSEST_ZOOM), bearing: 0, width, height };
}

/** Returns the bounds of the places without the outermost few, taking the short way round the world. */
export function trimmedBounds(places: readonly LonLat[], outlierShare = 0.01): Bounds | undefined {
  if (places.length === 0) return undefined;
  const lons = Float64Array.from(places, ([lon]) => lon).sort();
  const lats = Float64Array.from(places, ([, lat]) => lat).sort();
  const count = lons.length;
  const gapBefore = (i: number) => lons[i] - (i > 0 ? lons[i - 1] : lons[count - 1] - 360);
  let first = 0;
  for (let i = 1; i < count; i++) if (gapBefore(i) > gapBefore(first)) first = i;
  const outliers = Math.floor(count * outlierShare);
  return [
    lons[(first + outliers) % count],
    lats[outliers],
    lons[(first + count - 1 - outliers) % count],
    lats[count - 1 - outliers],
  ];
}
