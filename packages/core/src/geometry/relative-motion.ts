import type { Box } from './box.ts';
import { endOf, type Path, segmentAt, startOf } from './path.ts';

/**
 * How one path moves as seen from another, for finding in closed form when boxes on them overlap:
 * that is while the relative position is inside an open rectangle. One instance serves pair after pair.
 */
export class RelativeMotion {
  /** The interval that `nextInside` found. */
  from = 0;
  to = 0;
  #vertices = new Float64Array(96);
  #length = 0;
  /** The bounds of the relative motion, for a quick refusal. */
  #minX = 0;
  #maxX = 0;
  #minY = 0;
  #maxY = 0;
  /** The rectangle last aimed at. */
  #left = 0;
  #top = 0;
  #right = 0;
  #bottom = 0;

  /** Follows `b` as seen from `a` from `from` to `to`. Returns false if they are never both there in that time. */
  set(a: Path, b: Path, from: number, to: number): boolean {
    let time = Math.max(from, startOf(a), startOf(b));
    const end = Math.min(to, endOf(a), endOf(b));
    if (time >= end) return false;
    if (this.#vertices.length < a.length + b.length) this.#vertices = new Float64Array(2 * (a.length + b.length));
    const vertices = this.#vertices;
    let i = segmentAt(a, time);
    let j = segmentAt(b, time);
    let length = 0;
    let [minX, maxX, minY, maxY] = [Infinity, -Infinity, Infinity, -Infinity];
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
    this.#minX = minX;
    this.#maxX = maxX;
    this.#minY = minY;
    this.#maxY = maxY;
    return true;
  }

  /**
   * Aims `nextInside` at the times when box `a`, on the first path, is within `room` of box `b` on the second.
   * Returns false if there can be none.
   */
  setOverlapTest(a: Box, b: Box, padding: number): boolean {
    return this.#aim(
      a.left - b.left - b.w - padding,
      a.top - b.top - b.h - padding,
      a.left + a.w - b.left + padding,
      a.top + a.h - b.top + padding,
    );
  }

  #aim(left: number, top: number, right: number, bottom: number): boolean {
    if (!(this.#maxX > left && this.#minX < right && this.#maxY > top && this.#minY < bottom)) return false;
    this.#left = left;
    this.#top = top;
    this.#right = right;
    this.#bottom = bottom;
    return true;
  }

  /**
   * Finds the first segment from `cursor` on that passes through the rectangle, and puts the interval in `from`
   * and `to`. Returns the cursor with which to go on, or 0 if there is none.
   */
  nextInside(cursor: number): number {
    const left = this.#left;
    const top = this.#top;
    const right = this.#right;
    const bottom = this.#bottom;
    const vertices = this.#vertices;
    for (let i = cursor; i + 3 < this.#length; i += 3) {
      const x = vertices[i + 1];
      const y = vertices[i + 2];
      const nextX = vertices[i + 4];
      const nextY = vertices[i + 5];
      if ((x <= left && nextX <= left) || (x >= right && nextX >= right)) continue;
      if ((y <= top && nextY <= top) || (y >= bottom && nextY >= bottom)) continue;
      const enterX = x <= left ? (left - x) / (nextX - x) : x >= right ? (right - x) / (nextX - x) : 0;
      const enterY = y <= top ? (top - y) / (nextY - y) : y >= bottom ? (bottom - y) / (nextY - y) : 0;
      const leaveX = nextX <= left ? (left - x) / (nextX - x) : nextX >= right ? (right - x) / (nextX - x) : 1;
      const leaveY = nextY <= top ? (top - y) / (nextY - y) : nextY >= bottom ? (bottom - y) / (nextY - y) : 1;
      const enter = Math.max(enterX, enterY);
      const leave = Math.min(leaveX, leaveY);
      if (enter >= leave) continue;
      const duration = vertices[i + 3] - vertices[i];
      this.from = vertices[i] + enter * duration;
      this.to = leave === 1 ? vertices[i + 3] : vertices[i] + leave * duration;
      return i + 3;
    }
    return 0;
  }

  /** When the boxes first clash, or Infinity. */
  firstOverlap(a: Box, b: Box, padding: number): number {
    return this.setOverlapTest(a, b, padding) && this.nextInside(0) ? this.from : Infinity;
  }

  /** Every maximal interval in which the boxes clash. */
  overlapIntervals(a: Box, b: Box, padding: number): [from: number, to: number][] {
    return this.setOverlapTest(a, b, padding) ? this.#intervals() : [];
  }

  /** Every maximal interval in which the relative position is inside the rectangle. */
  intervalsInside(left: number, top: number, right: number, bottom: number): [from: number, to: number][] {
    return this.#aim(left, top, right, bottom) ? this.#intervals() : [];
  }

  #intervals(): [from: number, to: number][] {
    const intervals: [number, number][] = [];
    for (let cursor = 0; (cursor = this.nextInside(cursor));) {
      const last = intervals.at(-1);
      if (last && last[1] >= this.from) last[1] = this.to;
      else intervals.push([this.from, this.to]);
    }
    return intervals;
  }
}
