import { type DrawnTarget, hideLabels, offsetOf, smallestSize, translate, WEIGHTS } from '@datablock/core';
import { type LabelInput, RotationDetector } from './rotation/detector.ts';
import type { PlacedText } from './rotation/rotation.ts';

/** A label that goes during a gesture stays hidden this long. The tenth beyond a second covers a slowly drawn frame. */
const HIDDEN_MS = 1100;
/** After a gesture, labels go on being held back for this long, while the plan takes over and settles. */
const SETTLING_MS = 2000;

const idOf = ({ target }: DrawnTarget) => target.identity.id;

/** Decides, once for each frame, where the map's labels are and which of them show. */
export class VisibleLabels {
  readonly #detector = new RotationDetector();
  #last: (PlacedText & LabelInput) | undefined;
  /** These times are on the page's clock, in milliseconds. */
  readonly #hiddenUntil = new Map<string, number>();
  #zoomEnds = -Infinity;
  #gestureAt = -Infinity;

  /** `redrawAt` is the time at which the result changes even if the input does not. */
  update(input: LabelInput, reducedMotion: boolean, now: number) {
    const { renderState, settings } = input;
    const isPlanned = renderState.isViewPlanned && renderState.settings === settings;
    const { frame, pinned } = applyPins(input, isPlanned, reducedMotion);
    const rotation = this.#detector.update(input, this.#last, now);
    const rotated = rotation?.placeLabels({ frame, placeNames: input.placeNames });
    const { targets: wanted } = rotated?.frame ?? frame;

    // A zoom lasts until the labels that it hid may return, since the page's own labels stand in for them.
    if (this.#last && this.#last.frame.view.zoom !== frame.view.zoom) this.#zoomEnds = now + HIDDEN_MS;
    const isGesture = rotated !== undefined || now < this.#zoomEnds;
    if (isGesture) this.#gestureAt = now;
    const declutter = settings.mode === 'declutter';
    const isSettling = declutter && now < this.#gestureAt + SETTLING_MS;
    const before = new Map(isSettling ? this.#shownBefore(input).map((drawn) => [idOf(drawn), drawn]) : []);
    const held = this.#heldBack(wanted, declutter, now);

    const targets = hideLabels(wanted, {
      inactive: [...(rotated?.inactive ?? []), ...held],
      declutter: declutter && (isGesture || !isPlanned || frame !== renderState.frame),
      pinned: rotated ? [] : pinned,
      maxLabels: settings.maxLabels,
      symbols: settings.symbols,
      gesture: isGesture
        ? {
            ...frame.view,
            covered: settings.covered,
            lastOffset: (drawn) => {
              const last = before.get(idOf(drawn));
              return last && offsetOf(last)[0];
            },
            smallestSize: (drawn) => smallestSize(drawn, renderState.settings),
            fills: !renderState.isViewPlanned,
            captions: (rotated?.placeNames ?? []).flatMap(({ caption, box }) => (caption ? box : [])),
            isAtRest: now >= this.#detector.restsAt,
          }
        : undefined,
    });
    if (before.size > 0)
      for (const drawn of targets)
        if (!drawn.label && before.has(idOf(drawn))) this.#hiddenUntil.set(idOf(drawn), now + HIDDEN_MS);

    const shown = { frame: { ...frame, targets }, placeNames: (rotated ?? input).placeNames };
    this.#last = { ...input, ...shown };
    const ends = [this.#zoomEnds, this.#detector.restsAt].filter((time) => time > now);
    const redrawAt = Math.min(...ends, ...this.#hiddenUntil.values());
    return { ...shown, isRotating: rotated !== undefined, redrawAt };
  }

  /** Returns the labels of the last frame, unless the user has since changed what labels may look like. */
  #shownBefore({ renderState }: LabelInput): DrawnTarget[] {
    const last = this.#last;
    const keys = ['style', 'mode', 'shortLabels', 'declutterLeader'] as const;
    const isAlike = keys.every((key) => last?.renderState.settings[key] === renderState.settings[key]);
    return last && isAlike ? last.frame.targets.filter(({ label }) => label) : [];
  }

  /** Returns the labels that went too lately to return. An emergency, the selection and a pin never wait. */
  #heldBack(targets: DrawnTarget[], declutter: boolean, now: number): DrawnTarget[] {
    for (const [id, until] of this.#hiddenUntil) if (until <= now || !declutter) this.#hiddenUntil.delete(id);
    if (this.#hiddenUntil.size === 0) return [];
    return targets.filter((drawn) => drawn.target.weight < WEIGHTS.emergency && this.#hiddenUntil.has(idOf(drawn)));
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
