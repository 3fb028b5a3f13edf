import { type Box, overlap } from '../geometry/box.ts';
import { GridIndex } from '../geometry/grid-index.ts';

interface DrawnLabel {
  label: Box | undefined;
  target: { weight: number };
}

/**
 * Keeps declutter mode's promises in a view that the plan was not made for, as during a zoom:
 * hides the lighter of any two labels that overlap, and the lightest beyond the cap.
 */
export function hideClashes({ targets }: { targets: DrawnLabel[] }, maxLabels = Infinity): void {
  const CELL_PX = 128;
  const taken = new GridIndex<Box>(CELL_PX);
  let count = 0;
  for (const drawn of targets.filter(({ label }) => label).sort((a, b) => b.target.weight - a.target.weight)) {
    const { label } = drawn;
    if (label && count < maxLabels && !taken.some(label, (other) => overlap(label, other))) {
      taken.add(label, label);
      count++;
    } else {
      drawn.label = undefined;
    }
  }
}
