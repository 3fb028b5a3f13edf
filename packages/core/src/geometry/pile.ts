import type { Box } from './box.ts';

export interface WeightedBox extends Box {
  weight: number;
}

/**
 * The greatest total weight over any one point of `within`, from the first `count` of the boxes.
 * Boxes are open, and a heaviest point lies just inside some left edge and some top edge.
 */
export function heaviestPileWithin(within: Box, boxes: readonly WeightedBox[], count = boxes.length): number {
  const column: WeightedBox[] = [];
  let heaviest = 0;
  for (let i = 0; i < count; i++) {
    const x = Math.max(boxes[i].left, within.left);
    if (x >= within.left + within.w) continue;
    column.length = 0;
    let total = 0;
    for (let j = 0; j < count; j++) {
      if (boxes[j].left > x || x >= boxes[j].left + boxes[j].w) continue;
      column.push(boxes[j]);
      total += boxes[j].weight;
    }
    if (total <= heaviest) continue;
    for (const { top } of column) {
      const y = Math.max(top, within.top);
      if (y >= within.top + within.h) continue;
      let pile = 0;
      for (const box of column) if (box.top <= y && y < box.top + box.h) pile += box.weight;
      heaviest = Math.max(heaviest, pile);
    }
  }
  return heaviest;
}
