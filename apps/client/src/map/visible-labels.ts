import { type DrawnTarget, type Frame, hideClashes, overlap, translate } from '@datablock/core';
import type { Choices, RenderState } from '../store/types.ts';

/**
 * The frame to draw. A label that the user has just pinned is at its pin before the plan says so, and pinned labels
 * never glide. Nor does any other when `still`, for those who want less motion.
 */
export function arrange({ frame, settings: planned }: RenderState, settings: Choices, still: boolean): Frame {
  if (!still && settings.pins.length === 0) return frame;
  const pins = new Map(settings.pins.map((pin) => [pin.id, pin]));
  const moved: DrawnTarget[] = [];
  const targets = frame.targets.map((drawn) => {
    const { target, x, y, label } = drawn;
    const { box } = target.label;
    const pin = box && pins.get(target.identity.id);
    if (pin) {
      const isPlanned = planned.pins.some((other) => other.id === pin.id && other.x === pin.x && other.y === pin.y);
      if (isPlanned && !label) return drawn;
      const place = isPlanned ? box : { ...box, left: pin.x - box.w / 2, top: pin.y - box.h / 2 };
      moved.push({ ...drawn, label: translate(place, x, y), opacity: 1 });
      return moved[moved.length - 1];
    }
    // A copy, since it may be hidden below.
    return label ? { ...drawn, label: still && box ? translate(box, x, y) : label } : drawn;
  });
  const arranged = { ...frame, targets };
  if (settings.mode === 'all') return arranged;
  for (const pinned of moved)
    for (const other of targets)
      if (other !== pinned && other.label && pinned.label && overlap(pinned.label, other.label))
        other.label = undefined;
  hideClashes(arranged, settings.maxLabels);
  return arranged;
}
