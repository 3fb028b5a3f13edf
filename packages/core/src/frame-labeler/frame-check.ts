import type { Box } from '../geometry/box.ts';
import { SYMBOL_PX } from '../labeler/placement.ts';
import type { LabelPoint } from './types.ts';

const CELL_PX = 64;
const HALF_SYMBOL_PX = SYMBOL_PX / 2;

/**
 * Checks a frame's labels against the points' true positions, whatever the plan foresaw. It runs in every frame, so its
 * grid is a list for each cell in arrays that are reused.
 */
export class FrameCheck {
  #columns = 0;
  #rows = 0;
  /** Each cell has its last entry, and each entry is a label's index followed by the cell's entry before it. */
  #last = new Int32Array(0);
  readonly #entries: number[] = [];

  /** Returns the indices of the labels that must hide: those on a symbol, and the lesser of any two that overlap. */
  blocked(points: readonly LabelPoint[], boxes: readonly (Box | null)[], screen: { width: number; height: number }) {
    this.#columns = Math.ceil(screen.width / CELL_PX);
    this.#rows = Math.ceil(screen.height / CELL_PX);
    if (this.#last.length !== this.#columns * this.#rows) this.#last = new Int32Array(this.#columns * this.#rows);
    this.#last.fill(-1);
    const [last, entries] = [this.#last, this.#entries];
    const blocked = new Set<number>();
    let size = 0;

    const visit = (left: number, top: number, right: number, bottom: number, label: number) => {
      const [firstColumn, lastColumn] = [cellOf(left, this.#columns), cellOf(right, this.#columns)];
      for (let row = cellOf(top, this.#rows), lastRow = cellOf(bottom, this.#rows); row <= lastRow; row++)
        for (let cell = row * this.#columns + firstColumn; cell <= row * this.#columns + lastColumn; cell++) {
          for (let at = last[cell]; at >= 0; at = entries[at + 1]) {
            const other = entries[at];
            const box = boxes[other] as Box;
            if (box.left >= right || box.top >= bottom || box.left + box.w <= left || box.top + box.h <= top) continue;
            if (label < 0) blocked.add(other);
            else if (!blocked.has(label) && !blocked.has(other))
              blocked.add((points[other].priority ?? 1) < (points[label].priority ?? 1) ? other : label);
          }
          if (label < 0) continue;
          entries[size] = label;
          entries[size + 1] = last[cell];
          last[cell] = size;
          size += 2;
        }
    };
    boxes.forEach((box, i) => box && visit(box.left, box.top, box.left + box.w, box.top + box.h, i));
    for (const { x, y } of points)
      if (x >= 0 && y >= 0 && x <= screen.width && y <= screen.height)
        visit(x - HALF_SYMBOL_PX, y - HALF_SYMBOL_PX, x + HALF_SYMBOL_PX, y + HALF_SYMBOL_PX, -1);
    return [...blocked];
  }
}

/** Whatever lies beyond the screen falls into the cells at its edge. */
const cellOf = (px: number, cells: number) => Math.max(Math.min(Math.floor(px / CELL_PX), cells - 1), 0);
