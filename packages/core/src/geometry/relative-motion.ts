import type { Box } from './box.ts';
import { endOf, type Path, segmentAt, startOf } from './path.ts';
import type { Segment } from './segment.ts';

/**
 * The motion of path B as seen from path A. Shapes that ride on the two paths overlap exactly while B's relative
 * position is inside a convex polygon, their Minkowski difference, so the times follow in closed form. The polygon is a
 * rectangle, cut by one slab for each shape that is a segment. One instance serves pair after pair, without allocating.
 */
export class RelativeMotion {
  /** The interval that `nextInside` found last. */
  from = NaN;
  to = NaN;
  /** The bounds of the relative position. */
  minX = NaN;
  maxX = NaN;
  minY = NaN;
  maxY = NaN;
  /** This counts the vertices made and the tests run, as a measure of time that is the same on every machine. */
  work = 0;
  #vertices = new Float64Array(96);
  #length = 0;
  /** The rectangle's left, top, right and bottom, and then each slab's normal and its two limits. */
  readonly #polygon = new Float64Array(12);
  #polygonLength = 4;

  /** Follows `b` as seen from `a` between two times. Returns false if they are never both there in that time. */
  set(a: Path, b: Path, from: number, to: number): boolean {
    let time = Math.max(from, startOf(a), startOf(b));
    const end = Math.min(to, endOf(a), endOf(b));
    if (time >= end) return false;
    if (this.#vertices.length < a.length + b.length) this.#vertices = new Float64Array(2 * (a.length + b.length));
    const vertices = this.#vertices;
    let i = segmentAt(a, time);
    let j = segmentAt(b, time);
    let length = 0;
    let minX = Infinity;
    let maxX = -Infinity;
    let minY = Infinity;
    let maxY = -Infinity;
    for (;;) {
      const alongA = (time - a[i]) / (a[i + 3] - a[i]);
      const alongB = (time - b[j]) / (b[j + 3] - b[j]);
      const x = b[j + 1] + (b[j + 4] - b[j + 1]) * alongB - a[i + 1] - (a[i + 4] - a[i + 1]) * alongA;
      const y = b[j + 2] + (b[j + 5] - b[j + 2]) * alongB - a[i + 2] - (a[i + 5] - a[i + 2]) * alongA;
      vertices[length++] = time;
      vertices[length++] = x;
      vertices[length++] = y;
      if (x < minX) minX = x;
      if (x > maxX) maxX = x;
      if (y < minY) minY = y;
      if (y > maxY) maxY = y;
      if (time >= end) break;
      if (a[i + 3] <= time) i += 3;
      if (b[j + 3] <= time) j += 3;
      time = Math.min(a[i + 3], b[j + 3], end);
    }
    this.#length = length;
    this.work += length / 3;
    this.minX = minX;
    this.maxX = maxX;
    this.minY = minY;
    this.maxY = maxY;
    return true;
  }

  /**
   * Makes `nextInside` find the times at which box `a`, on path A, is within `padding` of box `b`, on path B. Like the
   * other tests, it returns false if the bounds already show that there are none.
   */
  setOverlapTest(a: Box, b: Box, padding: number): boolean {
    return this.#setRectangle(a.left - b.left, a.top - b.top, a.w, a.h, b.w, b.h, padding);
  }

  /**
   * Shape A's corner is at (x, y) from shape B's. Each test reads its own shapes, since code that reads boxes, segments
   * and candidates alike runs several times slower.
   */
  #setRectangle(x: number, y: number, aW: number, aH: number, bW: number, bH: number, padding: number): boolean {
    const left = x - bW - padding;
    const top = y - bH - padding;
    const right = x + aW + padding;
    const bottom = y + aH + padding;
    if (!(this.maxX > left && this.minX < right && this.maxY > top && this.minY < bottom)) return false;
    const polygon = this.#polygon;
    polygon[0] = left;
    polygon[1] = top;
    polygon[2] = right;
    polygon[3] = bottom;
    this.#polygonLength = 4;
    return true;
  }

  /** Tests for a segment on one path, the one named by `on`, passing through a box on the other. */
  setPierceTest(line: Segment, on: 'a' | 'b', box: Box, padding: number): boolean {
    const isNear =
      on === 'a'
        ? this.#setRectangle(line.left - box.left, line.top - box.top, line.w, line.h, box.w, box.h, padding)
        : this.#setRectangle(box.left - line.left, box.top - line.top, box.w, box.h, line.w, line.h, padding);
    if (!isNear) return false;
    const middle = line.nx * (box.left + box.w / 2) + line.ny * (box.top + box.h / 2);
    const radius = (Math.abs(line.nx) * box.w + Math.abs(line.ny) * box.h) / 2 + padding;
    this.#addSlab(line, on === 'a' ? 1 : -1, middle, radius);
    return true;
  }

  /** Tests for segment `a`, on path A, crossing segment `b`, on path B. */
  setCrossingTest(a: Segment, b: Segment, padding: number): boolean {
    if (!this.#setRectangle(a.left - b.left, a.top - b.top, a.w, a.h, b.w, b.h, padding)) return false;
    this.#addStraddle(a, 1, b, padding);
    this.#addStraddle(b, -1, a, padding);
    return true;
  }

  #addStraddle(line: Segment, sign: number, other: Segment, padding: number): void {
    const first = line.nx * other.x1 + line.ny * other.y1;
    const second = line.nx * other.x2 + line.ny * other.y2;
    this.#addSlab(line, sign, (first + second) / 2, Math.abs(first - second) / 2 + padding);
  }

  /** Adds the slab in which `line` meets a shape that projects on its normal to `middle`, give or take `radius`. */
  #addSlab({ nx, ny, offset }: Segment, sign: number, middle: number, radius: number): void {
    const polygon = this.#polygon;
    const at = this.#polygonLength;
    polygon[at] = sign * nx;
    polygon[at + 1] = sign * ny;
    polygon[at + 2] = offset - middle - radius;
    polygon[at + 3] = offset - middle + radius;
    this.#polygonLength = at + 4;
  }

  /**
   * Finds the first leg from `cursor` on that passes through the polygon, by Liang-Barsky clipping, and puts the
   * interval in `from` and `to`. Returns the cursor with which to go on, or 0 if there is no such leg.
   */
  nextInside(cursor: number): number {
    this.work += 1 + (this.#length >> 5);
    const polygon = this.#polygon;
    const left = polygon[0];
    const top = polygon[1];
    const right = polygon[2];
    const bottom = polygon[3];
    const vertices = this.#vertices;
    for (let i = cursor; i + 3 < this.#length; i += 3) {
      const x = vertices[i + 1];
      const y = vertices[i + 2];
      const nextX = vertices[i + 4];
      const nextY = vertices[i + 5];
      if ((x <= left && nextX <= left) || (x >= right && nextX >= right)) continue;
      if ((y <= top && nextY <= top) || (y >= bottom && nextY >= bottom)) continue;
      let enter = Math.max(shareOutside(x, nextX, left, right), shareOutside(y, nextY, top, bottom));
      let leave = 1 - Math.max(shareOutside(nextX, x, left, right), shareOutside(nextY, y, top, bottom));
      for (let at = 4; at < this.#polygonLength; at += 4) {
        const start = polygon[at] * x + polygon[at + 1] * y;
        const end = polygon[at] * nextX + polygon[at + 1] * nextY;
        const low = polygon[at + 2];
        const high = polygon[at + 3];
        if ((start <= low && end <= low) || (start >= high && end >= high)) leave = 0;
        else {
          enter = Math.max(enter, shareOutside(start, end, low, high));
          leave = Math.min(leave, 1 - shareOutside(end, start, low, high));
        }
      }
      if (enter >= leave) continue;
      const duration = vertices[i + 3] - vertices[i];
      this.from = vertices[i] + enter * duration;
      this.to = leave === 1 ? vertices[i + 3] : vertices[i] + leave * duration;
      return i + 3;
    }
    return 0;
  }

  /** Returns the time at which the test that was set first holds, or Infinity. */
  first(): number {
    return this.nextInside(0) ? this.from : Infinity;
  }

  /** Returns every maximal interval in which the test that was set holds. */
  intervals(): [from: number, to: number][] {
    const intervals: [number, number][] = [];
    for (let cursor = 0; (cursor = this.nextInside(cursor));) {
      const last = intervals.at(-1);
      if (last && last[1] >= this.from) last[1] = this.to;
      else intervals.push([this.from, this.to]);
    }
    return intervals;
  }

  firstOverlap(a: Box, b: Box, padding: number): number {
    return this.setOverlapTest(a, b, padding) ? this.first() : Infinity;
  }

  overlapIntervals(a: Box, b: Box, padding: number): [from: number, to: number][] {
    return this.setOverlapTest(a, b, padding) ? this.intervals() : [];
  }
}

/** The share of the way from `start` to `end` that comes before the range from `low` to `high`. */
const shareOutside = (start: number, end: number, low: number, high: number) =>
  start <= low ? (low - start) / (end - start) : start >= high ? (high - start) / (end - start) : 0;
