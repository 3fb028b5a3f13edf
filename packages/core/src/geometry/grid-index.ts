import type { Box } from './box.ts';

/** A uniform grid that finds the items near a box. Unlike a packed tree, it takes one item at a time. */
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
      return false;
    });
  }

  /** Whether any item that shares a cell with `box` passes the test. An item may be tested more than once. */
  some(box: Box, test: (item: Item) => boolean): boolean {
    return this.#someCell(box, (key) => this.#cells.get(key)?.some(test) ?? false);
  }

  #someCell({ left, top, w, h }: Box, test: (key: number) => boolean): boolean {
    const size = this.#cellSize;
    const [lastColumn, lastRow] = [Math.floor((left + w) / size), Math.floor((top + h) / size)];
    for (let column = Math.floor(left / size); column <= lastColumn; column++)
      // Far-apart cells may share a key, which costs a test and no more.
      for (let row = Math.floor(top / size); row <= lastRow; row++) if (test(column * 4096 + row)) return true;
    return false;
  }
}
