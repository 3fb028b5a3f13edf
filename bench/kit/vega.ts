/** The real vega-label, the fastest frame-by-frame labeler on npm, on one of our frames. */
import type { PublicFrame, View } from '@datablock/core';
import { textMetrics } from 'vega-scenegraph';

// The package exports only its dataflow operator. The layout alone is the fairer thing to time.
const { default: layOut } = await import(new URL('../src/LabelLayout.js', import.meta.resolve('vega-label')).href);

const ANCHORS = ['top-right', 'bottom-right', 'top-left', 'bottom-left', 'right', 'left', 'top', 'bottom'];
const OFFSET_PX = 12;
/** The share of a label that lies left of, or above, the point that vega-label gives. */
const SHARE_BEFORE: Record<string, number> = { left: 0, center: 0.5, right: 1, top: 0, middle: 0.5, bottom: 1 };

// Node has no canvas on which to measure text, and the frame gives each label's size.
textMetrics.width = ({ w }: { w: number }) => w;

/** The left and top of each label that it shows, by id. Earlier targets go first, and symbols may be covered. */
export function vegaLabels(
  { targets }: PublicFrame,
  { width, height }: Pick<View, 'width' | 'height'>,
): Map<string, [left: number, top: number]> {
  const items = targets.map(({ id, x, y, w, h }) => ({ text: id, x, y, w, fontSize: h }));
  const placed = layOut(items, [width, height], null, [OFFSET_PX], ANCHORS, [], false, 'end', 0, 0, 'naive');
  const labels = new Map<string, [number, number]>();
  for (const { datum, opacity, x, y, align, baseline } of placed)
    if (opacity)
      labels.set(datum.text, [x - datum.w * SHARE_BEFORE[align], y - datum.fontSize * SHARE_BEFORE[baseline]]);
  return labels;
}
