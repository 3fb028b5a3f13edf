import type { Box } from './box.ts';

/** Cells this many rows apart share a key, which costs a wasted test and no more. */
const ROWS = 32_768;

/** A uniform grid that finds the items near a box. Unlike a packed R-tree, it takes and drops one item at a time. */
export class GridIndex<Item> {
  readonly #cells = new Map<number, Item[]>();
  readonly #cellSize: number;

  constructor(cellSize: number) {
    this.#cellSize = cellSize;
  }

  add(box: Box, item: Item): void {
    this.#someCell(box, (key) => {
      const cell = this.#cells.get(key);
      if (cell) cell.push(item);
      else this.#cells.set(key, [item]);
    });
  }

  /** `box` must be the one with which the item was added. */
  remove(box: Box, item: Item): void {
    this.#someCell(box, (key) => {
      const cell = this.#cells.get(key) ?? [];
      const index = cell.indexOf(item);
      if (index >= 0) cell.splice(index, 1);
      if (cell.length === 0) this.#cells.delete(key);
    });
  }

  /** Whether any item that shares a cell with `box` passes the test. An item is tested once for each shared cell. */
  some(box: Box, test: (item: Item) => boolean): boolean {
    return this.#someCell(box, (key) => this.#cells.get(key)?.some(test));
  }

  /** The items that share a cell with `box`, row by row. An item is listed once for each shared cell. */
  query(box: Box): Item[] {
    const found: Item[] = [];
    for (const cell of this.#cellsOf(box)) for (let i = 0; i < cell.length; i++) found.push(cell[i]);
    return found;
  }

  #cellsOf({ left, top, w, h }: Box): (readonly Item[])[] {
    const size = this.#cellSize;
    const cells: Item[][] = [];
    const [firstColumn, lastColumn] = [Math.floor(left / size), Math.floor((left + w) / size)];
    for (let row = Math.floor(top / size), lastRow = Math.floor((top + h) / size); row <= lastRow; row++)
      for (let column = firstColumn; column <= lastColumn; column++) {
        const cell = this.#cells.get((column * ROWS + row) | 0);
        if (cell) cells.push(cell);
      }
    return cells;
  }

  #someCell({ left, top, w, h }: Box, test: (key: number) => unknown): boolean {
    const size = this.#cellSize;
    const [firstColumn, lastColumn] = [Math.floor(left / size), Math.floor((left + w) / size)];
    for (let row = Math.floor(top / size), lastRow = Math.floor((top + h) / size); row <= lastRow; row++)
      for (let column = firstColumn; column <= lastColumn; column++) if (test((column * ROWS + row) | 0)) return true;
    return false;
  }
}
