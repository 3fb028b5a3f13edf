import type { WeightedBox } from '../../geometry/ply.ts';
import { extentOf } from './sites.ts';

/** The candidates that cover one open region of the plane. */
export type Cell = number[];

/** Passing a row takes about this share of the time that noting a candidate in a cell does. */
const WORK_FOR_A_ROW = 1 / 32;

/**
 * The maximal cells of ranked candidates: every pile lies within one of them. A sweep from left to right finds each
 * as its first box ends. Gives up, with undefined, once the cells' sizes and the sweep come to more than `mostWork`.
 */
export function maximalCells(candidates: WeightedBox[], mostWork: number): Cell[] | undefined {
  const extent = extentOf(candidates);
  const [tops, bottoms] = [new Int32Array(extent), new Int32Array(extent)];
  /** By row: whether a box has started there since one last ended. If not, the row's pile is part of an earlier one. */
  const hasGrown = new Uint8Array(extent);
  const edges = candidates.flatMap(({ left, w }, candidate) => [
    { candidate, x: left, change: 1 },
    { candidate, x: left + w, change: -1 },
  ]);
  const open = new Set<number>();
  const cells: Cell[] = [];
  let work = 0;
  for (const { candidate, change } of edges.sort((a, b) => a.x - b.x || a.change - b.change)) {
    const { top, h } = candidates[candidate];
    if (change > 0) {
      open.add(candidate);
    } else {
      let near: number[] | undefined;
      for (let row = top, isPeak = false; row < top + h; row++) {
        isPeak = (isPeak || tops[row] > 0) && hasGrown[row] === 1;
        if (!isPeak || bottoms[row + 1] === 0) continue;
        isPeak = false;
        near ??= inRows(candidates, open, top, top + h);
        const cell = inRows(candidates, near, row, row + 1);
        cells.push(cell);
        if ((work += cell.length) > mostWork) return undefined;
      }
      if ((work += h * WORK_FOR_A_ROW) > mostWork) return undefined;
      open.delete(candidate);
    }
    tops[top] += change;
    bottoms[top + h] += change;
    hasGrown.fill(change > 0 ? 1 : 0, top, top + h);
  }
  return cells;
}

function inRows(candidates: WeightedBox[], among: Iterable<number>, from: number, to: number): number[] {
  const found: number[] = [];
  for (const i of among) if (candidates[i].top < to && from < candidates[i].top + candidates[i].h) found.push(i);
  return found;
}
