import { type DrawnTarget, hideLabels, translate } from '@datablock/core';
import { type LabelInput, RotationDetector } from './rotation/detector.ts';
import type { PlacedText } from './rotation/rotation.ts';

/** Decides, once for each frame, where the map's labels are and which of them show. */
export class VisibleLabels {
  readonly #detector = new RotationDetector();
  #shown: PlacedText | undefined;

  update(input: LabelInput, reducedMotion: boolean, now: number): PlacedText & { isRotating: boolean } {
    const { renderState, settings } = input;
    const isPlanned = renderState.isViewPlanned && renderState.settings === settings;
    const { frame, pinned } = applyPins(input, isPlanned, reducedMotion);
    const rotation = this.#detector.update(input, this.#shown, now);
    const rotated = rotation?.placeLabels({ frame, placeNames: input.placeNames });
    const departsFromPlan = !isPlanned || frame !== renderState.frame || rotated !== undefined;
    const targets = hideLabels((rotated?.frame ?? frame).targets, {
      inactive: rotated?.inactive,
      declutter: settings.mode === 'declutter' && departsFromPlan,
      pinned: rotated ? [] : pinned,
      maxLabels: settings.maxLabels,
    });
    this.#shown = { frame: { ...frame, targets }, placeNames: (rotated ?? input).placeNames };
    return { ...this.#shown, isRotating: rotated !== undefined };
  }
}

/**
 * Puts each pinned label at its pin, even before the plan has heard of it. Pinned labels never glide, and with reduced
 * motion no label does. The labels returned as `pinned` hide those that they cover.
 */
function applyPins({ renderState, settings }: LabelInput, isPlanned: boolean, reducedMotion: boolean) {
  const { frame } = renderState;
  const pinned: DrawnTarget[] = [];
  if (!reducedMotion && settings.pins.length === 0) return { frame, pinned };
  const pins = new Map(settings.pins.map((pin) => [pin.id, pin]));
  const targets = frame.targets.map((drawn) => {
    const { target, x, y, label } = drawn;
    const { box } = target.label;
    if (!box) return drawn;
    const pin = pins.get(target.identity.id);
    if (!pin) return reducedMotion ? { ...drawn, label: label && translate(box, x, y) } : drawn;
    const isNew = !renderState.settings.pins.some(
      (other) => other.id === pin.id && other.x === pin.x && other.y === pin.y,
    );
    const place = isNew ? { ...box, left: pin.x - box.w / 2, top: pin.y - box.h / 2 } : box;
    const moved = { ...drawn, label: translate(place, x, y), opacity: 1 };
    // During a zoom, an older pin competes by weight like any other label.
    if (isNew || isPlanned) pinned.push(moved);
    return moved;
  });
  return { frame: { ...frame, targets }, pinned };
}
