import type { Box } from './box.ts';

export interface WeightedBox extends Box {
  weight: number;
}

/**
 * Returns the ply within a box: the greatest total weight of boxes over any one of its points.
 * Boxes are open, and a heaviest point lies just inside some left edge and some top edge.
 */
export function maxPlyWithin(within: Box, boxes: readonly WeightedBox[]): number {
  const column: WeightedBox[] = [];
  let heaviest = 0;
  // Boxes that reach past the left side all give the same column, which is tried only once.
  let hasTriedSide = false;
  for (let i = 0; i < boxes.length; i++) {
    const x = Math.max(boxes[i].left, within.left);
    if (x >= within.left + within.w || (x === within.left && hasTriedSide)) continue;
    hasTriedSide ||= x === within.left;
    let [height, total] = [0, 0];
    for (let j = 0; j < boxes.length; j++) {
      if (boxes[j].left > x || x >= boxes[j].left + boxes[j].w) continue;
      column[height++] = boxes[j];
      total += boxes[j].weight;
    }
    for (let j = 0; j < height && total > heaviest; j++) {
      const y = Math.max(column[j].top, within.top);
      if (y >= within.top + within.h) continue;
      let ply = 0;
      for (let k = 0; k < height; k++)
        if (column[k].top <= y && y < column[k].top + column[k].h) ply += column[k].weight;
      heaviest = Math.max(heaviest, ply);
    }
  }
  return heaviest;
}
