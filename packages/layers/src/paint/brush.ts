import { type Box, RADIANS } from '@datablock/core';
import type { Atlas, Shape } from './atlas.ts';
import type { TextLine } from './font.ts';
import { packColor, type Quads, type Rgba } from './quads.ts';

/** The shader takes a quad with this sprite for a pickable area, and its ink for the picking colour. */
const PICKABLE = { x: -9, y: -9, w: 0, h: 0 };

/** A brush paints in CSS pixels, with y down. What is painted later is on top. */
export class Brush {
  readonly #quads: Quads;
  readonly #atlas: Atlas;
  readonly #scaleX: number;
  readonly #scaleY: number;

  /** A viewport has a whole number of device pixels, so its scales are not quite the atlas's pixel ratio. */
  constructor(quads: Quads, atlas: Atlas, scaleX: number, scaleY: number) {
    this.#quads = quads;
    this.#atlas = atlas;
    this.#scaleX = scaleX;
    this.#scaleY = scaleY;
  }

  line(x1: number, y1: number, x2: number, y2: number, width: number, color: Rgba, opacity: number): void {
    const sprite = this.#atlas.sprite(penOf(width));
    const alongX = (x2 - x1) / 2;
    const alongY = (y2 - y1) / 2;
    const length = Math.sqrt(alongX * alongX + alongY * alongY);
    if (!sprite || length === 0) return;
    // A line stretches the pen's middle row, with a blank half pixel on each side to smooth its edges.
    const row = { x: sprite.x - 0.5, y: sprite.y + sprite.h / 2, w: sprite.w + 1, h: 0 };
    const across = row.w / this.#atlas.ratio / 2 / length;
    const ink = packColor(color, opacity);
    this.#quads.add(row, x1 + alongX, y1 + alongY, alongY * across, -alongX * across, alongX, alongY, ink);
  }

  /** Paints a shape centred on x and y, and rotated clockwise. */
  shape(shape: Shape, x: number, y: number, degrees: number, color: Rgba, opacity: number, scale = 1): void {
    const sprite = this.#atlas.sprite(shape);
    if (!sprite) return;
    const cos = ((degrees === 0 ? 1 : Math.cos(degrees * RADIANS)) * scale) / 2;
    const sin = ((degrees === 0 ? 0 : Math.sin(degrees * RADIANS)) * scale) / 2;
    const ink = packColor(color, opacity);
    this.#quads.add(sprite, x, y, shape.w * cos, shape.w * sin, -shape.h * sin, shape.h * cos, ink);
  }

  box({ left, top, w, h }: Box, color: Rgba, opacity: number): void {
    const sprite = this.#atlas.sprite(penOf(4));
    if (!sprite) return;
    const middle = { x: sprite.x + sprite.w / 2, y: sprite.y + sprite.h / 2, w: 0, h: 0 };
    this.#quads.add(middle, left + w / 2, top + h / 2, w / 2, 0, 0, h / 2, packColor(color, opacity));
  }

  /** Makes a box stand for an object when deck.gl picks or highlights. The box is otherwise invisible. */
  pickable({ left, top, w, h }: Box, pickingColor: Rgba): void {
    this.#quads.add(PICKABLE, left + w / 2, top + h / 2, w / 2, 0, 0, h / 2, packColor(pickingColor, 0));
  }

  /** Paints text on whole device pixels, so that it is crisp. */
  text(line: TextLine, left: number, top: number, color: Rgba, opacity: number): void {
    const scaleX = this.#scaleX;
    const scaleY = this.#scaleY;
    // The line is snapped as a whole, so that its letters do not shuffle as it moves.
    const startX = Math.round(left * scaleX) - Math.round(line.bleed * scaleX);
    const startY = (Math.round(top * scaleY) - Math.round(line.bleed * scaleY)) / scaleY;
    const ink = packColor(color, opacity);
    const pixelW = 1 / scaleX;
    const pixelH = 1 / scaleY;
    for (const { shape, x } of line.glyphs) {
      const sprite = this.#atlas.sprite(shape);
      if (!sprite) continue;
      const right = (sprite.w * pixelW) / 2;
      const down = (sprite.h * pixelH) / 2;
      const middle = (startX + Math.round(x * scaleX)) * pixelW + right;
      this.#quads.add(sprite, middle, startY + down, right, 0, 0, down, ink);
    }
  }
}

const pens = new Map<number, Shape>();

function penOf(w: number): Shape {
  const pen = pens.get(w) ?? {
    key: `pen ${w}`,
    w,
    h: 4,
    oversampling: 1,
    draw: (context) => context.fillRect(0, 0, w, 4),
  };
  pens.set(w, pen);
  return pen;
}
