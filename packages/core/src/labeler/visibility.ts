import { type Box, overlap } from '../geometry/box.ts';
import { GridIndex } from '../geometry/grid-index.ts';

const CELL_PX = 128;

interface DrawnLabel {
  label: Box | undefined;
  target: { weight: number };
}

interface VisibilityRules<Drawn> {
  /** These labels are outside their active ranges while the map rotates. */
  inactive?: Drawn[];
  /** False leaves overlaps and the cap alone: all mode allows them, and a frame drawn as planned has none. */
  declutter: boolean;
  pinned?: Drawn[];
  maxLabels?: number;
}

/**
 * Hides the labels that cannot show in a frame that differs from its plan, as during a zoom, a rotation or the drag of
 * a pin. In order, a label is hidden if it is inactive, lies under a pinned label, overlaps a heavier label, or is
 * beyond the cap. The targets passed in are not changed.
 */
export function hideLabels<Drawn extends DrawnLabel>(
  targets: Drawn[],
  { inactive, declutter, pinned = [], maxLabels = Infinity }: VisibilityRules<Drawn>,
): Drawn[] {
  const hidden = new Set(inactive);
  if (declutter) {
    const labeled = targets.filter((drawn): drawn is Drawn & { label: Box } => !!drawn.label && !hidden.has(drawn));
    for (const pin of pinned) {
      if (!pin.label || hidden.has(pin)) continue;
      for (const other of labeled) if (other !== pin && overlap(pin.label, other.label)) hidden.add(other);
    }
    const taken = new GridIndex<Box>(CELL_PX);
    let count = 0;
    for (const drawn of labeled.sort((a, b) => b.target.weight - a.target.weight)) {
      const { label } = drawn;
      if (hidden.has(drawn) || count >= maxLabels || taken.some(label, (other) => overlap(label, other))) {
        hidden.add(drawn);
      } else {
        taken.add(label, label);
        count++;
      }
    }
  }
  if (hidden.size === 0) return targets;
  return targets.map((drawn) => (hidden.has(drawn) ? { ...drawn, label: undefined } : drawn));
}
