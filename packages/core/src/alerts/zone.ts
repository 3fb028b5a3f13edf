import { clamp, destination, type LonLat, metresPerUnit, type Point, toWorld, wrap } from '../geometry/mercator.ts';
import type { Area } from '../tracking/track.ts';

/** A position this close to a fence is on neither side, which absorbs the usual error of a satellite fix. */
const MARGIN_M = 15;
/** A small polygon gets a margin of this share of its area over its perimeter, so that most of it stays inside. */
const MARGIN_SHARE = 1 / 2;
/** With a corner at each degree, a circle's radius is short by 4 parts in 100,000 at most. */
const CIRCLE_CORNERS = 360;
/** A ring around a pole is closed at one of these values of y, beyond the world's edge. */
const POLES = [-0.01, 1.01];
const MAX_STRIPS = 4096;
/** There are so few strips that an edge lies in about this many of them, on average. */
const STRIPS_AN_EDGE = 4;

/** A polygon is its outer ring and then its holes, in longitude and latitude, as in GeoJSON. */
export type PolygonRings = number[][][];

/** An edge is in world units. Its `turn` is 1 or -1, by which side of it is the inside. */
type Edge = Record<'x' | 'y' | 'dx' | 'dy' | 'toY' | 'margin' | 'turn', number>;
/** A strip holds its edges flat, with their numbers at these offsets, so that a test reads memory in order. */
const [X, Y, DX, DY, TO_Y, MARGIN, TURN, STRIDE] = [0, 1, 2, 3, 4, 5, 6, 7];

/** A zone is the union of polygons. Its edges are filed in strips of latitude, so a test looks at few of them. */
export class Zone {
  readonly #strips: Float64Array[];
  readonly #stripCount: number;
  readonly #top: number;
  readonly #bottom: number;
  readonly #middle: number;
  readonly #halfWidth: number;

  static circle(center: LonLat, radius: number, margin?: number): Zone {
    const ring = Array.from({ length: CIRCLE_CORNERS }, (_, i) =>
      destination(center, (360 * i) / CIRCLE_CORNERS, radius),
    );
    return new Zone([[ring]], margin);
  }

  /** The margin is in metres. */
  constructor(polygons: PolygonRings[], margin?: number) {
    const edges = polygons.flatMap((rings) => edgesOf(rings, margin));
    let [left, right, top, bottom, spans] = [Infinity, -Infinity, Infinity, -Infinity, 0];
    for (const edge of edges) {
      const [from, to] = spanOf(edge);
      [top, bottom, spans] = [Math.min(top, from), Math.max(bottom, to), spans + to - from];
      left = Math.min(left, edge.x - edge.margin);
      right = Math.max(right, edge.x + edge.margin);
    }
    [this.#top, this.#bottom, this.#middle, this.#halfWidth] = [top, bottom, (left + right) / 2, (right - left) / 2];
    const count = Math.ceil((STRIPS_AN_EDGE * edges.length * (bottom - top)) / spans) || 1;
    this.#stripCount = Math.min(count, MAX_STRIPS);
    const strips = Array.from({ length: this.#stripCount }, (): number[] => []);
    for (const edge of edges) {
      const { x, y, dx, dy, toY, margin, turn } = edge;
      const [first, last] = spanOf(edge).map((y) => this.#stripAt(y));
      for (let i = first; i <= last; i++) strips[i].push(x, y, dx, dy, toY, margin, turn);
    }
    this.#strips = strips.map((numbers) => Float64Array.from(numbers));
  }

  get bounds(): Area {
    const halfHeight = (this.#bottom - this.#top) / 2;
    return { x: this.#middle, y: this.#top + halfHeight, halfWidth: this.#halfWidth, halfHeight };
  }

  /** Lists the points that are within their `reaches` of the zone's bounds, by index. All are in world units. */
  pointsNear(xs: Float64Array, ys: Float64Array, reaches: Float64Array): number[] {
    const near: number[] = [];
    const { y: middleY, halfHeight } = this.bounds;
    for (let i = 0; i < xs.length; i++) {
      if (Math.abs(ys[i] - middleY) > halfHeight + reaches[i]) continue;
      if (Math.abs(wrap(xs[i] - this.#middle)) <= this.#halfWidth + reaches[i]) near.push(i);
    }
    return near;
  }

  sideOf(x: number, y: number): 'inside' | 'outside' | 'fence' {
    const from = this.#nearestCopy(x);
    if (y < this.#top || y > this.#bottom || Math.abs(from - this.#middle) > this.#halfWidth) return 'outside';
    let winding = 0;
    const strip = this.#strips[this.#stripAt(y)];
    for (let at = 0; at < strip.length; at += STRIDE) {
      const dx = strip[at + DX];
      const dy = strip[at + DY];
      const margin = strip[at + MARGIN];
      const east = from - strip[at + X];
      const south = y - strip[at + Y];
      if (east < Math.min(dx, 0) - margin) continue;
      const along = clamp((east * dx + south * dy) / (dx * dx + dy * dy), 0, 1);
      if ((east - along * dx) ** 2 + (south - along * dy) ** 2 < margin ** 2) return 'fence';
      // The winding number counts the edges that a ray to the west crosses.
      if (south >= 0 !== strip[at + TO_Y] <= y && east > (dx * south) / dy) winding += Math.sign(dy) * strip[at + TURN];
    }
    return winding === 0 ? 'outside' : 'inside';
  }

  /** Returns the share of a straight move after which it first crosses a fence, if it does. */
  firstCrossing(x: number, y: number, moveX: number, moveY: number): number | undefined {
    let first = Infinity;
    const last = this.#stripAt(Math.max(y, y + moveY));
    const from = this.#nearestCopy(x);
    for (let i = this.#stripAt(Math.min(y, y + moveY)); i <= last; i++) {
      const strip = this.#strips[i];
      for (let at = 0; at < strip.length; at += STRIDE) {
        const east = strip[at + X] - from;
        const south = strip[at + Y] - y;
        const cross = moveX * strip[at + DY] - moveY * strip[at + DX];
        const along = (east * moveY - south * moveX) / cross;
        if (!(Math.abs(along - 0.5) <= 0.5)) continue;
        const share = (east * strip[at + DY] - south * strip[at + DX]) / cross;
        if (share >= 0 && share < first) first = share;
      }
    }
    return first <= 1 ? first : undefined;
  }

  /** A zone may reach across the antimeridian, so a point is taken on the copy of the world that is nearest to it. */
  #nearestCopy(x: number): number {
    return this.#middle + wrap(x - this.#middle);
  }

  #stripAt(y: number): number {
    const length = this.#stripCount;
    return clamp(Math.floor(((y - this.#top) / (this.#bottom - this.#top)) * length) || 0, 0, length - 1);
  }
}

const spanOf = ({ y, toY, margin }: Edge) => [Math.min(y, toY) - margin, Math.max(y, toY) + margin];

function edgesOf(polygon: PolygonRings, margin: number | undefined): Edge[] {
  const rings = polygon.map(projectRing);
  const middle = middleOf(rings[0]);
  return rings.flatMap((ring, index) => {
    // A hole must lie on the same copy of the world as its outer ring.
    const shift = Math.round(middleOf(ring) - middle);
    const edges = ring.slice(1).flatMap(([toX, toY], i) => {
      const [x, y] = ring[i];
      return toX === x && toY === y ? [] : { x: x - shift, y, dx: toX - x, dy: toY - y, toY, margin: 0, turn: 0 };
    });
    let [area, perimeter] = [0, 0];
    for (const { x, dx, dy } of edges) {
      area += (x - edges[0].x + dx / 2) * dy;
      perimeter += Math.hypot(dx, dy);
    }
    for (const edge of edges) {
      const metres = metresPerUnit(edge.y + edge.dy / 2);
      const usual = Math.min(MARGIN_M / metres, (MARGIN_SHARE * Math.abs(area)) / perimeter);
      // A cut along the antimeridian or to a pole is no fence.
      const isCut = (edge.dx === 0 && Number.isInteger(edge.x)) || POLES.includes(edge.y) || POLES.includes(edge.toY);
      edge.margin = isCut ? 0 : margin === undefined ? usual : margin / metres;
      // Files wind their rings either way round.
      edge.turn = area < 0 === (index === 0) ? 1 : -1;
    }
    return edges;
  });
}

const middleOf = (ring: Point[]) => ring.reduce((sum, [x]) => sum + x, 0) / ring.length;

/** Returns a closed ring in world units. As on the map, each step goes the short way round, unless it is a whole turn. */
function projectRing(positions: number[][]): Point[] {
  let east = positions[0][0];
  const ring = [...positions, positions[0]].map(([lon, lat], i) => {
    const step = i === 0 ? 0 : lon - positions[i - 1][0];
    east += Math.abs(step) === 360 ? step : wrap(step, 360);
    return toWorld(east, lat);
  });
  const [first, last] = [ring[0], ring[ring.length - 1]];
  if (Math.abs(last[0] - first[0]) < 0.5) return ring;
  // A ring that goes round the world encloses a pole.
  const pole = POLES[first[1] < 0.5 ? 0 : 1];
  return [...ring, [last[0], pole], [first[0], pole], first];
}
