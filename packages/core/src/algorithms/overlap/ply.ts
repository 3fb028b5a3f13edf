import { type Box, overlap } from '../../geometry/box.ts';
import { maxPlyWithin, type WeightedBox } from '../../geometry/ply.ts';
import { type Choice, extentOf } from './sites.ts';

/** The direct search is cubic, so a region with more boxes than this is halved first. */
const FEW_BOXES = 16;

const covers = (a: Box, b: Box) =>
  a.left <= b.left && a.top <= b.top && a.left + a.w >= b.left + b.w && a.top + a.h >= b.top + b.h;

/** The heaviest pile over any point, by the live planner's own measure. `candidates` are ranked. */
export function plyOf(candidates: WeightedBox[], choice: Choice): number {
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
    if (partial.length <= FEW_BOXES) ply = Math.max(ply, beneath + maxPlyWithin(region, partial));
    else for (const half of halves(region)) search(half, partial, beneath);
  }
  const boxes = choice.map((candidate) => candidates[candidate]);
  const extent = extentOf(boxes);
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
