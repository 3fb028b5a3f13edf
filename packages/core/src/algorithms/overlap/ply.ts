/** Measures how ranked candidates overlap: the ply of an assignment, and the cells in which a ply can peak. */
import { type Box, overlap } from '../../geometry/box.ts';
import { maxPlyWithin, type WeightedBox } from '../../geometry/ply.ts';
import { type Assignment, rankCountOf } from './sites.ts';

/** `maxPlyWithin` takes cubic time, so a region with more boxes than this is halved first. */
const MAX_DIRECT_BOXES = 16;

const covers = (a: Box, b: Box) =>
  a.left <= b.left && a.top <= b.top && a.left + a.w >= b.left + b.w && a.top + a.h >= b.top + b.h;

/** Returns the ply of an assignment: the greatest total weight over any one point. The candidates must be ranked. */
export function plyOf(candidates: WeightedBox[], assignment: Assignment): number {
  let ply = 0;
  function search(region: Box, boxes: WeightedBox[], beneath: number): void {
    const partial: WeightedBox[] = [];
    let partialWeight = 0;
    for (const box of boxes) {
      if (covers(box, region)) {
        beneath += box.weight;
      } else if (overlap(box, region)) {
        partial.push(box);
        partialWeight += box.weight;
      }
    }
    if (beneath + partialWeight <= ply) return;
    if (partial.length <= MAX_DIRECT_BOXES) ply = Math.max(ply, beneath + maxPlyWithin(region, partial));
    else for (const half of halves(region)) search(half, partial, beneath);
  }
  const boxes = assignment.map((candidate) => candidates[candidate]);
  const extent = rankCountOf(boxes);
  search({ left: 0, top: 0, w: extent, h: extent }, boxes, 0);
  return ply;
}

function halves({ left, top, w, h }: Box): Box[] {
  const half = Math.max(w, h) >> 1;
  if (w > h)
    return [
      { left, top, w: half, h },
      { left: left + half, top, w: w - half, h },
    ];
  return [
    { left, top, w, h: half },
    { left, top: top + half, w, h: h - half },
  ];
}

/** A cell is an open region, given by the candidates that cover it. It is maximal if no other cell has them all. */
export type MaximalCell = number[];

/** Scanning one row takes about this share of the time that adding one candidate to a cell takes. */
const WORK_PER_ROW = 1 / 32;

/**
 * Finds the maximal cells of ranked candidates, which are the only places where the ply can peak. A sweep from left
 * to right reports each cell as its first box ends. Returns undefined once the work passes `maxWork`.
 */
export function maximalCells(candidates: WeightedBox[], maxWork: number): MaximalCell[] | undefined {
  const extent = rankCountOf(candidates);
  const [tops, bottoms] = [new Int32Array(extent), new Int32Array(extent)];
  /** A row has grown if a box has started in it since one last ended. If it has not, its cell is not maximal. */
  const hasGrown = new Uint8Array(extent);
  const edges = candidates.flatMap(({ left, w }, candidate) => [
    { candidate, x: left, change: 1 },
    { candidate, x: left + w, change: -1 },
  ]);
  const open = new Set<number>();
  const cells: MaximalCell[] = [];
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
        if ((work += cell.length) > maxWork) return undefined;
      }
      if ((work += h * WORK_PER_ROW) > maxWork) return undefined;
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
