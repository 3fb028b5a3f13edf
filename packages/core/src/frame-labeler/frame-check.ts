import type { Box } from '../geometry/box.ts';
import { SYMBOL_PX } from '../labeler/placement.ts';
import type { LabelPoint } from './types.ts';

const CELL_PX = 48;

/**
 * Checks a frame's labels against the points' true positions, whatever the plan foresaw. It runs in every frame, so its
 * grid is a linked list for each cell, in typed arrays that are reused.
 */
export class FrameCheck {
  /** Each cell has its last entry, and each entry is a label's index followed by the cell's entry before it. */
  #last = new Int32Array(0);
  #entries = new Int32Array(1024);
  /** The left, top, right and bottom of each label. */
  #edges = new Float64Array(0);

  /** Returns the indices of the labels that must hide: those on a symbol, and the lesser of any two that overlap. */
  blocked(points: readonly LabelPoint[], boxes: readonly (Box | null)[], width: number, height: number): Set<number> {
    const columns = Math.floor(width / CELL_PX) + 1;
    const rows = Math.floor(height / CELL_PX) + 1;
    if (this.#last.length !== columns * rows) this.#last = new Int32Array(columns * rows);
    if (this.#edges.length < 4 * boxes.length) this.#edges = new Float64Array(8 * boxes.length);
    const last = this.#last.fill(-1);
    const edges = this.#edges;
    const blocked = new Set<number>();
    const reach = SYMBOL_PX / 2;
    let entries = this.#entries;
    let size = 0;

    for (let i = 0; i < boxes.length; i++) {
      const box = boxes[i];
      if (!box) continue;
      const left = (edges[4 * i] = box.left);
      const top = (edges[4 * i + 1] = box.top);
      const right = (edges[4 * i + 2] = left + box.w);
      const bottom = (edges[4 * i + 3] = top + box.h);
      // A label is listed wherever a symbol's centre could be too near to it, so that a symbol looks in one cell.
      const firstColumn = cellOf(left - reach, columns);
      const lastColumn = cellOf(right + reach, columns);
      for (let row = cellOf(top - reach, rows), lastRow = cellOf(bottom + reach, rows); row <= lastRow; row++)
        for (let cell = row * columns + firstColumn; cell <= row * columns + lastColumn; cell++) {
          for (let at = last[cell]; at >= 0; at = entries[at + 1]) {
            const other = entries[at];
            if (meets(edges, other, left, top, right, bottom) && !blocked.has(i) && !blocked.has(other))
              blocked.add((points[other].priority ?? 1) < (points[i].priority ?? 1) ? other : i);
          }
          if (size === entries.length) entries = this.#entries = doubled(entries);
          entries[size] = i;
          entries[size + 1] = last[cell];
          last[cell] = size;
          size += 2;
        }
    }
    for (let i = 0; i < points.length; i++) {
      const { x, y } = points[i];
      if (x < 0 || y < 0 || x > width || y > height) continue;
      for (let at = last[cellOf(y, rows) * columns + cellOf(x, columns)]; at >= 0; at = entries[at + 1])
        if (meets(edges, entries[at], x - reach, y - reach, x + reach, y + reach)) blocked.add(entries[at]);
    }
    return blocked;
  }
}

/** One branch on all four tests is far better predicted than a branch on each. */
const meets = (edges: Float64Array, i: number, left: number, top: number, right: number, bottom: number) =>
  +(edges[4 * i] < right) & +(edges[4 * i + 1] < bottom) & +(edges[4 * i + 2] > left) & +(edges[4 * i + 3] > top);

/** Whatever lies beyond the screen falls into the cells at its edge. */
const cellOf = (px: number, cells: number) => Math.max(Math.min((px / CELL_PX) | 0, cells - 1), 0);

function doubled(array: Int32Array) {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}
