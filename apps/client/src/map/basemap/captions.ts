import type { Box } from '@datablock/core';
import type { Brush } from '@datablock/layers';
import { type Caption, layOutCaption } from '../../drawing/text.ts';
import type { Color } from '../../store/theme.ts';

const SIZE_PX = 10;
/** A caption fades as a label comes this near, and is gone before they touch. */
const CLEARANCE_PX = { none: 1, full: 5 };
const MAX_CACHED = 2000;

const cache = new Map<string, Caption>();

export function captionOf(text: string): Caption {
  if (cache.size > MAX_CACHED) cache.clear();
  const caption = cache.get(text) ?? layOutCaption(text, SIZE_PX);
  cache.set(text, caption);
  return caption;
}

/** Writes one frame's captions. Each gives way to the labels, the panels and the captions written before it. */
export class Captions {
  readonly #taken: Box[];
  readonly #fades: boolean;

  /** While the map rotates, captions do not fade and may go under panels, or they would blink at all they pass. */
  constructor(labeled: { label: Box }[], covered: Box[], isRotating: boolean) {
    this.#taken = isRotating ? [] : [...covered];
    this.#fades = !isRotating;
    for (const { label } of labeled) this.#taken.push(label);
  }

  clearance({ left, top, w, h }: Box): number {
    let gap = CLEARANCE_PX.full;
    for (const other of this.#taken) {
      const across = Math.max(other.left - left - w, left - other.left - other.w);
      if (across >= gap) continue;
      gap = Math.min(gap, Math.max(across, other.top - top - h, top - other.top - other.h));
      if (gap <= CLEARANCE_PX.none) return 0;
    }
    return this.#fades ? (gap - CLEARANCE_PX.none) / (CLEARANCE_PX.full - CLEARANCE_PX.none) : 1;
  }

  write(brush: Brush, { line, w, h }: Caption, left: number, top: number, color: Color): number {
    const box = { left, top, w, h };
    const opacity = this.clearance(box);
    if (opacity === 0) return 0;
    brush.text(line, left, top, color, opacity);
    this.#taken.push(box);
    return opacity;
  }
}
